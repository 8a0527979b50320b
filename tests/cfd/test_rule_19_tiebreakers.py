import pytest

from clearing.cfd.tiebreak import effort
from clearing.lottery import lottery_number
from clearing.refusal import Refusal
from tests.cfd.toy import Round, hard, soft


def run(budget, **terms):
    return Round(budget, a0="100x9999", **terms)


def drawn_first(seed, *names):
    return min(names, key=lambda name: lottery_number(seed, name))


def test_19_1_takes_every_soft_constraint_as_hard():
    assert run(5000, cap=soft(10), a1="10x6", a2="10x7").paid == {"a2": 10}
    assert run(5000, maxima={"x": soft(10)}, x1="10x6", x2="10x7").paid == {"x2": 10}
    assert run(5000, minima={"m": soft(10)}, m1="10x6", m2="10x7").rules("m1", "minimum") == ["19.2(b)"]


def test_19_2_a_refuses_a_bid_that_exceeds_the_maximum_by_itself():
    round_ = run(5000, maxima={"x": hard(10)}, x0="5x4", x1="10x7", x2="10x2")
    assert (round_.paid, round_.rules("x1")) == ({"x0": 10, "x2": 10}, ["19.2(a)"])


def test_19_2_b_takes_the_best_combination_and_not_the_biggest_bid():
    round_ = run(5000, maxima={"x": hard(10)}, x1="10x7", x2="10x5", x3="10x4", a1="10x1")
    assert (round_.paid, round_.rules("x1")) == ({"x2": 10, "x3": 10, "a1": 10}, ["19.2(b)"])


def test_19_3_closes_the_minimum_auction():
    round_ = run(5000, minima={"m": hard(10)}, m1="10x6", m2="10x7", m3="11x1")
    assert (round_.closed_by("minimum"), round_.rules("m3", "minimum")) == ("19.3", [])


def test_19_4_a_closes_the_maximum_and_goes_on_unless_the_cap_is_equalled():
    round_ = run(5000, maxima={"x": hard(10)}, x1="10x6", x2="10x7", x3="11x1", a1="12x1")
    assert (round_.paid, round_.rules("x3")) == ({"x2": 10, "a1": 12}, ["19.4(a)"])


def test_19_4_b_closes_the_maximum_only_auction():
    assert Round(5000, maxima={"x": hard(10)}, x1="10x6", x2="10x7", x3="11x1").rules("x3") == ["19.4(b)"]


def test_19_5_a_refuses_a_bid_that_exceeds_the_budget_by_itself():
    round_ = run(100, a1="5x4", a2="10x7", a3="10x2")
    assert (round_.paid, round_.rules("a2")) == ({"a1": 10, "a3": 10}, ["19.5(a)"])


def test_19_5_b_fills_the_final_year_and_keeps_within_the_others():
    bids = {"a1": "10x7@2", "a2": "10x5", "a3": "10x4"}
    assert set(run(100, **bids).paid) == {"a2", "a3"}
    assert set(run((89, 100, 100), **bids).paid) == {"a1"}


def test_19_5_b_counts_what_a_winner_adds_to_earlier_winners():
    # x2 costs 50 and lifts x1 by 50. a2 costs 90 and lifts nobody.
    round_ = run(155, maxima={"x": hard(99)}, x1="5x10", x2="10x5", a2="10x9")
    assert round_.paid == {"x1": 10, "x2": 10}


def test_19_5_c_draws_lots_between_equal_combinations():
    winners = set()
    for seed in "abcdef":
        round_ = run(100, seed=seed, a1="10x7", a2="10x7")
        assert list(round_.paid) == [drawn_first(seed, "a1", "a2")]
        assert round_.result.lottery_decided
        assert round_.rules("a1") == ["19.5(c)"]
        winners |= set(round_.paid)
    assert winners == {"a1", "a2"}
    assert not run(100, a1="10x7", a2="10x8").result.lottery_decided


def test_19_6_goes_on_if_every_losers_next_flexible_bid_succeeds():
    round_ = run(150, a1="10x9", a2="10x8 11x1", a3="10x8 12x1", b1="11.5x0.25", b2="13x0.25")
    assert round_.paid == dict.fromkeys(("a1", "a2", "a3", "b1", "b2"), 13)


@pytest.mark.parametrize("third", ["10x8", "10x8 12x7"])
def test_19_6_closes_if_any_loser_has_no_flexible_bid_that_succeeds(third):
    round_ = run(150, a1="10x9", a2="10x8 11x1", a3=third)
    assert (round_.paid, round_.closed_by("general")) == ({"a1": 10}, "19.6")


def test_19_6_closes_when_the_winners_equal_the_cap():
    assert run(5000, cap=soft(9), a1="10x9", a2="10x8 11x1").paid == {"a1": 10}


def test_19_6_applies_in_a_minimum_auction():
    round_ = run(150, minima={"m": hard(99)}, m1="10x9", m2="10x8 12x1", m3="11x1")
    assert round_.paid == {"m1": 12, "m2": 12, "m3": 12}
    assert round_.rules("m3", "minimum") == ["17.6(b)", "17.6(f)"]


def test_19_7_a_and_b_take_the_best_combination_within_both():
    round_ = run(140, maxima={"x": hard(10)}, x0="5x2", x1="10x9", x2="10x8", x3="10x6", a1="10x6")
    assert set(round_.paid) == {"x0", "x3", "a1"}
    assert round_.rules("x1") + round_.rules("x2") == ["19.7(a)", "19.7(b)"]


def test_19_7_c_draws_lots_between_equal_combinations():
    round_ = run(100, maxima={"x": hard(10)}, x1="10x7", x2="10x7")
    assert (list(round_.paid), round_.rules("x1")) == ([drawn_first("seed", "x1", "x2")], ["19.7(c)"])


def test_19_7_d_removes_the_losers_under_the_maximum_with_their_flexible_bids():
    round_ = run(100, maxima={"x": hard(10)}, x1="10x7", x2="10x6 11x1", a1="12x1")
    assert (round_.paid, round_.rules("x2")[1]) == ({"x1": 10, "a1": 12}, "19.7(d)")


def test_19_7_d_i_closes_the_minimum_auction():
    assert run(100, minima={"m": hard(10)}, m1="10x7", m2="10x6").closed_by("minimum") == "19.7(d)(i)"


def test_19_7_e_i_goes_on_if_the_other_losers_flexible_bids_succeed():
    round_ = run(100, maxima={"x": hard(10)}, x1="10x7", x2="10x6", a1="10x5 11x1", b1="12x1")
    assert round_.paid == {"x1": 10, "a1": 12, "b1": 12}


def test_19_7_e_ii_closes_if_they_do_not():
    round_ = run(100, maxima={"x": hard(10)}, x1="10x7", x2="10x6", a1="10x5 11x4", b1="12x1")
    assert (round_.paid, round_.closed_by("general")) == ({"x1": 10}, "19.7(e)")


def test_sixty_tied_bids_fill_the_budget_to_the_last_step_of_capacity():
    bids = {f"a{n}": f"100x{(501 + n * n * 37 % 4400) / 100:.2f}" for n in range(60)}
    assert Round(77_777, **bids).result.capacity_kw == 777_770


def test_a_search_that_reaches_its_limit_gives_no_result(monkeypatch):
    monkeypatch.setattr(effort, "MOST_STEPS", 10)
    with pytest.raises(Refusal) as caught:
        run(100, a1="10x7", a2="10x5", a3="10x4")
    assert (caught.value.code, caught.value.rule) == ("tiebreak_too_large", "Rule 19.5")
