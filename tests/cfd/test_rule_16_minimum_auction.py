"""Technology m is under the minimum. The bid of `a0` is too big to win, and makes the pot constrained."""

from tests.cfd.toy import Round, hard, money, soft

MINIMUM = "minimum"


def run(budget, minimum, **terms):
    return Round(budget, minima={"m": minimum}, a0="100x9999", **terms)


def test_16_1_no_minimum_auction_is_held_in_a_pot_that_fits():
    round_ = Round(5000, minima={"m": hard(5)}, m1="10x10", m2="20x10")
    assert round_.paid == {"m1": 100, "m2": 100}


def test_16_2_a_strikes_out_a_bid_beyond_the_budget_and_closes_nothing():
    round_ = run(500, hard(100), m1="10x51", m2="20x10")
    assert round_.rules("m1", MINIMUM) == ["16.2(a)"]
    assert round_.rules("m2") == ["16.4(d)(i)(I)"]


def test_16_2_b_strikes_out_a_bid_beyond_a_hard_cap_only():
    assert run(5000, hard(100), cap=hard(20), m1="10x21").rules("m1", MINIMUM) == ["16.2(b)"]
    assert run(5000, hard(100), cap=soft(20), m1="10x21").paid == {"m1": 10}


def test_16_2_c_strikes_out_a_bid_beyond_a_hard_minimum_only():
    assert run(5000, hard(20), m1="10x21").rules("m1", MINIMUM) == ["16.2(c)"]
    assert run(5000, soft(20), m1="10x21").rules("m1") == ["16.4(d)(iii)(I)"]


def test_16_3_ranks_by_price_whatever_the_year():
    assert run(250, hard(10), m1="20x10", m2="15x10@2").paid == {"m2": 15}


def test_16_4_a_revalues_earlier_winners_against_a_minimum_in_pounds():
    assert run(5000, money(400), m1="10x10", m2="20x10").rules("m2", MINIMUM) == ["16.4(d)(i)(I)"]
    assert run(5000, money(399), m1="10x10", m2="20x10").rules("m2", MINIMUM) == ["16.4(d)(ii)"]


def test_16_4_b_and_d_i_IV_revalues_earlier_winners_against_the_budget():
    assert run(400, hard(100), m1="10x10", m2="20x10").paid == {"m1": 20, "m2": 20}
    round_ = run(399, hard(100), m1="10x10", m2="20x10")
    assert round_.paid == {"m1": 10}
    assert round_.rules("m2", MINIMUM) == ["16.4(d)(i)(IV)"]


def test_16_4_c_and_d_i_III_sums_capacity_against_a_hard_cap():
    round_ = run(5000, hard(100), cap=hard(19), m1="10x10", m2="20x10")
    assert round_.paid == {"m1": 10}
    assert round_.rules("m2", MINIMUM) == ["16.4(d)(i)(III)"]


def test_16_4_d_i_I_closes_when_the_minimum_is_equalled():
    round_ = run(5000, soft(10), m1="10x10", m2="20x10")
    assert round_.closed_by(MINIMUM) == "16.4(d)(i)(I)"
    assert round_.rules("m2", MINIMUM) == []


def test_16_4_d_i_II_lets_one_bid_past_a_soft_cap():
    round_ = run(5000, hard(100), cap=soft(15), m1="10x10", m2="20x10", m3="30x1")
    assert round_.paid == {"m1": 20, "m2": 20}
    assert round_.closed_by(MINIMUM) == "16.4(d)(i)(II)"


def test_16_4_d_ii_tries_no_flexible_bid_after_a_hard_minimum():
    round_ = run(5000, hard(15), m1="10x10", m2="20x10 21x5")
    assert round_.rules("m2", MINIMUM) == ["16.4(d)(ii)"]


def test_16_4_d_iii_I_lets_one_bid_past_a_soft_minimum():
    round_ = run(500, soft(15), m1="10x10", m2="20x10", m3="30x1")
    assert round_.paid == {"m1": 20, "m2": 20}
    assert round_.closed_by(MINIMUM) == "16.4(d)(iii)(I)"


def test_16_4_d_iii_II_lets_one_bid_past_a_soft_minimum_and_a_soft_cap():
    round_ = run(5000, soft(15), cap=soft(16), m1="10x10", m2="20x10")
    assert round_.rules("m2") == ["16.4(d)(iii)(II)"]


def test_16_4_d_iii_III_a_hard_cap_stops_a_soft_minimum():
    round_ = run(5000, soft(15), cap=hard(16), m1="10x10", m2="20x10 21x1")
    assert round_.rules("m2", MINIMUM) == ["16.4(d)(iii)(III)"]


def test_16_4_d_iii_IV_the_budget_stops_a_soft_minimum():
    round_ = run(399, soft(15), m1="10x10", m2="20x10 21x1")
    assert round_.rules("m2", MINIMUM) == ["16.4(d)(iii)(IV)"]


def test_16_4_e_sends_a_tie_to_rule_19():
    assert run(130, hard(12), m1="10x7", m2="10x11").rules("m2") == ["19.7(b)"]


def test_16_4_f_drops_a_winners_other_bids():
    round_ = run(500, hard(100), m1="10x10 11x5")
    assert (round_.paid, round_.rules("m1")) == ({"m1": 10}, ["16.4(d)(i)(I)", "11.3"])


def test_16_5_tries_no_flexible_bid_at_or_above_a_rivals_price():
    round_ = run(399, hard(100), m1="10x10", m2="20x10 21x5", m3="21x1")
    assert round_.rules("m2", MINIMUM) == ["16.4(d)(i)(IV)"]
    assert round_.closed_by(MINIMUM) == "16.5"


def test_16_5_a_revalues_earlier_winners_at_the_flexible_bids_price():
    assert run(375, hard(100), m1="10x10", m2="20x10 25x5").paid == {"m1": 25, "m2": 25}
    assert run(374, hard(100), m1="10x10", m2="20x10 25x5").paid == {"m1": 10}


def test_16_5_b_i_I_closes_when_a_flexible_bid_equals_the_cap():
    round_ = run(5000, hard(100), cap=hard(15), m1="10x10", m2="20x10 21x5")
    assert round_.closed_by(MINIMUM) == "16.5(b)(i)(I)"


def test_16_5_b_i_II_lets_a_flexible_bid_past_a_soft_cap():
    round_ = run(399, hard(100), cap=soft(12), m1="10x10", m2="20x10 21x5")
    assert round_.rules("m2") == ["16.4(d)(i)(IV)", "16.5(b)(i)(II)"]


def test_16_5_b_i_III_and_d_go_on_to_the_next_flexible_bid():
    round_ = run(399, hard(100), m1="10x10", m2="20x10 21x9.5 22x5")
    assert round_.rules("m2") == ["16.4(d)(i)(IV)", "16.5(b)(i)(III)", "16.5(b)(i)(I)"]


def test_16_5_b_ii_I_lets_a_flexible_bid_past_a_soft_minimum():
    round_ = run((399, 5000, 5000), soft(21), m1="10x10", m2="20x10 21x12@2")
    assert round_.rules("m2") == ["16.4(d)(i)(IV)", "16.5(b)(ii)(I)"]


def test_16_5_b_ii_II_lets_a_flexible_bid_past_a_soft_minimum_and_a_soft_cap():
    round_ = run((399, 5000, 5000), soft(21), cap=soft(21), m1="10x10", m2="20x10 21x12@2")
    assert round_.rules("m2") == ["16.4(d)(i)(IV)", "16.5(b)(ii)(II)"]


def test_16_5_b_ii_III_refuses_a_flexible_bid_beyond_a_hard_minimum():
    round_ = run((399, 5000, 5000), hard(21), m1="10x10", m2="20x10 21x12@2")
    assert round_.rules("m2", MINIMUM) == ["16.4(d)(i)(IV)", "16.5(b)(ii)(III)"]


def test_16_5_c_a_flexible_winner_enters_no_later_auction():
    round_ = run(399, hard(100), m1="10x10", m2="20x10 21x5 22x1")
    assert round_.rules("m2")[1:] == ["16.5(b)(i)(I)", "11.3"]
    assert round_.rules("m2", "general") == []


def test_16_5_e_and_16_6_the_auction_goes_on_after_a_flexible_bid_wins():
    round_ = run(399, hard(100), m1="10x10", m2="20x10 21x5", m3="22x1")
    assert round_.paid == {"m1": 22, "m2": 22, "m3": 22}
    assert round_.closed_by(MINIMUM) == "16.6"


def test_16_7_a_loser_enters_the_general_auction():
    round_ = run(5000, hard(15), m1="10x10", m2="20x10")
    assert round_.rules("m2") == ["17.4(e)(iii)(I)"]


def test_16_7_a_filled_cap_closes_the_general_auction():
    round_ = run(5000, hard(10), cap=soft(10), m1="10x10", m2="20x10", a1="5x1")
    assert (round_.paid, round_.rules("a1")) == ({"m1": 10}, ["16.7"])


def test_16_8_and_15_2_each_minimum_has_its_auction_and_its_price_in_the_notices_order():
    bids = {"m1": "30x10", "m2": "90x10", "n1": "20x10", "n2": "90x10"}
    assert Round(500, minima={"m": hard(10), "n": hard(10)}, **bids).paid == {"m1": 30, "n1": 20}
    assert Round(300, minima={"m": hard(10), "n": hard(10)}, **bids).paid == {"m1": 30}
    assert Round(300, minima={"n": hard(10), "m": hard(10)}, **bids).paid == {"n1": 20}
