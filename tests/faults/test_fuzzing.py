"""Generated requests and socket messages get a documented answer or a refusal, and never a 500."""

import json
import os

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from app.auction_types import LIFE_CYCLES
from tests.cfd_live.test_service import to_bidding
from tests.prequalification.samples import NEW_BUILD
from tests.prequalification.test_service import apply
from tests.prequalification.test_service import seats_at as prequalification_seats
from tests.settlement.keeper import AUCTION, CPI, cmu, moment
from tests.settlement.years import DEMAND
from tests.support.files import capacity_file
from tests.support.rounds import round_file
from tests.support.server import ok

QUICK = settings(phases=[Phase.generate], suppress_health_check=list(HealthCheck))
CONFORMANCE = [status_code_conformance, content_type_conformance, response_schema_conformance]
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "3"))
TYPES = {"t4": "capacity", "ar5": "cfd", "pq": "prequalification", "register": "register"}
KNOWN = {
    "cmu_id": "A1",
    "application_id": "A1",
    "agreement_id": "CAN-2027-A1-001",
    "delivery_year": "2027/28",
}
KNOWN |= {"provider": "Alder", "from_provider": "Alder", "month": "2027-10"}


def a_capacity_auction(server):
    server.create(capacity_file(timetable={"start": server.clock.now().isoformat()}))
    server.advance()


def a_prequalification(server):
    apply(prequalification_seats(server).alder, "A1", NEW_BUILD)


def a_register(server):
    operator, awards = server.user("auctioneer"), [cmu("A1", "Alder", "100", "New Build Generating CMU")]
    ok(
        operator.post(
            "/register/commands/create-agreements", AUCTION | {"awards": awards, "auction_id": "old"}
        )
    )
    ok(operator.post("/register/commands/record-indices", {"cpi": CPI, "demand_gwh": DEMAND}))
    server.go_to(moment("2027-12-01"))


SET_UP = {
    "t4": a_capacity_auction,
    "ar5": lambda server: to_bidding(server, round_file()),
    "pq": a_prequalification,
    "register": a_register,
}


def concerns(operation, auction_id):
    """A route goes to each log that it serves. The capacity auction is also sent those of the others."""
    tags = set(operation.definition.raw.get("tags", ()))
    if "Register" in tags:
        return auction_id == "register"
    if "Actions" in tags:
        return operation.path.rpartition("/")[2] in LIFE_CYCLES[TYPES[auction_id]].actions
    own = {"ar5": "CfD rounds", "pq": "Prequalification"}.get(auction_id)
    shared = "{auction_id}" in operation.path and tags.isdisjoint({"Bids", "CfD rounds", "Prequalification"})
    return auction_id == "t4" or own in tags or shared


@pytest.mark.parametrize("auction_id", SET_UP)
def test_no_request_that_the_openapi_document_suggests_gives_a_500_or_an_undocumented_answer(
    sqlite_server, auction_id
):
    server = sqlite_server
    SET_UP[auction_id](server)
    users = [server.user("bidder", "Alder"), server.user("auctioneer"), server.user("monitor")]
    schema = schemathesis.openapi.from_dict(ok(server.http.get(f"{server.url}/openapi.json")))
    operations = [each.ok() for each in schema.get_all_operations()]
    # Those that end the auction come last, so that the others find it running.
    operations.sort(
        key=lambda operation: any(word in operation.path for word in ("suspend", "cancel", "disqualify"))
    )
    statuses = set()

    def send(case, user):
        response = case.call(base_url=server.url, headers=user.headers, proxies={"http": None}, timeout=60)
        case.validate_response(response, checks=CONFORMANCE)
        return response.status_code

    for operation in operations:
        if not concerns(operation, auction_id):
            continue

        @settings(QUICK, max_examples=EXAMPLES)
        @given(
            st.sampled_from(list(GenerationMode)).flatmap(lambda mode, o=operation: o.as_strategy(mode)),
            st.booleans(),
        )
        def try_one(case, known):
            named = case.path_parameters or {}
            for part in (named, case.query, case.body) if known else ():
                if isinstance(part, dict):
                    part.update({key: value for key, value in KNOWN.items() if key in part})
            named.update({"auction_id": auction_id} if "auction_id" in named else {})
            status = next((found for user in users if (found := send(case, user)) != 403), 403)
            assert status < 500, case
            statuses.add(status)

        try_one()
    assert {200, 404, 409, 422} <= statuses


_KEYS = (
    "type",
    "id",
    "bids",
    "applications",
    "application_id",
    "cmu_id",
    "exit_price",
    "price",
    "amendments",
    "years",
)
_KEYS += ("phases", "mw", "window_start", "if_round", "if_revision", "idempotency_key")
_WORDS = (
    "bids",
    "sealed_bids",
    "time",
    "A1",
    "52.10",
    "1e999",
    "-0",
    "2027-04-01",
    "0000-00-00",
    "\0",
    "\ud800",
)
_VALUES = st.recursive(
    st.sampled_from(_WORDS) | st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(_KEYS), inner, max_size=3),
    max_leaves=8,
)
_BIDS = st.fixed_dictionaries(
    {"cmu_id": st.just("A1") | _VALUES, "exit_price": st.just("50") | _VALUES},
    optional={"amendments": _VALUES},
)
_MESSAGES = st.fixed_dictionaries(
    {"type": st.just("bids"), "bids": st.lists(_BIDS, max_size=2)},
    optional=dict.fromkeys(("id", "if_round", "idempotency_key"), _VALUES),
)


def test_no_socket_message_gives_a_500_or_ends_the_socket(sqlite_server):
    sqlite_server.create()
    sqlite_server.open_round()
    stream, kinds = sqlite_server.user("bidder", "Alder").stream(), set()

    @settings(QUICK, max_examples=400)
    @given((_MESSAGES | _VALUES).map(json.dumps) | st.text() | st.binary())
    def try_one(message):
        stream.socket.send(message)
        answer = stream.next("receipt", "refusal", "time")
        assert answer.get("problem", {}).get("status", 200) < 500
        kinds.add(answer["type"])

    try_one()
    assert {"receipt", "refusal"} <= kinds
