"""An auction type in one folder gets the log, the stream, receipts and `verify`."""

from dataclasses import replace

from app.auction_types import AUCTION_TYPES
from app.descriptor import life_cycles_of
from app.files.child_process import THREAD_BYTES
from app.proofs.held import Held
from app.proofs.verify import verify
from app.reports.rules_found import rules_found_lines
from tests.support.server import ok, refused
from tests.toy_type.descriptor import LOT_TYPE
from tests.toy_type.rules import LOT

TYPES = (*AUCTION_TYPES, LOT_TYPE)
BEFORE_THE_CORRECTION = (*AUCTION_TYPES, replace(LOT_TYPE, life_cycle=replace(LOT, corrections=())))


def open_lot(server, lot_id="lot"):
    server.create({"type": "lot", "id": lot_id, "companies": ["Alder", "Birch"]})
    return [server.user("bidder", company, lot_id) for company in ("Alder", "Birch")]


def audit(server, lot_id="lot"):
    return server.user("monitor", auction_id=lot_id).get("audit").text.split("\n")


def test_a_toy_type_gets_the_log_the_stream_receipts_and_verify(start_server, store):
    server = start_server(store, auction_types=TYPES)
    alder, birch = open_lot(server)
    own = birch.stream()
    large = b'{"price": "10"}'.ljust(THREAD_BYTES + 1)
    receipts = [ok(alder.post("offers", content=large)), own.ask(type="offer", price="12.50")["receipt"]]
    assert [event["price"] for event in birch.events("lot.offered")] == ["12.50"]

    server.stop()
    server.start()
    public = server.public.at("lot").stream("?after=0")
    server.advance(minutes=1)
    assert public.next("lot.sold")["event"]["winner"] == "Birch"
    assert "lot.offered" not in str(public.received)
    refused(alder.post("offers", {"price": "20"}), 409, "not_now")
    ok(server.user("auctioneer", auction_id="lot").act("finalise"))

    found = verify(life_cycles_of(TYPES), audit(server), Held(receipts=receipts))
    assert (found.failure, found.type, found.final) == (None, "lot", True)
    assert {check.name: check.outcome for check in found.checks}["receipts"] == "passed"


def test_an_auction_keeps_its_revision_and_verify_says_what_a_correction_would_change(start_server, store):
    server = start_server(store, auction_types=BEFORE_THE_CORRECTION)
    old = open_lot(server, "old")
    server.stop()
    server = start_server(store, server.clock, auction_types=TYPES)
    for bidder in (*(each.at(server=server) for each in old), *open_lot(server, "new")):
        ok(bidder.post("offers", {"price": "10"}))
    server.advance(minutes=1)
    winners = [server.public.at(lot_id).events("lot.sold")[0]["winner"] for lot_id in ("old", "new")]
    assert winners == ["Birch", "Alder"]

    before, after = (verify(life_cycles_of(TYPES), audit(server, lot_id)) for lot_id in ("old", "new"))
    assert (before.failure, after.failure) == (None, None)
    assert (before.rules.revision, after.rules.revision, after.rules.later_corrections) == (1, 2, ())
    told = list(rules_found_lines(before.rules))[1]
    assert told.startswith("Revision 2 (first_of_equals): Of two equal offers the first wins, not the last.")
    assert told.endswith("(lot.sold). In lot.sold, winner should be 'Alder', not 'Birch'.")
