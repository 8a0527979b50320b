"""Telephone bids and messages."""

from sqlalchemy import select

from app.store.tables import events
from tests.support.server import ok, refused


def codes(bidder):
    return ok(bidder.get("verification-codes"))["codes"]


def ring(live, code, company="Alder", **options):
    return live.auctioneer.post("telephone-calls", {"company": company, "code": code}, **options)


def on_call(live):
    return {"Telephone-Call": ok(ring(live, codes(live.alder)[0]))["call_id"]}


def test_the_auctioneer_bids_for_a_caller_and_the_log_shows_it(live):
    refused(live.auctioneer.bid("A1", "50"), 403, "forbidden")
    call = on_call(live)
    assert live.auctioneer.units(headers=call).keys() == {"A1", "A2", "A3"}
    receipt = ok(live.auctioneer.bid("A1", "50", headers=call))
    ok(live.auctioneer.amend("A1", {"price": "60", "years": 1}, headers=call))
    assert live.alder.prices() == {"A1": "50.00"}
    ok(live.auctioneer.request("DELETE", "units/A1/exit-bid", headers=call))
    for seen in (receipt, *live.alder.events("bids_accepted"), *live.monitor.events("bids_accepted")):
        assert (seen["channel"], seen["by"], seen["call_id"]) == (
            "telephone",
            "auctioneer token",
            call["Telephone-Call"],
        )


def test_the_same_rules_and_windows_apply_and_a_call_covers_one_company(live):
    live.server.advance(minutes=55)
    call = on_call(live)
    refused(live.auctioneer.bid("A2", "26", headers=call), 422, "price_taker_above_threshold")
    refused(live.auctioneer.bid("B1", "26", headers=call), 404, "not_your_cmu")
    refused(live.birch.bid("A1", "26", headers=call), 404, "not_your_cmu")
    refused(live.server.user("auctioneer").bid("A1", "26", headers=call), 403, "no_such_call")
    live.server.close_round()
    refused(live.auctioneer.bid("A1", "26", headers=call), 409, "window_closed")


def test_a_call_ends_by_hand_or_after_ten_minutes(live):
    ended, lapsing = on_call(live), on_call(live)
    ok(live.auctioneer.request("DELETE", f"telephone-calls/{ended['Telephone-Call']}"))
    refused(live.auctioneer.bid("A1", "50", headers=ended), 403, "no_such_call")
    live.server.advance(seconds=599)
    ok(live.auctioneer.bid("A1", "50", headers=lapsing))
    live.server.advance(seconds=1)
    refused(live.auctioneer.get("units", headers=lapsing), 403, "no_such_call")


def test_codes_are_single_use_in_sequence_and_never_in_the_log(live):
    sheet, key = codes(live.alder), {"Idempotency-Key": "k"}
    assert "line 1 of sheet 1" in refused(ring(live, sheet[1], headers=key), 403, "wrong_code")["detail"]
    refused(ring(live, sheet[0], "Birch"), 403, "wrong_code")
    call = ok(ring(live, sheet[0].replace("-", " "), headers=key))
    assert ok(ring(live, sheet[0], headers=key)) == call
    refused(ring(live, sheet[0]), 403, "wrong_code")
    assert codes(live.alder) == sheet[1:]
    assert len(live.monitor.events("call_refused")) == 3
    stored = str(live.server.run(live.server.service.database.rows(select(events.c.record))))
    assert not [code for code in sheet if code in stored]
    for user in (live.auctioneer, live.monitor):
        refused(user.get("verification-codes"), 403, "forbidden")


def test_wrong_codes_are_throttled_for_a_minute_and_for_that_company_only(live):
    for _ in range(5):
        refused(ring(live, "0000-0000"), 403, "wrong_code")
    refused(ring(live, codes(live.alder)[0]), 429, "too_many_wrong_codes")
    ok(ring(live, codes(live.birch)[0], "Birch"))
    live.server.advance(minutes=1)
    ok(ring(live, codes(live.alder)[0]))


def test_a_company_can_replace_its_sheet(live):
    old, new = codes(live.alder), ok(live.alder.post("verification-codes"))["codes"]
    assert not set(old) & set(new)
    refused(ring(live, old[0]), 403, "wrong_code")
    ok(ring(live, new[0]))


def test_messages_reach_only_their_parties(live):
    ok(live.alder.post("messages", {"text": "Question"}))
    ok(live.auctioneer.post("messages", {"text": "Answer", "company": "Alder"}))
    ok(live.auctioneer.post("messages", {"text": "Broadcast"}))
    refused(live.alder.post("messages", {"text": "Psst", "company": "Birch"}), 403, "forbidden")
    refused(live.auctioneer.post("messages", {"text": "Lost", "company": "Nobody"}), 422, "unknown_company")
    outsider = live.server.user("bidder", "Outsider")
    users = (live.alder, live.auctioneer, live.monitor, live.birch, live.public, outsider)
    read = [[event["text"] for event in user.events("message_sent")] for user in users]
    assert read == [*[["Question", "Answer", "Broadcast"]] * 3, ["Broadcast"], [], []]
