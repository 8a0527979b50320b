"""Under two-person control, no auctioneer can do a grave thing alone."""

import pytest

from app.settings import Settings
from tests.support.accounts import accept, invite, joined
from tests.support.commands import clockfall
from tests.support.control import agree, awaiting, controlled, looks, report_of
from tests.support.files import capacity_file
from tests.support.rounds import pass_deadline, pots, round_file, seal
from tests.support.server import User, ok, refused

MONITOR = {"email": "m@example.org", "name": "Another monitor", "role": "monitor"}


@pytest.fixture
def live(sqlite_server):
    return controlled(sqlite_server)


def test_it_needs_two_auctioneers_who_have_signed_in(sqlite_server):
    alone, file = sqlite_server.user("auctioneer"), capacity_file(dual_control=True)
    ok(alone.post("/people", {"email": "b@example.org", "name": "Second desk", "role": "auctioneer"}))
    for path in ("/auction-previews", "/auctions"):
        refused(alone.post(path, file), 409, "second_auctioneer_needed")
    refused(alone.post("/auctions", capacity_file(monitor_key="a" * 64)), 422, "invalid_value")
    assert ok(alone.post("/auctions", capacity_file()))["control"] is None
    refused(alone.act("waive-attestation"), 409, "no_dual_control")


def test_each_grave_action_waits_for_another_named_auctioneer(server):
    live = controlled(server)
    unit = {"cmu_id": "D1", "company": "Dogwood", "mw": "10.000", "price_maker": True}
    asked = awaiting(live.auctioneer.act("amend-entry", units=[unit], parameters={"decrement": "10"}))
    assert "D1" not in live.monitor.units()
    refused(live.auctioneer.post(asked), 403, "own_request")
    refused(server.user("auctioneer").post(asked), 403, "not_named")
    for other in (live.monitor, live.alder):
        refused(other.post(asked), 403, "forbidden")
    [listed] = ok(live.second.get("/approvals"))["approvals"]
    assert (listed["action"], listed["may_approve"], listed["request"]["units"][0]["mw"]) == (
        "amend-entry",
        True,
        "10.000",
    )
    assert ok(live.second.post(asked))["parameters"]["decrement"] == "10.00"
    refused(live.second.post(asked), 404, "no_such_approval")
    assert "D1" in live.monitor.units()

    server.open_round()
    refused(live.auctioneer.act("restart"), 409, "action_not_possible")
    for alone in ("suspend", "resume", "suspend"):
        assert live.auctioneer.act(alone).status_code == 200
    assert agree(live, "restart")["status"] == "scheduled"
    agree(live, "disqualify", cmu_id="D1")
    server.play_out()
    ok(live.auctioneer.act("release-provisional"))
    ok(live.auctioneer.request("DELETE", awaiting(live.second.act("cancel"))))
    assert agree(live, "finalise")["results_stage"] == "final"
    requests = report_of(live.monitor)["control"]["requests"]
    assert [(each["action"], bool(each["approved_by"])) for each in requests] == [
        ("amend-entry", True),
        ("restart", True),
        ("disqualify", True),
        ("cancel", False),
        ("finalise", True),
    ]
    assert not [each for each in live.alder.events() if each["type"].startswith("approval")]
    assert live.auctioneer.post("/people", MONITOR).status_code == 201


def test_a_request_expires_and_lapses_when_the_auction_moves_on(live):
    ok(live.auctioneer.act("suspend"))
    restart, cancel = (awaiting(live.auctioneer.act(action)) for action in ("restart", "cancel"))
    staff = awaiting(live.auctioneer.post("/people", MONITOR))
    ok(live.auctioneer.act("resume"))
    ok(live.auctioneer.act("suspend"))
    refused(live.second.post(restart), 404, "no_such_approval")
    live.server.advance(hours=1)
    for asked in (cancel, staff):
        refused(live.second.post(asked), 409, "approval_expired")
    assert ok(live.second.get("/approvals")) == {"approvals": []}


def test_a_retry_asks_and_approves_once_and_a_request_outlives_a_restart(live):
    key, body = {"Idempotency-Key": "one"}, {"reason": "Because", "company": "Birch"}
    [action] = {awaiting(live.auctioneer.post("actions/disqualify", body, headers=key)) for _ in range(2)}
    [staff] = {awaiting(live.auctioneer.post("/people", MONITOR)) for _ in range(2)}
    live.server.stop()
    live.server.start()
    for _ in range(2):
        ok(live.second.post(action, headers=key))
    assert len({ok(live.second.post(staff, headers=key))["link"] for _ in range(2)}) == 1
    refused(live.second.post(staff, headers={"Idempotency-Key": "two"}), 409, "person_exists")
    assert len(live.monitor.events("bidder_disqualified")) == 1


def test_a_reset_needs_an_approval_or_the_companys_next_code(server):
    live = controlled(server)
    trader, _ = joined(live)
    person = f"/people/{ok(trader.get('/me'))['id'].removeprefix('person:')}"
    asked = awaiting(live.auctioneer.post(f"{person}/reset"))
    awaiting(live.auctioneer.post(f"{person}/reset-second-factors"))
    assert trader.get("/me").status_code == 200
    assert (
        "two auctioneers"
        in clockfall("invite", "--reset", "--email", "a1@example.org", store=server.settings, status=2).err
    )

    first, later, *_ = ok(trader.get("verification-codes"))["codes"]
    for wrong in (later, ok(live.birch.get("verification-codes"))["codes"][0]):
        refused(live.auctioneer.post(f"{person}/reset", {"code": wrong}), 403, "wrong_code")
    trader = accept(live, ok(live.auctioneer.post(f"{person}/reset", {"code": first})))
    refused(live.auctioneer.post(f"{person}/reset", {"code": first}), 403, "wrong_code")
    assert len(live.auctioneer.events("call_ended")) == 1

    assert "link" in ok(live.second.post(asked))
    assert trader.get("/me").status_code == 401
    by = [
        each["by"]
        for each in ok(live.alder.get("/me/access-changes"))["changes"]
        if each["change"] == "access_reset"
    ]
    assert by == [
        "auctioneer token, approved by auctioneer token",
        "auctioneer token, with the company's verification code",
    ]


def test_once_the_bidding_has_begun_no_auctioneer_can_let_anyone_in_alone(live):
    waiting, elsewhere = ok(invite(live)), ok(invite(live, 2, company="Elm"))
    ok(live.auctioneer.post(f"/people/{(idle := ok(invite(live, 3)))['id']}/disable"))
    live.server.open_round()
    sheet = {"people": [{"email": "s@example.org", "name": "By sheet", "role": "bidder", "company": "Birch"}]}
    awaiting(invite(live, 4))
    awaiting(live.auctioneer.post("/sheets/people", sheet))
    awaiting(live.auctioneer.post(f"/people/{idle['id']}/enable"))
    awaiting(live.auctioneer.request("PATCH", f"/people/{elsewhere['id']}", {"company": "Alder"}))
    everyone = awaiting(live.auctioneer.post("/invitations/reissue"))
    assert [each["company"] for each in ok(live.auctioneer.get("/people"))["people"]].count("Alder") == 2
    assert invite(live, 5, company="Elm").status_code == 201

    accept(live, waiting)
    refused(live.second.post(everyone), 409, "approval_outdated")
    ok(live.auctioneer.request("DELETE", everyone))
    refused(live.second.post(everyone), 404, "no_such_approval")


def test_staff_are_added_by_two_and_a_later_auctioneer_approves_nothing(live):
    store = live.server.settings
    live.server.open_round()
    token = User(live.server, clockfall("token", "--role", "monitor", store=store).out.strip())
    for part in ("units", "audit", "events"):
        refused(token.get(part), 403, "not_named")
    assert "two auctioneers" in clockfall("invite", "--email", "m@example.org", store=store, status=2).err

    asked = awaiting(live.auctioneer.post("/people", MONITOR | {"role": "auctioneer"}))
    refused(live.auctioneer.post(asked), 403, "own_request")
    (late := accept(live, ok(live.second.post(asked)))).enrol()
    ok(late.act("suspend"))
    for attempt in (
        late.act("cancel"),
        late.post(awaiting(live.auctioneer.act("cancel"))),
        late.post("/people", MONITOR | {"email": "n@example.org"}),
        late.post(awaiting(live.auctioneer.post("/people", MONITOR | {"email": "n@example.org"}))),
    ):
        refused(attempt, 403, "not_a_named_auctioneer")
    named = live.auctioneer.events("control_established")[0]["auctioneers"][0]["id"]
    awaiting(live.auctioneer.request("DELETE", f"/credentials/{named.removeprefix('token:')}"))


def test_a_cfd_round_is_not_run_again_or_regrouped_by_one_auctioneer(start_server, tmp_path):
    live = controlled(server := start_server(Settings(data_dir=tmp_path / "data")), round_file())
    later = {"start": "2025-03-04T09:00:00+00:00"}
    grouping = server.create(
        capacity_file(id="t1", groups=[{"name": "Birch desk", "companies": ["Birch"]}], timetable=later)
    )
    pass_deadline(server)
    ok(live.auctioneer.act("determine"))
    ok(live.auctioneer.act("start-allocation"))
    pass_deadline(server)
    ok(live.auctioneer.act("issue-notice"))
    ok(seal(live.alder, "A1", "48.00"))
    group = {"name": "Own desk", "companies": ["Alder"]}
    awaiting(live.auctioneer.request("PUT", "/groups", group))
    file = capacity_file(groups=[group], timetable={"start": server.clock.now().isoformat()})
    refused(live.auctioneer.post("/auctions", file), 409, "approval_needed")
    for change in ({"groups": []}, {"remove": ["B1", "B2"]}):
        refused(grouping.act("amend-entry", **change), 409, "approval_needed")
    awaiting(live.auctioneer.act("invite-dates"))
    pass_deadline(server)
    asked = awaiting(live.auctioneer.act("rerun"))
    assert ok(live.alder.get())["stage"] == "allocated"
    assert len(ok(live.second.post(asked))["reruns_after_opening"]) == 1
    awaiting(live.auctioneer.act("revise-budget", pots=pots("900000000")))
    assert agree(live, "cancel")["status"] == "cancelled"
    assert len(looks(report_of(live.monitor), "bids_opened_before_rerun")) == 1


def test_a_code_speaks_once_and_only_for_its_own_auction(live):
    trader, _ = joined(live)
    colleague, _ = joined(live, 2)
    (
        desk := accept(
            live,
            ok(live.second.post(awaiting(live.auctioneer.post("/people", MONITOR | {"role": "auctioneer"})))),
        )
    ).enrol()
    person, key = f"/people/{ok(trader.get('/me'))['id'].removeprefix('person:')}", {"Idempotency-Key": "k"}
    code = ok(colleague.get("verification-codes"))["codes"][0]
    for _ in range(2):
        ok(desk.post(f"{person}/reset-second-factors", {"code": code}, headers=key))
    token = User(live.server, ok(desk.post("/me/tokens", {"label": "Another"}))["token"])
    for user, path in ((token, "reset-second-factors"), (desk, "reset")):
        refused(user.post(f"{person}/{path}", {"code": code}, headers=key), 422, "idempotency_key_reused")

    own = controlled(live.server, capacity_file(id="own", mock=True))
    code = ok(own.alder.get("verification-codes"))["codes"][0]
    refused(live.auctioneer.post(f"{person}/reset", {"code": code}), 403, "wrong_code")
