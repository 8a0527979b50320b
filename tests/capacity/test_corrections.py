"""Each departure from the rules that was mended: in a file, live, and in a log from before it."""

import json
from pathlib import Path

import pytest

import clearing
from app.api.digests import digest
from app.auction_types import LIFE_CYCLES
from app.capacity import views
from app.capacity.reports.published import published
from app.capacity.reports.what_if import compare_auction
from app.capacity.result_lines import capacity_report
from app.proofs.verify import verify
from app.reports.what_if.changes import Changes
from app.visibility.audience import AUCTIONEER, Viewer
from clearing.capacity.award_class import PRE_REFURBISHMENT, REFURBISHING
from clearing.documents import read, write
from clock.capacity.auction_file import clear_capacity_file, read_capacity_file
from clock.capacity.entry import AmendEntry
from clock.capacity.restart import Restart
from settlement.register.awards import from_auction
from tests.support.files import PARAMETERS, UNITS, capacity_file
from tests.support.logs import Log
from tests.support.play import Play, refusal_of

T1 = PARAMETERS | {"agreements": {"auction": "T-1", "delivery_year": "2026/27"}}
T4 = {"auction": "T-4", "delivery_year": "2027/28", "base_winter": "2022/23"}
ALDER = Viewer("bidder", "Alder")


def fault(name):
    return json.loads((Path(__file__).with_name("faults") / f"{name}.json").read_text())


def cleared(file):
    return clear_capacity_file(read_capacity_file(file))


def finished(play):
    play.play_out()
    play.act("release-provisional")
    play.act("finalise")
    return play.life


def changed_by_corrections(play):
    found = verify(LIFE_CYCLES, Log(play.steps).lines())
    assert found.failure is None
    return [each["name"] for each in write(found)["rules"]["later_corrections"] if each["would_change"]]


def test_the_t3_auction_clears_as_published():
    for file in (fault("t3"), fault("t3") | {"parameters": "t3-2022-23"}):
        result = write(cleared(file))
        assert (result["price"], result["mw"]) == ("6.44", "45058.832")


def test_a_t3_price_needs_its_base_winter():
    terms = {"auction": "T-3", "delivery_year": "2022/23"}
    refusal = refusal_of(read_capacity_file, capacity_file(parameters=PARAMETERS | {"agreements": terms}))
    assert "a T-3 price is indexed" in refusal.detail


def test_a_t1_file_awards_one_year_and_says_so():
    file = read_capacity_file(fault("t1-long-term"))
    result = clear_capacity_file(file)
    assert [award.years for award in result.awards] == [1]
    assert result.notes == (
        "The term in a T-1 auction is one year, so a longer one is taken as one year for A.",
    )
    assert f"Note: {result.notes[0]}" in capacity_report(result, every_row=False)
    assert clearing.clear_capacity(file.parameters, [clearing.Offer(file.units[0])]).awards[0].years == 1


def test_a_term_that_a_t1_auction_cuts_does_not_rank_a_bid_lower():
    units = [
        {"cmu_id": "BASE", "company": "B", "mw": "1000", "price_maker": True},
        {"cmu_id": "LONG", "company": "L", "mw": "200", "price_maker": True, "years": 15, "lottery": 1},
        {"cmu_id": "SHORT", "company": "S", "mw": "200", "price_maker": True, "lottery": 2},
    ]
    bids = [{"cmu_id": key, "price": "50"} for key in ("LONG", "SHORT")]
    winners = [
        cleared(capacity_file(parameters=each, units=units, exit_bids=bids)).awards[1].cmu_id
        for each in (PARAMETERS, T1)
    ]
    assert winners == ["SHORT", "LONG"]


@pytest.mark.parametrize(("revision", "years", "changed"), [(None, 1, []), (1, 15, ["t1_term_is_one_year"])])
def test_a_live_t1_auction_keeps_the_rule_that_it_began_under(revision, years, changed):
    play = Play(capacity_file(parameters=T1), revision=revision)
    own = views.units(ALDER, play.life).units[0]
    assert (own.years, own.current.years, own.years_sought) == (years, years, 15)
    assert len(views.overview(AUCTIONEER, play.life, play.now).warnings) == (years == 1)
    play.step().change({"cmu_id": "B1", "exit_price": "60"}, {"cmu_id": "B2", "exit_price": "61"})
    life = finished(play)
    assert (life.result.awards[0].years, from_auction(life, play.now).awards[0].years) == (years, years)
    assert compare_auction(life, Changes(clearing_rule="net_welfare")).winners == ()
    assert changed_by_corrections(play) == changed


def test_the_term_that_was_asked_for_returns_if_the_auction_was_not_a_t1_after_all():
    play = Play(capacity_file(parameters=T1))
    play.act("amend-entry", parameters={"agreements": T4})
    assert play.life.offer("A1").cmu.years == 15


def test_in_a_t1_auction_only_a_switch_of_state_is_an_amendment():
    play = Play(capacity_file(parameters=T1)).step()
    assert play.amend("A1", ("50", 3)).bids[0].amendments == ()
    assert len(play.amend("A3", ("60", 2), ("50", 1, True)).bids[0].amendments) == 1
    assert refusal_of(play.amend, "B1", ("50", 1)).code == "invalid_amendment"


def test_an_amendment_at_zero_is_the_same_as_none():
    file = fault("zero-amendment")
    assert cleared(file) == cleared(file | {"amendments": []})
    play = Play().step()
    assert [each.price_pence for each in play.amend("A1", ("70", 3), ("0", 1)).bids[0].amendments] == [7000]
    assert play.bid("A1", "60").bids[0].exit_price_pence == 6000


def test_an_older_auction_keeps_its_amendment_at_zero():
    play = Play(revision=2).step()
    play.amend("A1", ("0", 1))
    assert refusal_of(play.bid, "A1", "60").code == "exit_not_below_amendment"
    assert changed_by_corrections(play) == ["zero_amendment_is_none"]


@pytest.mark.parametrize("revision", [1, None])
def test_a_cmu_that_won_before_refurbishment_is_published_in_its_own_class(revision):
    file = fault("pre-refurbishment-class")
    offline = cleared(file).awards[1]
    assert (offline.capacity_kw, offline.years, offline.category) == (150_000, 1, PRE_REFURBISHMENT)
    play = Play(capacity_file(parameters=file["parameters"], units=file["units"]), revision=revision).step()
    play.amend("R", ("73", 1, True))
    life = finished(play)
    results = published(life)
    assert (results.awards[1].capacity_kw, results.awards[1].category) == (150_000, PRE_REFURBISHMENT)
    assert [group.name for group in results.by_category] == ["Not stated", PRE_REFURBISHMENT]
    assert views.results(ALDER, life).awards[1] == offline
    entered = from_auction(life, play.now).awards[1]
    assert (entered.category, entered.pre_refurbishment_kw) == (PRE_REFURBISHMENT, None)


@pytest.mark.parametrize(
    ("changes", "switch_price", "category"),
    [
        ({}, "70.01", PRE_REFURBISHMENT),
        ({}, "70", REFURBISHING),
        ({"pre_refurbishment": None}, None, REFURBISHING),
        ({"pre_refurbishment": None, "price_maker": False}, None, PRE_REFURBISHMENT),
    ],
)
def test_the_class_is_that_of_the_state_in_force_at_the_clearing_price(changes, switch_price, category):
    file = fault("pre-refurbishment-class")
    file["units"][1] |= changes
    file["amendments"] = [file["amendments"][0] | {"price": switch_price}] if switch_price else []
    result = cleared(file)
    assert (result.price_pence, result.awards[1].category) == (7000, category)


def test_results_give_dsr_its_de_rated_capacity_too():
    dsr = {"cmu_id": "D", "company": "Alder", "mw": "5", "de_rated_mw": "7.902", "price_maker": True}
    file = capacity_file(parameters=PARAMETERS | {"agreements": T4}, units=[*UNITS[:3], dsr])
    life = finished(play := Play(file))
    for awards in (
        cleared(file).awards,
        views.results(ALDER, life).awards,
        published(life).awards,
        from_auction(life, play.now).awards,
    ):
        assert [(each.capacity_kw, each.de_rated_kw) for each in awards[2:]] == [
            (180_000, None),
            (5000, 7902),
        ]
    assert any("7.902 MW" in line for line in capacity_report(cleared(file), every_row=False))


def test_an_action_with_none_of_the_later_keys_has_the_digest_that_its_retry_across_an_upgrade_needs():
    amendment = read(AmendEntry, {"reason": "R", "parameters": {"agreements": T1["agreements"]}})
    assert [digest(each)[:16] for each in (Restart("R"), amendment)] == [
        "accde56e6e1154e3",
        "39a18a16fc5ba57f",
    ]
