"""Bidders and the monitor cannot be shown different results unnoticed."""

import json

from clearing.signed import without
from tests.support.cases import cut_to
from tests.support.commands import clockfall
from tests.support.rounds import pass_deadline, round_file, seal, to_bidding
from tests.support.server import ok


def saved(folder, name, document):
    (path := folder / name).write_text(document if isinstance(document, str) else json.dumps(document))
    return path


def test_each_stage_is_signed_and_checked_against_the_bundle(server, tmp_path):
    auctioneer, birch = server.create(), server.user("bidder", "Birch")
    stages = [ok(server.public.get("signed-results"))]
    server.open_round()
    early, before = server.user("monitor").get("audit").text, ok(birch.get("signed-results"))
    ok(birch.post("bids", {"bids": [{"cmu_id": key, "exit_price": "61.37"} for key in ("B1", "B2")]}))
    assert ok(birch.get("signed-results")) == before
    for step in (
        server.play_out,
        lambda: auctioneer.act("release-provisional"),
        lambda: auctioneer.act("finalise"),
    ):
        step()
        stages.append(ok(server.public.get("signed-results")))
    final, public = stages[-1], ok(server.public.get("results"))
    assert [sorted(each["results"] or ()) for each in stages[:3]] == [
        [],
        ["cleared", "round"],
        ["cleared", "price", "round"],
    ]
    assert final["results"].keys() == {"cleared", "round", "price", "mw", "annual_cost", "awards"}
    assert final["results"]["awards"][0].keys() == {"cmu_id", "company", "mw", "years"}
    assert final["announcements"][0].keys() == {"round", "cap", "floor", "demand_mw", "excess_mw"}
    assert final["results"] == cut_to(final["results"], public)
    assert final["announcements"] == cut_to(final["announcements"], ok(server.public.get())["announcements"])

    bundle = saved(tmp_path, "bundle", server.user("monitor").get("audit").text)
    said = clockfall("verify", bundle, "--results", saved(tmp_path, "all", stages)).out
    assert "All 4 that you gave match the log" in said
    assert f"Result: cleared in round 3 at £{public['price']}" in said
    other = final | {"results": final["results"] | {"price": "74.00"}}
    forgeries = {
        "does not match its signature": (bundle, other),
        "not those that the log gives": (bundle, server.service.key.signer.sign(without(other, "signature"))),
        "the bundle is older": (saved(tmp_path, "early", early), final),
    }
    for cause, (log, document) in forgeries.items():
        assert cause in clockfall("verify", log, "--results", saved(tmp_path, "one", document), status=1).out


def test_a_cfd_rounds_signed_results_wait_until_final_and_hold_no_bid(sqlite_server, tmp_path):
    auctioneer = to_bidding(sqlite_server, round_file())
    ok(seal(sqlite_server.user("bidder", "Alder", "ar5"), "A2", "31.23"))
    pass_deadline(sqlite_server)
    assert ok(auctioneer.get("signed-results"))["results"] is None
    ok(auctioneer.act("finalise"))
    signed = sqlite_server.public.at("ar5").get("signed-results").text
    assert ('"A2"' in signed, "31.23" in signed) == (True, False)
    bundle = saved(tmp_path, "bundle", sqlite_server.user("monitor", auction_id="ar5").get("audit").text)
    found = json.loads(clockfall("verify", bundle, "--results", saved(tmp_path, "one", signed), "--json").out)
    assert found["result"]["awards"] == len(json.loads(signed)["results"]["awards"])


def test_check_receipt_says_which_bids_a_later_receipt_replaces(sqlite_server, tmp_path):
    sqlite_server.create()
    sqlite_server.open_round()
    birch = sqlite_server.user("bidder", "Birch")
    first = ok(birch.post("bids", {"bids": [{"cmu_id": key, "exit_price": "41.37"} for key in ("B1", "B2")]}))
    second = ok(birch.bid("B2", "74"))
    forged = second | {"bids": [second["bids"][0] | {"cmu_id": "B1"}]}
    files = [saved(tmp_path, f"{n}.json", each) for n, each in enumerate((first, second, forged))]
    said = clockfall("check-receipt", *files, status=1).out
    assert (said.count("replaced"), f"replaced for B2 by {second['receipt_id']}" in said) == (1, True)
