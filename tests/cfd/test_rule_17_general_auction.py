"""Technologies x and y are under maxima. The bid of `a0` is too big to win, and makes the pot constrained."""

from tests.cfd.toy import Round, framework, hard, money, soft


def run(budget, **terms):
    return Round(budget, a0="100x9999", **terms)


def test_17_1_is_held_only_when_the_pot_is_exceeded():
    assert Round(1000, a1="10x10").paid == {"a1": 100}
    assert Round(999, a1="10x10").paid == {"a1": 10}


def test_17_2_a_strikes_out_a_bid_beyond_the_budget_and_closes_nothing():
    round_ = run(500, a1="10x51", a2="20x10")
    assert (round_.paid, round_.rules("a1")) == ({"a2": 20}, ["17.2(a)"])


def test_17_2_b_strikes_out_a_bid_beyond_a_hard_cap_only():
    assert run(5000, cap=hard(20), a1="10x21").rules("a1") == ["17.2(b)"]
    assert run(5000, cap=soft(20), a1="10x21").paid == {"a1": 10}


def test_17_2_c_strikes_out_a_bid_beyond_a_hard_maximum_only():
    round_ = run(5000, maxima={"x": hard(20)}, x1="10x21", x2="20x5")
    assert (round_.paid, round_.rules("x1")) == ({"x2": 20}, ["17.2(c)"])
    assert run(5000, maxima={"x": soft(20)}, x1="10x21").paid == {"x1": 10}


def test_17_3_ranks_by_price_whatever_the_year():
    assert run(250, a1="20x10", a2="15x10@2").paid == {"a2": 15}


def test_17_4_a_revalues_earlier_winners_against_a_maximum_in_pounds():
    assert run(5000, maxima={"x": money(400)}, x1="10x10", x2="20x10").paid == {"x1": 20, "x2": 20}
    assert run(5000, maxima={"x": money(399)}, x1="10x10", x2="20x10").paid == {"x1": 10}


def test_17_4_b_lifts_a_minimums_winners_and_counts_the_cost():
    bids = {"minima": {"m": hard(10)}, "m1": "10x10", "m2": "99x1", "a1": "20x10"}
    assert run(400, **bids).paid == {"m1": 20, "a1": 20}
    assert run(399, **bids).paid == {"m1": 10}


def test_17_4_b_a_minimums_price_lifts_nobody_else():
    assert run(500, minima={"m": hard(10)}, m1="30x10", m2="99x1", a1="20x10").paid == {"m1": 30, "a1": 20}


def test_17_4_b_caps_each_winner_at_its_administrative_strike_price():
    rules = framework()
    rules["administrative_strike_prices"]["b"] = {"2020/21": "15"}
    assert run(350, rules=rules, b1="10x10", a1="20x10").paid == {"b1": 15, "a1": 20}


def test_17_4_c_counts_a_minimums_winners_towards_the_cap():
    round_ = run(5000, cap=hard(19), minima={"m": hard(10)}, m1="10x10", m2="99x1", a1="20x10")
    assert round_.rules("a1") == ["17.4(e)(iii)(III)"]


def test_17_4_d_i_a_bid_under_a_maximum_lifts_the_general_price_but_no_other_maximums():
    round_ = run(5000, maxima={"x": hard(50), "y": hard(50)}, y1="5x10", a1="10x10", x1="15x10", x2="20x10")
    assert round_.paid == {"y1": 5, "a1": 20, "x1": 20, "x2": 20}


def test_17_4_d_ii_a_general_bid_does_not_lift_a_maximums_price():
    assert run(300, maxima={"x": hard(50)}, x1="10x10", a1="20x10").paid == {"x1": 10, "a1": 20}


def test_17_4_e_i_closes_a_hard_maximum_and_goes_on():
    round_ = run(5000, maxima={"x": hard(15)}, x1="10x10", x2="20x10 21x1", x3="22x1", a1="30x10")
    assert round_.paid == {"x1": 10, "a1": 30}
    assert round_.rules("x2") + round_.rules("x3") == ["17.4(e)(i)"] * 3


def test_17_4_e_ii_I_lets_one_bid_past_a_soft_maximum():
    bids = {"maxima": {"x": soft(15)}, "x1": "10x10", "x2": "20x10", "x3": "22x1", "a1": "30x10"}
    assert run(5000, **bids).paid == {"x1": 20, "x2": 20, "a1": 30}
    assert run(5000, cap=soft(20), **bids).closed_by("general") == "17.4(e)(ii)(I)"


def test_17_4_e_ii_II_lets_one_bid_past_a_soft_maximum_and_a_soft_cap():
    round_ = run(5000, cap=soft(16), maxima={"x": soft(15)}, x1="10x10", x2="20x10", a1="30x1")
    assert (round_.paid, round_.closed_by("general")) == ({"x1": 20, "x2": 20}, "17.4(e)(ii)(II)")


def test_17_4_e_ii_III_a_hard_cap_stops_a_soft_maximum():
    round_ = run(5000, cap=hard(16), maxima={"x": soft(15)}, x1="10x10", x2="20x10", a1="30x1")
    assert (round_.paid, round_.rules("x2")) == ({"x1": 10, "a1": 30}, ["17.4(e)(ii)(III)"])


def test_17_4_e_ii_IV_the_budget_stops_a_soft_maximum():
    round_ = run(399, maxima={"x": soft(15)}, x1="10x10", x2="20x10", a1="30x1")
    assert (round_.paid, round_.rules("x2")) == ({"x1": 10, "a1": 30}, ["17.4(e)(ii)(IV)"])


def test_17_4_e_iii_I_an_equalled_maximum_closes_and_so_does_an_equalled_cap():
    assert run(5000, maxima={"x": soft(10)}, x1="10x10", x2="20x1", a1="30x1").paid == {"x1": 10, "a1": 30}
    assert run(5000, cap=soft(10), a1="10x10", a2="20x1").paid == {"a1": 10}


def test_17_4_e_iii_II_lets_one_bid_past_a_soft_cap():
    round_ = run(5000, cap=soft(15), a1="10x10", a2="20x10", a3="30x1")
    assert (round_.paid, round_.rules("a2")) == ({"a1": 20, "a2": 20}, ["17.4(e)(iii)(II)"])


def test_17_4_e_iii_III_refuses_a_bid_beyond_a_hard_cap():
    round_ = run(5000, cap=hard(15), a1="10x10", a2="20x10", a3="30x1")
    assert (round_.paid, round_.rules("a2")) == ({"a1": 10}, ["17.4(e)(iii)(III)"])


def test_17_4_e_iii_IV_refuses_a_bid_beyond_the_budget_in_any_one_year():
    round_ = run((5000, 399, 5000), cap=soft(15), a1="10x10", a2="20x10")
    assert (round_.paid, round_.rules("a2")) == ({"a1": 10}, ["17.4(e)(iii)(IV)"])


def test_17_4_e_iv_tied_bids_that_all_fit_need_no_tiebreak():
    assert run(200, a1="10x9", a2="10x11").rules("a2") == ["17.4(e)(iii)(I)"]
    assert run(199, a1="10x9", a2="10x11").rules("a2") == ["19.5(b)"]


def test_17_4_e_v_drops_a_winners_other_bids():
    round_ = run(5000, a1="10x10 50x5")
    assert (round_.paid, round_.rules("a1")[1]) == ({"a1": 10}, "11.3")


def test_17_5_a_tries_a_flexible_bid_after_the_budget_but_not_after_a_maximum():
    assert run(399, maxima={"x": hard(20)}, x1="10x10", x2="20x10 21x5").paid == {"x1": 21, "x2": 21}
    assert run(399, maxima={"x": hard(19)}, x1="10x10", x2="20x10 21x5").paid == {"x1": 10}


def test_17_5_b_tries_a_flexible_bid_after_a_hard_cap():
    assert run(5000, cap=hard(19), a1="10x10", a2="20x10 21x5").paid == {"a1": 21, "a2": 21}


def test_17_7_closes_when_no_bid_remains():
    assert run(5000, a1="10x10").closed_by("general") == "17.7"
