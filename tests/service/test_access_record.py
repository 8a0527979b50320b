"""What one person does with access is in the bundle, and plain in the report."""

import json
import re
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from app.accounts.access_chain import link_statement
from app.accounts.allowance import Allowance
from app.auction_types import LIFE_CYCLES
from app.proofs.verify import verify
from app.settings import Settings
from app.store.entries import NO_HASH
from clearing.signed import canonical, sha256, without
from tests.support.accounts import accept, invite, joined
from tests.support.clocks import HandClock
from tests.support.commands import clockfall
from tests.support.control import looks, report_of
from tests.support.files import capacity_file
from tests.support.rounds import pass_deadline, phases, round_file, seal, to_bidding
from tests.support.server import User, eventually, ok, refused


def test_a_reset_that_changed_a_bid_is_flagged_to_the_monitor_and_the_bidder(live):
    trader = accept(live, person := ok(invite(live)))
    trader.enrol()
    ok(trader.bid("A1", "41.37"))
    live.server.advance(minutes=1)
    (taken := accept(live, ok(live.auctioneer.post(f"/people/{person['id']}/reset")))).enrol()
    ok(taken.bid("A1", "74.00"))
    live.server.advance(seconds=1)
    ok(live.auctioneer.post(f"/people/{person['id']}/reset"))

    assert live.monitor.get("audit").text.count('"change":"access_reset"') == 2
    [fact] = (
        each for each in looks(report_of(live.monitor), "access_changed") if each.startswith("Access reset")
    )
    assert re.match(
        r"Access reset for Alder trader 1 .*, by auctioneer token, .* made 1 request for Alder", fact
    )
    assert fact in live.monitor.get("report").text
    own = ok(live.alder.get("/me/access-changes"))["changes"]
    assert [each["change"] for each in own if each["by_outsider"]] == [
        "access_reset",
        "access_reset",
        "invited",
    ]
    assert ok(live.birch.get("/me/access-changes")) == {"changes": []}


def test_staff_who_came_and_went_are_listed_with_what_they_read(start_server, store):
    # The command line goes by the real time.
    server = start_server(store, HandClock(datetime.now(UTC) - timedelta(seconds=1), running=True))
    auctioneer = server.create(capacity_file(mock=True, timetable={"start": server.clock.now().isoformat()}))
    eventually(lambda: ok(auctioneer.get())["status"] == "open")
    seats = SimpleNamespace(server=server, auctioneer=auctioneer)
    second_seat, _ = joined(seats, role="monitor", company=None, name="Second seat")
    ok(second_seat.get("units"))
    token = clockfall("token", "--role", "monitor", "--label", "Passing token", store=store).out.strip()
    assert User(server, token).get("audit").is_success
    clockfall("token", "--revoke", token, store=store)
    clockfall("backup", store.data_dir / "copy.backup", store=store)
    ok(auctioneer.request("DELETE", f"/people/{ok(second_seat.get('/me'))['id'].removeprefix('person:')}"))

    report = report_of(server.user("monitor"))
    gone = {each["name"]: each["added_by"] for each in report["access"]["staff"] if each["until"]}
    assert gone == {"Second seat": "auctioneer token", "Passing token": "The operator, at the command line"}
    assert [(each["by"], each["what"]) for each in report["access"]["reads"]] == [
        ("Second seat", "units"),
        ("Passing token", "audit"),
    ]
    assert [fact.split(" for ")[0] for fact in looks(report, "access_changed")] == ["Invited", "Token made"]
    assert "backup_made" in [each["change"] for each in report["access"]["changes"]["items"]]
    assert "Passing token" in auctioneer.get("/access-changes").text
    [check] = (each for each in report["verification"]["checks"] if each["name"] == "access")
    assert (check["outcome"], "without the signing key" in check["detail"]) == ("passed", False)


def test_no_route_gives_the_staff_a_bid_unrecorded(live_once):
    live, server = live_once, live_once.server
    ok(live.birch.bid("B1", "41.37"))
    ok(live.birch.bid("B2", "41.37"))
    code = ok(live.birch.get("verification-codes"))["codes"][0]
    server.play_out()
    call = ok(live.auctioneer.post("telephone-calls", {"company": "Birch", "code": code}))["call_id"]
    paths, parts = server.shapes.document["paths"], ["comparison?shift_mw=1"]
    for path, methods in paths.items():
        if "get" in methods and (found := re.fullmatch(r"/api/v1/auctions/\{auction_id}/?(.*)", path)):
            names = [each for each in methods["get"]["parameters"] if each["name"] == "name"]
            for name in names[0]["schema"]["enum"] if names else [""]:
                parts.append(found[1].replace("{name}", name).replace("{file_format}", "csv"))
    given = {
        (user is live.monitor, part.partition("?")[0])
        for user, headers in (
            (live.monitor, {}),
            (live.auctioneer, {}),
            (live.auctioneer, {"Telephone-Call": call}),
        )
        for part in parts
        if "41.37" in user.get(part, headers=headers).text
    }
    live.monitor.stream()
    recorded = {
        (each["role"] == "monitor", each["what"]) for each in report_of(live.monitor)["access"]["reads"]
    }
    assert given | {(True, "stream")} <= recorded
    assert {(True, "units"), (True, "events"), (False, "results"), (False, "units")} <= given
    assert not {(False, "audit"), (False, "events"), (True, "")} & recorded


def test_a_cfd_rerun_after_the_bids_were_read_is_told_to_everyone(sqlite_server):
    server = sqlite_server
    auctioneer, (alder, birch) = (
        to_bidding(server, round_file()),
        (server.user("bidder", n, "ar5") for n in ("Alder", "Birch")),
    )
    ok(seal(alder, "A1", "48.00"))
    pass_deadline(server)
    assert ok(alder.get())["reruns_after_opening"] == []
    ok(auctioneer.get("results"))
    ok(auctioneer.act("rerun"))
    assert (
        len(ok(alder.get())["reruns_after_opening"])
        == len(ok(alder.get("signed-results"))["reruns_after_opening"])
        == 1
    )
    pass_deadline(server)
    ok(auctioneer.act("issue-notice"))
    ok(seal(birch, "B1", "47.99"))
    pass_deadline(server)
    [fact] = looks(report_of(server.user("monitor", auction_id="ar5")), "bids_opened_before_rerun")
    assert "They were read by auctioneer token." in fact
    assert "Bids were then changed by Birch." in fact


def test_the_seed_foretells_no_application_id_and_a_retry_keeps_its_own(start_server, tmp_path):
    forms, ids = {"applications": [{"technology": "solar_pv", "phases": phases("20.00")}]}, []
    for name in ("one", "other"):
        server = start_server(Settings(data_dir=tmp_path / name))
        server.create(round_file(mock=True, lottery_seed="known", timetable={"application_days": 5}))
        elm = server.user("bidder", "Elm", "ar5")
        sent = [ok(elm.post("applications", forms, headers={"Idempotency-Key": "k"})) for _ in range(2)]
        assert sent[0] == sent[1]
        ids.append(sent[0]["applications"][0]["id"])
    assert ids[0] != ids[1]


def resealed(live, change, *, chain_again):
    """As an operator who holds the key could."""
    *lines, seal_line = live.monitor.get("audit").text.splitlines()
    signer, sealed = live.server.service.key.signer, without(json.loads(seal_line), "public_key", "signature")
    change(sealed["access"])
    previous = NO_HASH
    for number, each in enumerate(sealed["access"] if chain_again else (), 1):
        each["entry"]["number"] = number
        each["link"] = signer.sign(link_statement(each["entry"], previous))
        previous = sha256(canonical(each["link"]))
    return verify(LIFE_CYCLES, [*lines, canonical(signer.sign(sealed))]).failure


def test_a_record_that_is_cut_changed_or_at_odds_with_a_bid_fails(live_once):
    live = live_once
    ok(live.alder.bid("A1", "50"))

    def alders(access):
        return next(each["entry"] for each in access if each["entry"]["after"]["company"] == "Alder")

    def end_it_earlier(access):
        at = (live.server.clock.now() - timedelta(minutes=2)).isoformat()
        ended = {"change": "credential_ended", "at": at, "before": alders(access)["after"], "after": None}
        access.append({"entry": alders(access) | ended})

    for change, chain_again, cause in [
        (lambda access: access.pop(2), False, "out of its place"),
        (lambda access: access[2].update(entry=None), False, "withheld"),
        (
            lambda access: alders(access).update(at="2020-01-01T00:00:00+00:00"),
            False,
            "not that of its entry",
        ),
        (lambda access: access[-1]["link"].pop("signature"), False, "signature"),
        (lambda access: access.append(7), False, "not well formed"),
        (lambda access: access.clear(), False, "not in the record"),
        (lambda access: access.pop(1), True, "not in the record"),
        (lambda access: alders(access)["after"].update(holder="person:1"), True, "someone else"),
        (lambda access: alders(access)["after"].update(company="Birch"), True, "could not act"),
        (end_it_earlier, True, "not in force"),
    ]:
        failure = resealed(live, change, chain_again=chain_again)
        assert (failure.check, cause in failure.detail) == ("access", True), failure
    assert resealed(live, lambda access: None, chain_again=True) is None


def test_a_bundle_withholds_other_companies_people_and_the_record_cannot_be_edited(live):
    ok(invite(live, company="Elm", name="Elm trader"))
    ok(invite(live, 2))
    bundle = live.monitor.get("audit").text
    assert ("Alder trader 2" in bundle, "Elm" in bundle) == (True, False)

    async def run(statement):
        async with live.server.service.database.write() as connection:
            await connection.execute(text(statement))

    for statement in ("DELETE FROM access_changes", "UPDATE access_changes SET change = 'edited'"):
        with pytest.raises(DBAPIError, match="append-only"):
            live.server.run(run(statement))


def test_a_bidder_gets_a_statement_for_each_close_which_the_log_must_give(live_once, tmp_path):
    live, server = live_once, live_once.server
    ok(live.alder.bid("A1", "50"))
    standing = ok(live.alder.bid("A1", "51"))
    ok(live.birch.bid("B1", "41.37"))
    server.close_round()
    server.open_round()
    ok(live.auctioneer.act("suspend"))
    ok(live.auctioneer.act("restart"))
    server.open_round()
    ok(live.alder.bid("A2", "20"))
    server.close_round()
    server.open_round()
    ok(live.alder.bid("A2", "21"))
    ok(live.auctioneer.act("suspend"))
    ok(live.auctioneer.act("restart", round=2))
    server.open_round()
    server.close_round()
    statements = ok(live.alder.get("bid-statements"))["statements"]
    assert [[(bid["cmu_id"], bid["exit_price"]) for bid in each["bids"]] for each in statements] == [
        [("A1", "51.00")],
        [("A2", "20.00")],
        [("A2", "20.00")],
    ]
    assert statements[0]["bids"][0]["receipt_id"] == standing["receipt_id"]
    refused(live.monitor.get("bid-statements"), 403, "forbidden")

    (bundle := tmp_path / "audit.jsonl").write_text(live.monitor.get("audit").text)
    (kept := tmp_path / "statements.json").write_text(json.dumps({"statements": statements}))
    assert "round 1 closed  signed" in clockfall("check-receipt", kept).out
    clockfall("verify", bundle, "--receipt", kept)
    kept.write_text(
        json.dumps(server.service.key.signer.sign(without(statements[0], "signature") | {"bids": []}))
    )
    assert "does not give the statement" in clockfall("verify", bundle, "--receipt", kept, status=1).out


def test_a_groups_company_is_told_only_of_its_own_joining_and_leaving(live_once):
    for companies in (["Alder"], ["Alder", "Birch"], ["Birch"]):
        ok(live_once.auctioneer.request("PUT", "/groups", {"name": "One desk", "companies": companies}))
    told = [len(ok(each.get("/me/access-changes"))["changes"]) for each in (live_once.alder, live_once.birch)]
    assert told == [2, 1]


def test_a_company_that_only_sent_a_message_is_in_the_record(sqlite_server):
    sqlite_server.create(round_file())
    auctioneer = sqlite_server.create()
    ok(sqlite_server.user("bidder", "Elm", "ar5").post("messages", {"text": "May we apply?"}))
    ok(sqlite_server.user("bidder", "Birch").post("messages", {"text": "We withdraw"}))
    ok(auctioneer.act("amend-entry", remove=["B1", "B2"]))
    assert sqlite_server.failures() == []


def test_a_seat_that_was_taken_before_the_bidding_or_the_creation_is_flagged(sqlite_server):
    seats = SimpleNamespace(server=sqlite_server, auctioneer=sqlite_server.user("auctioneer"))
    accept(seats, colleague := ok(invite(seats, 9, role="auctioneer", company=None, name="Second desk")))
    ok(seats.auctioneer.post(f"/people/{colleague['id']}/reset"))
    sqlite_server.advance(minutes=1)
    sqlite_server.create()
    kept_link = ok(invite(seats, 3, company="Birch", name="Kept link"))
    (first, _), (added, _) = joined(seats), joined(seats, 2)
    sqlite_server.open_round()
    (late := accept(seats, kept_link)).enrol()
    for user, cmu_id in ((first, "A1"), (added, "A1"), (late, "B1")):
        ok(user.bid(cmu_id, "50"))
    report = report_of(sqlite_server.user("monitor"))
    assert [fact.partition(" (")[0] for fact in looks(report, "access_changed")][:3] == [
        "Access reset for Second desk",
        "Invited for Alder trader 2",
        "Password set for Kept link",
    ]
    assert [each["last_link_by"] for each in report["access"]["staff"] if each["name"] == "Second desk"] == [
        "auctioneer token"
    ]


def test_a_read_that_a_rerun_overtakes_is_still_recorded(sqlite_server, monkeypatch):
    auctioneer = to_bidding(sqlite_server, round_file())
    pass_deadline(sqlite_server)
    monitor, reporter = (
        sqlite_server.user("monitor", auction_id="ar5"),
        sqlite_server.app.state.types.reporter,
    )
    make = reporter.monitor_report
    with monkeypatch.context() as patch:
        patch.setattr(reporter, "monitor_report", lambda lines: ok(auctioneer.act("rerun")) and make(lines))
        report_of(monitor)
    pass_deadline(sqlite_server)
    ok(auctioneer.act("issue-notice"))
    pass_deadline(sqlite_server)
    assert "read by monitor token" in looks(report_of(monitor), "bids_opened_before_rerun")[0]


def test_a_token_that_ends_during_a_slow_upload_creates_nothing(sqlite_server):
    slow, text = sqlite_server.user("auctioneer"), json.dumps(capacity_file()).encode()
    other = sqlite_server.user("auctioneer")

    def body():
        yield text[:10]
        eventually(lambda: sha256(slow.token) in sqlite_server.service.keyring._known)
        clockfall("token", "--revoke", slow.token, store=sqlite_server.settings)
        yield text[10:]

    refused(slow.post("/auctions", content=body()), 401, "unauthenticated")
    assert ok(other.get("/auctions")) == {"auctions": []}


def test_a_bidder_cannot_flood_the_record(live_once, monkeypatch):
    trader, _ = joined(live_once)
    monkeypatch.setattr(live_once.server.service.door, "_changes", Allowance(1 / 60, 2))
    assert [trader.post("/me/tokens", {"label": "More"}).status_code for _ in range(3)] == [201, 201, 429]
    ok(trader.bid("A1", "50"))
