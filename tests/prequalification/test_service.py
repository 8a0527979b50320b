import csv
import io
import json
from types import SimpleNamespace

import pytest
from icalendar import Calendar

from app.auction_types import LIFE_CYCLES
from app.files.named_sets import FOLDER_VARIABLE
from app.proofs.verify import verify
from bidding.prequalification.requirements import EVIDENCE
from clock.prequalification.documents import MOST_DOCUMENT_BYTES
from tests.prequalification.play import TABLE_1, london
from tests.prequalification.samples import EXISTING, NEW_BUILD, UNPROVEN, complete, ids
from tests.support.files import PARAMETERS
from tests.support.server import ok, refused

FILE = {"type": "prequalification", "id": "pq", "auction": "T-4", "timetable": TABLE_1}


def seats_at(server):
    server.clock.set(london("2023-07-26 09:00"))
    auctioneer = server.create(FILE)
    bidders = {name.lower(): server.user("bidder", name, "pq") for name in ("Alder", "Birch")}
    others = {"public": server.public.at("pq"), "monitor": server.user("monitor", auction_id="pq")}
    return SimpleNamespace(server=server, auctioneer=auctioneer, **others, **bidders)


@pytest.fixture
def live(server):
    return seats_at(server)


@pytest.fixture
def live_once(sqlite_server):
    return seats_at(sqlite_server)


def attach(user, cmu_id, kind, content=None, name="evidence.pdf", **options):
    query = {"cmu_id": cmu_id, "kind": kind, "name": name}
    return user.post(
        "documents", content=kind.encode() if content is None else content, params=query, **options
    )


def apply(user, cmu_id, kind, evidence=True):
    ok(user.post("applications", {"applications": [complete(kind, cmu_id)]}))
    for each in ids(EVIDENCE, kind) if evidence else ():
        ok(attach(user, cmu_id, each))


def cases(user):
    return {case["cmu_id"]: case for case in ok(user.get("applications"))["applications"]}


def release(live):
    live.server.go_to(london("2023-10-31 09:00"))
    ok(live.auctioneer.act("determine"))
    ok(live.auctioneer.act("release-results"))


def test_from_applications_to_an_auction_with_nothing_retyped(live):
    apply(live.alder, "OLD", EXISTING)
    apply(live.alder, "NEW", NEW_BUILD)
    apply(live.birch, "DSR", UNPROVEN)
    apply(live.birch, "BARE", EXISTING, evidence=False)
    release(live)
    standings = {key: case["standing"] for key, case in cases(live.auctioneer).items()}
    assert standings == {
        "BARE": "rejected",
        "DSR": "conditional",
        "NEW": "conditional",
        "OLD": "prequalified",
    }

    ok(attach(live.alder, "NEW", "credit_cover_receipt"))
    ok(live.alder.post("applications/NEW/lodgings", {"matter": "credit_cover"}))
    due = cases(live.alder)["NEW"]["decision"]["credit_cover"]
    ok(live.auctioneer.act("record-cover", cmu_id="NEW", amount=due))
    live.server.go_to(london("2024-02-06 09:00"))
    assert cases(live.birch)["DSR"]["standing"] == "lapsed"
    receipt = ok(live.alder.post("entries", {"entries": [{"cmu_id": "NEW", "years": 15}]}))
    file = {"id": "t4", "parameters": PARAMETERS}
    refused(live.auctioneer.post("auctions", file), 409, "entrants_not_final")

    live.server.go_to(london("2024-02-21 09:00"))
    ok(live.auctioneer.act("finalise"))
    assert ok(live.alder.get(f"receipts/{receipt['receipt_id']}/proof"))["receipt"] == receipt
    assert ok(live.birch.get("results"))["units"] == []
    created = ok(live.auctioneer.post("auctions", file))
    assert created["round"]["opens_at"] == "2024-02-27T09:00:00+00:00"
    units = {key: (u["mw"], u["years"], u["price_maker"]) for key, u in live.alder.at("t4").units().items()}
    assert units == {"NEW": ("430.473", 15, True), "OLD": ("430.473", 1, False)}
    assert verify(LIFE_CYCLES, live.monitor.get("audit").text.split("\n")).final
    refused(live.monitor.get("report"), 404, "wrong_auction_type")


def test_the_auction_of_entrants_can_name_the_operators_own_set(live_once, tmp_path, monkeypatch):
    live, own = live_once, tmp_path / "parameters/capacity/own.json"
    own.parent.mkdir(parents=True)
    own.write_text(json.dumps({"name": "Own", "parameters": PARAMETERS | {"decrement": "2.5"}}))
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "parameters"))
    apply(live.alder, "OLD", EXISTING)
    release(live)
    live.server.go_to(london("2024-02-21 09:00"))
    ok(live.auctioneer.act("finalise"))
    misspelt = live.auctioneer.post("auctions", {"id": "t4", "parameters": "onw"})
    assert refused(misspelt, 422, "unknown_parameter_set")["detail"].endswith(", own.")
    created = ok(live.auctioneer.post("auctions", {"id": "t4", "parameters": "own"}))
    assert created["parameters"]["decrement"] == "2.50"


def test_nobody_learns_of_a_rival_or_of_a_decision_before_results_day(live_once):
    live = live_once
    apply(live.alder, "OLD", EXISTING)

    def known_to(user):
        return json.dumps(
            [user.events(), ok(user.get()) | {"server_time": None}, user.get("applications").text]
        )

    watchers = (live.alder, live.public)
    before = [known_to(user) for user in watchers]
    apply(live.birch, "RIVAL", NEW_BUILD)
    assert [known_to(user) for user in watchers] == before
    live.server.go_to(london("2023-10-31 09:00"))
    before = [known_to(user) for user in watchers]
    ok(live.auctioneer.act("determine", cmu_ids=["OLD"], override={"decision": "rejected"}))
    assert [known_to(user) for user in watchers] == before
    assert cases(live.auctioneer)["OLD"]["unreleased_decision"]["decision"] == "rejected"
    refused(live.alder.get("results"), 409, "no_results")
    refused(live.public.get("applications"), 401, "unauthenticated")


def test_a_document_is_private_whole_and_never_a_page(live):
    apply(live.alder, "OLD", EXISTING, evidence=False)
    content, name = b"<script>\x00\xff" * 20_000, 'Plan "é"; <b>.html'
    key = {"Idempotency-Key": "once"}
    receipt = ok(attach(live.alder, "OLD", "legal_status", content, name, headers=key))
    path = f"applications/OLD/documents/{receipt['document']['sha256']}"
    for user in (live.alder, live.auctioneer):
        got = user.get(path)
        assert (got.content, got.headers["content-type"]) == (content, "application/octet-stream")
        assert (
            got.headers["content-disposition"]
            == "attachment; filename*=UTF-8''Plan%20%22%C3%A9%22%3B%20%3Cb%3E.html"
        )
    refused(live.birch.get(path), 404, "not_your_application")
    refused(live.monitor.get(path), 403, "forbidden")
    refused(live.public.get(path), 401, "unauthenticated")
    refused(attach(live.birch, "OLD", "legal_status"), 404, "not_your_application")
    assert "legal_status" not in cases(live.alder)["OLD"]["missing_evidence"]
    ok(live.alder.request("DELETE", path))
    refused(live.alder.get(path), 404, "no_such_document")
    live.server.go_to(london("2023-09-19 17:00"))
    assert ok(attach(live.alder, "OLD", "legal_status", content, name, headers=key)) == receipt
    late = attach(live.alder, "OLD", "bank_details", headers={"Idempotency-Key": "late"})
    refused(late, 409, "window_closed")
    assert live.alder.events("bids_refused")[-1]["submitted"] == "Attach 'evidence.pdf'"


def test_bad_input_says_why_and_the_draft_is_kept(live_once):
    live = live_once
    ok(live.alder.post("drafts", {"drafts": [{"id": "d1", "text": '{"technology": "CCTG"}'}]}))

    def send(**changes):
        return live.alder.post(
            "applications", {"applications": [complete(EXISTING, "A1", draft_id="d1", **changes)]}
        )

    assert "CCGT" in refused(send(technology="CCTG"), 422, "unknown_technology")["detail"]
    apply(live.birch, "B1", EXISTING, evidence=False)
    second = live.alder.post("applications", {"applications": [complete(EXISTING, "B1", draft_id="d1")]})
    assert "Birch" not in refused(second, 409, "duplicate_application")["detail"]
    assert [each["id"] for each in ok(live.alder.get("applications"))["drafts"]] == ["d1"]
    assert "drafts" not in ok(live.auctioneer.get("applications"))
    ok(send())
    assert ok(live.alder.get("applications"))["drafts"] == []
    assert (
        "20 MB"
        in refused(attach(live.alder, "A1", "other", bytes(MOST_DOCUMENT_BYTES + 1)), 413, "limit_exceeded")[
            "detail"
        ]
    )
    refused(attach(live.alder, "A1", "passport"), 422, "invalid_value")
    preview = ok(live.alder.post("assessments", complete(NEW_BUILD)))
    assert (preview["mw"], preview["max_years"]) == ("430.473", 15)
    ok(live.alder.request("DELETE", "applications/A1"))
    live.server.go_to(london("2023-09-19 17:00"))
    refused(send(), 409, "window_closed")


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_the_sheet_of_applications_comes_back_as_no_changes(live_once, file_format):
    apply(live_once.alder, "OLD", EXISTING, evidence=False)
    apply(live_once.birch, "RIVAL", EXISTING, evidence=False)
    sheet = live_once.alder.get(f"sheets/prequalification.{file_format}").content
    found = ok(live_once.alder.post("sheets/prequalification/preview", content=sheet))
    assert (found["changes"], found["unchanged"], found["request"]) == ([], 1, None)


def test_an_edited_sheet_revises_and_adds(live_once):
    alder = live_once.alder
    apply(alder, "OLD", EXISTING, evidence=False)
    header, row = csv.reader(io.StringIO(alder.get("sheets/prequalification.csv").text.lstrip("\ufeff")))
    file = io.StringIO()
    csv.writer(file).writerows(
        [
            header,
            [cell.replace("470.000", "400.5") for cell in row],
            [cell.replace("OLD", "MORE") for cell in row],
        ]
    )
    found = ok(alder.post("sheets/prequalification/preview", content=file.getvalue().encode()))
    assert found["changes"] == [
        {"cmu_id": "OLD", "change": "revised", "keys": ["connection_mw"]},
        {"cmu_id": "MORE", "change": "new", "keys": []},
    ]
    ok(alder.post("applications", found["request"]))
    assert {key: case["application"]["connection_mw"] for key, case in cases(alder).items()} == {
        "MORE": "470.000",
        "OLD": "400.500",
    }
    refused(alder.post("applications", found["request"]), 409, "stale_edit")


def test_the_milestones_are_public_and_make_a_calendar(live_once):
    milestones = {each["key"]: each["at"] for each in ok(live_once.public.get())["milestones"]}
    assert milestones["confirmation_closes_at"] == "2024-02-13T17:00:00+00:00"
    entries = Calendar.from_ical(live_once.public.get("calendar.ics").content).walk("VEVENT")
    assert [each.decoded("dtstart").isoformat() for each in entries] == list(milestones.values())
    assert len(ok(live_once.public.get("requirements"))["categories"]) == 7
    assert live_once.alder.stream().snapshot["applications"] == []
    refused(live_once.alder.bid("A1", "50"), 404, "wrong_auction_type")
    refused(live_once.public.get("results-report"), 404, "wrong_auction_type")


def test_4_6_4_and_5_3_5_bidders_are_told_who_has_prequalified_and_nobody_else_is(live_once):
    live = live_once
    cedar = live.server.user("bidder", "Cedar", "pq")
    apply(live.alder, "OLD", EXISTING)
    apply(live.birch, "DSR", UNPROVEN)
    apply(cedar, "BARE", EXISTING, evidence=False)
    refused(live.alder.get("notice"), 403, "forbidden")
    release(live)
    assert ok(live.birch.get("notice")) == {"bidders": ["Alder"], "units": None, "mw": None}
    ok(live.auctioneer.act("record-cover", cmu_id="DSR", amount="52368.16"))
    live.server.go_to(london("2024-02-06 00:00"))
    ok(live.birch.post("entries", {"entries": [{"cmu_id": "DSR", "dsr_mw": "3"}]}))
    assert ok(live.alder.get("notice")) == {
        "bidders": ["Alder", "Birch"],
        "units": [
            {"cmu_id": "DSR", "company": "Birch", "standing": "prequalified"},
            {"cmu_id": "OLD", "company": "Alder", "standing": "prequalified"},
        ],
        "mw": "439.835",
    }
    refused(cedar.get("notice"), 403, "forbidden")
    refused(live.public.get("notice"), 401, "unauthenticated")
