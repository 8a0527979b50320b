"""A round whose tiebreak stops at its limit goes on at a higher one, on the same bids and seed."""

from dataclasses import replace

import pytest

from app.auction_types import LIFE_CYCLES
from app.cfd import keeper
from app.cfd.search_process import SearchFailed, search_apart
from app.proofs.verify import verify
from app.settings import Settings
from bidding.cfd.auction_file import read_cfd_file
from clearing.cfd.corrections import LATEST_REVISION
from clearing.cfd.tiebreak import effort
from clock.cfd import events
from clock.cfd.allocation import Search
from clock.cfd.longer_search import EndSearch
from tests.cfd.ties import SUFFICIENT_MULTIPLE, tie_beyond_the_usual_limit, tie_of_64
from tests.support.logs import Log
from tests.support.play import refusal_of
from tests.support.rounds import pass_deadline, phases, round_file, to_bidding
from tests.support.server import eventually, ok, refused

TIED = [
    {"id": f"S{n}", "company": "Alder", "technology": "solar_pv", "phases": phases(f"{20 + n * n}")}
    for n in range(8)
]
POTS = [round_file()["pots"][0] | {"capacity_cap": {"mw": "150"}}]


@pytest.fixture
def stopped(monkeypatch, new_round):
    """Eight bids tie under a tiny limit, and S0 is under appeal."""
    monkeypatch.setattr(effort, "MOST_STEPS", 1)
    play = new_round(applications=TIED, pots=POTS).step()
    for by in ("review", "appeal"):
        play.act("determine", applications=["S0"], failed=["incorporation"])
        play.dispute("S0", by)
    play.to_bidding().step()
    assert play.life.stage == "stopped"
    return play


def search_on(play, multiple=None):
    play.act("continue-search", limit_multiple=multiple)
    assert (play.life.stage, play.life.status, play.life.sealed) == ("searching", "recess", False)
    return play.do(EndSearch())[0]


def test_the_limit_rises_until_the_search_gives_the_result_of_an_unlimited_one(stopped):
    assert isinstance(search_on(stopped), events.AllocationStopped)
    assert stopped.life.limit_multiple == 10
    assert refusal_of(stopped.act, "continue-search", limit_multiple=10).code == "limit_not_higher"
    unlimited = Search.of(stopped.life)._replace(limit_multiple=10**9).run()
    assert search_on(stopped, 100_000) == unlimited
    assert stopped.life.stage == "allocated"
    assert refusal_of(stopped.act, "continue-search").code == "action_not_possible"


def test_verify_searches_again_and_takes_no_result_on_trust(stopped):
    stopped.act("continue-search", limit_multiple=100_000)
    before, search = list(stopped.steps), Search.of(stopped.life)
    found = search.run()
    stopped.do(EndSearch(search, found))
    _, origin, at = stopped.steps[-1]
    fewer = events.Allocated(replace(found.result, awards=found.result.awards[1:]))
    for steps in (
        [*before, ([fewer], origin, at)],
        [*before, ([events.AllocationStopped("tiebreak_too_large", "Too large.")], origin, at)],
        [*before[:-1], ([found], origin, at)],
    ):
        assert verify(LIFE_CYCLES, Log(steps).lines()).failure.check == "result"


def test_what_was_found_for_a_round_that_has_since_changed_is_refused(stopped):
    stopped.act("continue-search", limit_multiple=100_000)
    search = Search.of(stopped.life)
    stopped.act("determine", applications=["S0"])
    assert refusal_of(stopped.do, EndSearch(search, search.run())).code == "not_searching"
    stopped.act("rerun")
    assert (stopped.life.limit_multiple, stopped.life.is_searching) == (1, False)


@pytest.mark.parametrize("is_final", [False, True])
def test_an_appeal_is_worked_out_apart_too_and_changes_no_other_award(stopped, is_final):
    awards = search_on(stopped, 100_000).result.awards
    if is_final:
        stopped.act("finalise")
    stopped.act("determine", applications=["S0"])
    assert (stopped.life.is_searching, stopped.life.result.late_awards) == (True, ())
    assert refusal_of(stopped.act, "finalise").code == "action_not_possible"
    stopped.do(EndSearch())
    life = stopped.life
    assert (life.is_final, life.result.awards, [each.id for each in life.result.late_awards]) == (
        is_final,
        awards,
        ["S0"],
    )


def test_a_server_searches_in_another_process_through_a_failure_and_a_restart(
    start_server, tmp_path, monkeypatch
):
    tie = tie_beyond_the_usual_limit()
    applications = [each | {"bids": []} for each in tie["applications"]]
    server = start_server(Settings(data_dir=tmp_path))
    auctioneer = to_bidding(server, round_file(pots=tie["pots"], applications=applications))
    pass_deadline(server)
    assert ok(auctioneer.get())["stoppage"]["code"] == "tiebreak_too_large"

    async def die(search, on_steps):
        raise SearchFailed

    with monkeypatch.context() as patch:
        patch.setattr(keeper, "search_apart", die)
        assert ok(auctioneer.act("continue-search", limit_multiple=SUFFICIENT_MULTIPLE))["searching"]
        eventually(lambda: ok(auctioneer.get("search"))["failures"])
        assert ok(auctioneer.get("search"))["limit_steps"] == SUFFICIENT_MULTIPLE * effort.MOST_STEPS
        refused(server.user("bidder", "C", "ar5").get("search"), 403, "forbidden")
        server.stop()
    server.start()
    # Nobody asks for the round, so the server must find it by itself.
    eventually(lambda: ok(server.public.get("/auctions"))["auctions"][0]["status"] == "cleared")
    winners = {award["id"] for award in ok(auctioneer.get("results"))["awards"]}
    assert {each["id"] for each in applications} - winners == {"A0"}
    assert ok(auctioneer.get("search"))["searching"] is False


async def test_the_other_process_reports_its_steps():
    search = search_of(tie_of_64())
    steps, steps_here = [], []
    assert await search_apart(search, steps.append) == search.run(steps_here.append)
    assert steps == steps_here != []


def search_of(document):
    file = read_cfd_file(document)
    return Search(file.notice, file.applications, "c", LATEST_REVISION, 2)
