import pytest

from bidding.cfd.auction_file import read_cfd_file
from clearing.cfd.schedule_2_valuation import Valuer
from clearing.refusal import Refusal
from tests.cfd.toy import HOURS, Round, document, framework, hard

RULES = framework("2014")
EXAMPLE_1_29 = "100.15x60 100.151x50 100.152x40 105x60@2 105.001x50@2"


def run(budget, rules=RULES, **terms):
    return Round(budget, rules=rules, **terms)


def with_strike_prices(**prices):
    rules = framework("2014")
    for technology, price in prices.items():
        rules["administrative_strike_prices"][technology] = {"2020/21": price, "2021/22": price}
    return rules


def test_1_9_a_pot_that_fits_pays_administrative_strike_prices():
    assert run(1000, a1="10x10").paid == {"a1": 100}


def test_1_16_and_1_18_value_from_the_target_date_and_a_final_phase_in_the_last_year_in_full():
    file = document(1, rules=framework("2014", phased_technologies=["a"]), a1="100x1")
    file["applications"][0] |= {
        "phases": [
            {"mw": 365, "window_start": "2020-04-01", "commissioning_date": "2021-03-22"},
            {"mw": 100, "window_start": "2023-03-01"},
        ],
        "bids": [],
    }
    file = read_cfd_file(file)
    mw_years = [10, 365, 465]
    impact_pence = Valuer(file.framework).value_application(file.applications[0])
    assert list(impact_pence.values()) == [amount * 100 * HOURS * 100 for amount in mw_years]


@pytest.mark.parametrize(
    ("budget", "wanted"),
    [
        ((6009, 6009, 6009), (1, "100.15")),
        ((6008, 6008, 6008), (2, "100.151")),
        ((5000, 7000, 7000), (3, "100.152")),
        ((4000, 7000, 7000), (4, "105")),
        ((4000, 6000, 6000), (5, "105.001")),
    ],
)
def test_1_29_the_example_bids_are_tried_in_order_of_preference(budget, wanted):
    round_ = run(budget, with_strike_prices(a="120"), a1=EXAMPLE_1_29)
    winner = next(bid for bid in round_.result.bids if bid.outcome == "successful")
    assert (winner.number, str(round_.paid["a1"])) == wanted


@pytest.mark.parametrize(
    ("bids", "code", "rule"),
    [
        ("10x9 11x8 12x7 13x6", "too_many_bids_in_year", "Guidance 1.26"),
        (" ".join(f"{n}x{n}" for n in range(1, 12)), "too_many_bids", "Guidance 1.26"),
        ("10x9 10x8@2", "repeated_price", "Guidance 1.27"),
        ("10x9 10.001x8@2", "lowest_bid_not_whole_pence", "Guidance 1.28"),
    ],
)
def test_1_26_to_1_28_bid_limits(bids, code, rule):
    with pytest.raises(Refusal) as caught:
        run(100, a1=bids)
    assert (caught.value.code, caught.value.rule) == (code, rule)


def test_figure_6_each_year_has_its_price_and_a_rejection_closes_only_that_year():
    # The caption gives the year's price, the two caps and the fate of F and H. The rest is made up to fit.
    round_ = run(
        (1100, 9000, 9000),
        with_strike_prices(a="90", b="110", x="150"),
        aA="80x10@2",
        xB="85x10",
        bE="105x10@2",
        xF="112x10",
        xG="119x10@2",
        xH="125x0.1",
    )
    assert round_.paid == {"aA": 90, "xB": 85, "bE": 110, "xG": 119}
    assert round_.rules("xF") + round_.rules("xH") == ["1.45", "1.41"]


def test_1_40_revalues_only_the_winners_of_the_same_year():
    assert run(300, a1="10x10", a2="20x10@2").paid == {"a1": 10, "a2": 20}
    assert run(399, a1="10x10", a2="20x10").paid == {"a1": 10}


def test_1_41_a_bid_too_big_by_itself_closes_its_year():
    assert run(300, a1="10x31", a2="20x1", a3="30x1@2").paid == {"a3": 30}


def test_1_44_a_winners_other_bids_are_removed():
    assert run(300, a1="10x10 20x10@2").rules("a1") == ["1.42", "1.44"]


def test_1_46_to_1_49_a_flexible_bid_that_is_next_can_win_and_the_year_then_closes():
    round_ = run(300, a1="10x40 11x30 12x10", a2="13x1")
    assert (round_.paid, round_.rules("a1")) == ({"a1": 12}, ["1.45", "1.48", "1.47"])


@pytest.mark.parametrize("rival", ["11x1@2", "12x1@2"])
def test_1_50_a_flexible_bid_that_is_behind_or_tied_is_not_considered(rival):
    assert list(run(300, a1="10x40 12x10", a2=rival).paid) == ["a2"]


def test_1_51_a_flexible_bid_for_another_year_waits_its_turn():
    assert run(300, a1="10x40 11x5 12x10@2", a2="10.5x1@2").paid == {"a1": 12, "a2": 12}


def test_1_52_a_tie_goes_to_the_best_combination_and_closes_the_losers_years():
    round_ = run(100, a1="10x7", a2="10x5@2", a3="10x4@2", b1="10.1x0.1", b2="10.2x0.1@2")
    assert set(round_.paid) == {"a2", "a3", "b2"}


def test_1_53_a_tie_under_a_minimum_goes_to_what_best_fills_the_minimum():
    rules = framework("2014")
    rules["load_factors"]["n"] = dict.fromkeys(rules["days"], "0.5")
    round_ = run(110, rules, minima={"mn": hard(10)}, m1="10x8", n1="10x9")
    assert (list(round_.paid), round_.rules("n1")) == (["n1"], ["1.53"])


def test_1_54_equal_combinations_go_to_the_lottery():
    round_ = run(100, a1="10x7", a2="10x7")
    assert (len(round_.paid), round_.rules("a1")) == (1, ["1.54"])


def test_1_59_and_1_60_a_minimum_that_is_not_exceeded_bids_but_wins_at_its_strike_price():
    round_ = run(1100, minima={"m": hard(10)}, m1="10x10", a1="10x10")
    assert round_.paid == {"m1": 100, "a1": 10}
    assert round_.result.pots[0].need.invited == ("a1", "m1")


def test_1_61_to_1_65_a_minimums_winners_get_the_higher_price_of_their_own_year():
    round_ = run(1000, minima={"m": hard(10)}, m1="10x4", m2="30x4@2", m3="31x4", a1="20x4@2")
    assert round_.paid == {"m1": 31, "m2": 30, "m3": 31, "a1": 20}
    assert round_.closed_by("minimum") == "1.62"


def test_a_maximum_is_refused_because_the_guidance_has_no_rules_for_one():
    with pytest.raises(Refusal) as caught:
        run(100, maxima={"x": hard(1)})
    assert caught.value.code == "not_in_rule_set"
