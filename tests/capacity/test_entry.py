"""Groups, corrections and disqualification, by the rules alone."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.auction_types import LIFE_CYCLES
from app.capacity.mock_script import scripted
from app.capacity.robots import exit_prices_pence
from app.proofs.verify import verify
from bidding.capacity.book import BidChange
from clearing.capacity.clear import clear_capacity
from clearing.capacity.offer import Offer
from clearing.company_names import CompanyNames
from clock.capacity import events
from clock.capacity.auction_file import read_capacity_file
from clock.capacity.bids import PlaceBids
from clock.capacity.entry import ReviewEntry, shortfall
from tests.support.files import UNITS, capacity_file
from tests.support.logs import OPERATOR, Log, bundle_lines
from tests.support.play import Play, refusal_of

WOOD = {"name": "Wood", "companies": ["Alder", "Birch"]}
D1 = {"cmu_id": "D1", "company": "Damson", "mw": "10", "price_maker": True}


def grouped():
    return Play(capacity_file(groups=[WOOD]))


def told(happened):
    notices = (each for each in happened if isinstance(each, events.EntryChanged))
    return {each.company: (each.bidder, each.added, each.corrected, each.removed) for each in notices}


@pytest.mark.parametrize(
    ("groups", "code"),
    [
        ([WOOD, {"name": "Other", "companies": ["Birch"]}], "company_in_two_groups"),
        ([{"name": "Wood", "companies": ["Alder", "Alder"]}], "company_in_two_groups"),
        ([{"name": "Wood", "companies": ["Alder", "Elm"]}], "unknown_company"),
        ([WOOD, {"name": "Outer", "companies": ["Wood"]}], "unknown_company"),
        ([WOOD, {"name": "Wood", "companies": ["Cedar"]}], "duplicate_group"),
        ([WOOD | {"name": "Cedar"}], "group_named_as_company"),
        ([WOOD | {"name": "Alder"}], "group_named_as_company"),
        ([WOOD | {"companies": []}], "invalid_value"),
    ],
)
def test_a_bad_group_is_refused_in_a_file_and_in_an_amendment(groups, code):
    assert refusal_of(read_capacity_file, capacity_file(groups=groups)).code == code
    assert refusal_of(Play().act, "amend-entry", groups=groups, units=[D1]).code == code


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({}, "nothing_to_amend"),
        ({"units": [UNITS[0]], "groups": [WOOD], "parameters": {"decrement": "5"}}, "nothing_to_amend"),
        ({"units": [D1, D1]}, "duplicate_cmu"),
        ({"units": [UNITS[0]], "remove": ["A1"]}, "duplicate_cmu"),
        ({"remove": ["Z9"]}, "unknown_cmu"),
        ({"remove": [unit["cmu_id"] for unit in UNITS]}, "invalid_value"),
        ({"units": [D1 | {"lottery": 1}]}, "lottery_in_live_file"),
        ({"units": [D1 | {"company": "Wood"}]}, "group_named_as_company"),
        ({"remove": ["C1"], "groups": [WOOD | {"name": "Cedar"}]}, "group_named_as_company"),
        ({"parameters": {"price_cap": "80"}}, "invalid_demand_curve"),
    ],
)
def test_a_bad_amendment_is_refused(changes, code):
    assert refusal_of(grouped().act, "amend-entry", **changes).code == code


def test_each_party_is_told_of_its_own_changes_alone():
    play = grouped()
    moved, corrected = UNITS[3] | {"company": "Cedar"}, UNITS[1] | {"price_maker": True}
    assert told(play.act("amend-entry", units=[moved, corrected, D1], remove=["B2"])) == {
        "Alder": ("Wood", (), ("A2",), ()),
        "Birch": ("Birch", (), (), ("B1", "B2")),
        "Cedar": ("Cedar", ("B1",), (), ()),
        "Damson": ("Damson", ("D1",), (), ()),
        "Wood": ("Wood", (), ("A2",), ("B1", "B2")),
    }
    assert play.life.entrants.group_of == {"Alder": "Wood"}
    assert told(play.act("amend-entry", groups=[])) == {
        "Alder": ("Alder", (), (), ()),
        "Wood": ("Wood", (), (), ("A1", "A2", "A3")),
    }


@pytest.mark.parametrize(("decrement", "rounds"), [("2.50", 30), ("25", 3)])
def test_new_parameters_give_new_rounds_and_outlast_a_restart(decrement, rounds):
    play = Play()
    opens_at = play.life.window.opens_at
    play.act("amend-entry", parameters={"decrement": decrement})
    [announced] = play.life.announcements
    assert (len(play.life.windows), play.life.window.opens_at) == (rounds, opens_at)
    assert announced.floor_pence == 7500 - 7500 // rounds
    play.step()
    play.act("suspend")
    play.act("restart")
    assert play.life.parameters.last_round == rounds
    assert "Round 1 has opened" in refusal_of(play.act, "amend-entry", groups=[WOOD]).detail


def test_a_correction_takes_back_a_confirmation():
    play = grouped()
    assert refusal_of(play.do, ReviewEntry("Alder", None, None)).code == "company_in_group"
    assert refusal_of(play.do, ReviewEntry("Wood", ("C1",), None)).code == "not_your_cmu"
    play.do(ReviewEntry("Wood", None, None, 0))
    play.do(ReviewEntry("Wood", ("A2",), "It has a memorandum."))
    play.act("amend-entry", units=[UNITS[1] | {"price_maker": True}])
    assert dict(play.life.reviews.items()) == dict.fromkeys(("A1", "A3", "B1", "B2"))
    assert refusal_of(play.do, ReviewEntry("Wood", None, None, 0)).code == "stale_edit"
    assert refusal_of(play.step().do, ReviewEntry("Wood", None, None)).code == "entry_closed"


@pytest.mark.parametrize(
    ("whom", "left", "also_told"),
    [
        ({"company": "Wood"}, ["C1"], ["Alder", "Birch"]),
        ({"company": "Birch"}, ["A1", "A2", "A3", "C1"], ["Wood"]),
        ({"cmu_id": "B1"}, ["A1", "A2", "A3", "B2", "C1"], ["Wood"]),
    ],
)
def test_5_5_5_a_group_a_company_or_one_cmu_is_withdrawn(whom, left, also_told):
    play = grouped()
    play.act("amend-entry", units=[UNITS[0] | {"years": 3}], parameters={"excess_rounding_mw": "10"})
    play.do(ReviewEntry("Wood", None, None))
    assert list(told(play.step().act("disqualify", **whom))) == also_told
    assert [offer.cmu.cmu_id for offer in play.life.book.offers()] == left
    assert refusal_of(play.do, PlaceBids("Wood", (BidChange("B1", 7400),))).code == "disqualified"
    assert refusal_of(play.act, "disqualify", **whom).code == "action_not_possible"
    play.play_out()
    assert verify(LIFE_CYCLES, bundle_lines(Log(play.steps).entries, OPERATOR)).failure is None


def test_an_amendment_cannot_undo_a_disqualification():
    play = Play()
    play.act("disqualify", cmu_id="B1")
    play.act("amend-entry", remove=["B1"])
    play.act("amend-entry", units=[UNITS[3]])
    play.act("disqualify", company="Cedar")
    play.act("amend-entry", units=[UNITS[5] | {"company": "CEDAR LIMITED"}])
    assert [offer.cmu.cmu_id for offer in play.life.book.offers()] == ["A1", "A2", "A3", "B2"]


def test_5_7_2_the_warning_comes_only_below_the_demand_at_the_cap():
    play = Play()
    play.act("amend-entry", remove=["A2", "A3"])
    assert shortfall(play.life) is None
    play.act("amend-entry", units=[UNITS[5] | {"mw": "199.999"}])
    assert "999.999 MW has entered, which is less than the 1,000.000 MW" in shortfall(play.life)


@settings(max_examples=150)
@given(st.integers(1, 15), st.sets(st.sampled_from(["Alder", "Birch", "Cedar"])), st.data())
def test_a_scripted_mock_clears_in_its_round_whatever_people_bid(number, robots, data):
    file = scripted(replace(read_capacity_file(capacity_file()), robots=tuple(robots)), number)

    def offer(cmu):
        if cmu.company not in file.robots:
            return Offer(cmu, data.draw(st.none() | st.integers(0, 7500 if cmu.price_maker else 2500)))
        prices = exit_prices_pence(file.parameters, cmu, number)
        return Offer(cmu, data.draw(st.sampled_from(prices)) if prices else None)

    result = clear_capacity(file.parameters, [offer(cmu) for cmu in file.units], "seed")
    assert (result.cleared, result.round) == (True, number)


@pytest.mark.parametrize(
    ("known", "new", "is_near"),
    [
        ("Gridbeyond", "GRIDBEYOND LIMITED", True),
        ("Alder Power Ltd.", "Alder Power Limited", True),
        ("The Ash & Elm Co Ltd", "Ash and Elm", True),
        ("Ørsted Énergie", "ørsted energie P.L.C.", True),
        ("Alder 1 Limited", "Alder 2 Limited", False),
        ("Alder Limited", "Alder Limited", False),
        ("Limited", "Ltd", False),
    ],
)
def test_names_that_may_be_one_companys(known, new, is_near):
    assert CompanyNames([known]).near(new) == (known if is_near else None)
