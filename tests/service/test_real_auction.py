"""The T-4 auction for 2027/28, bid live by its real entrants."""

from collections import defaultdict

from tests.support.files import capacity_file, shared_json
from tests.support.server import ok


def test_the_real_entrants_clear_as_published(server):
    case = shared_json("cases/real/t4-2027-28.json")
    expected = shared_json("cases/real/t4-2027-28.expected.json")
    auctioneer = server.create(capacity_file(parameters="t4-2027-28", units=case["units"]))
    company_of = {unit["cmu_id"]: unit["company"] for unit in case["units"]}
    bidders = {company: server.user("bidder", company) for company in set(company_of.values())}
    assert sum(len(bidder.units()) for bidder in bidders.values()) == 561

    bids = defaultdict(dict)
    for amendment in case.get("amendments", []):
        terms = {key: value for key, value in amendment.items() if key != "cmu_id"}
        bids[amendment["cmu_id"]].setdefault("amendments", []).append(terms)
    for bid in case["exit_bids"]:
        bids[bid["cmu_id"]]["exit_price"] = bid["price"]
    server.open_round()
    streams = {}
    for number, (cmu_id, company) in enumerate(company_of.items()):
        # Those that will take any price say so, and so every entrant bids.
        change = bids.get(cmu_id, {"exit_price": "0.00"})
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
    result = ok(server.public.get("results"))
    assert (result["round"], result["price"], result["mw"]) == (2, "65.00", "42830.829")
    assert len(result["awards"]) == 540
    won = [{key: award[key] for key in ("cmu_id", "mw", "years")} for award in result["awards"]]
    assert won == sorted(expected["awards"], key=lambda award: award["cmu_id"])
    assert result["announced_excess_mw"] == expected["announced_excess_mw"]
