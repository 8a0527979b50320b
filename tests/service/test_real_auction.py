"""The T-4 auction for 2027/28, bid live by its real entrants. The test behind nginx runs it on PostgreSQL."""

from tests.support.files import capacity_file
from tests.support.real_auction import check_as_published, real_bids, real_units
from tests.support.server import ok


def test_the_real_entrants_clear_as_published(sqlite_server):
    server, units, bids = sqlite_server, real_units(), real_bids()
    auctioneer = server.create(capacity_file(parameters="t4-2027-28", units=units))
    company_of = {unit["cmu_id"]: unit["company"] for unit in units}
    bidders = {company: server.user("bidder", company) for company in set(company_of.values())}
    assert sum(len(bidder.units()) for bidder in bidders.values()) == 561

    server.open_round()
    streams = {}
    for number, (cmu_id, company) in enumerate(company_of.items()):
        change = bids[cmu_id]
        if number % 2:
            stream = streams[company] = streams.get(company) or bidders[company].stream()
            assert stream.ask(type="bids", bids=[{"cmu_id": cmu_id, **change}])["type"] == "receipt"
            continue
        if "amendments" in change:
            ok(bidders[company].amend(cmu_id, *change["amendments"]))
        if "exit_price" in change:
            ok(bidders[company].bid(cmu_id, change["exit_price"]))

    assert server.play_out() == "cleared"
    ok(auctioneer.act("release-provisional"))
    ok(auctioneer.act("finalise"))
    check_as_published(ok(server.public.get("results")))
