"""In each round `a1` wins 10 MW at £10, and then the 100 MW of `a2` or `x2` at £20 do not fit the budget."""

from tests.cfd.toy import Round, hard, soft

ONLY_THE_FIRST = {"a1": 10}


def run(**terms):
    return Round(2100, a1="10x10", **terms)


def test_17_6_a_considers_only_the_next_flexible_bid():
    assert run(a2="20x100 30x65 31x1").paid == ONLY_THE_FIRST


def test_17_6_a_passes_over_a_flexible_bid_that_was_struck_out():
    assert run(a2="20x100 30x99 31x1").paid == {"a1": 31, "a2": 31}


def test_17_6_b_holds_a_bid_that_fits_and_closes_a_maximum_that_it_equals():
    round_ = run(maxima={"x": soft(5)}, a2="20x100 30x5", x1="21x5", x3="22x1")
    assert round_.paid == {"a1": 30, "a2": 30, "x1": 21}
    assert round_.rules("x1") + round_.rules("x3") == ["17.6(b)"] * 2


def test_17_6_c_fails_when_an_interleaving_bid_equals_the_cap():
    round_ = run(cap=soft(20), a2="20x100 30x5", b1="21x1", b2="22x9")
    assert round_.paid == ONLY_THE_FIRST
    assert round_.rules("b1") + round_.rules("b2") == ["17.6(c)"] * 2


def test_17_6_d_i_removes_a_bid_beyond_a_hard_maximum_and_goes_on():
    round_ = run(maxima={"x": hard(5)}, a2="20x100 30x5", x1="21x3", x3="22x3", x4="23x1")
    assert round_.paid == {"a1": 30, "a2": 30, "x1": 21}
    assert round_.rules("x3") + round_.rules("x4") == ["17.6(d)(i)"] * 2


def test_17_6_d_i_can_remove_the_awaited_bid_too():
    round_ = run(maxima={"x": hard(100)}, x2="20x100 30x1", x1="21x50", x3="22x51")
    assert round_.paid == ONLY_THE_FIRST


def test_17_6_d_ii_I_holds_a_bid_beyond_a_soft_maximum_unless_it_equals_the_cap():
    bids = {"maxima": {"x": soft(5)}, "a2": "20x100 30x5", "x1": "21x10", "x3": "22x1"}
    assert run(**bids).paid == {"a1": 30, "a2": 30, "x1": 21}
    round_ = run(cap=soft(20), **bids)
    assert (round_.paid, round_.rules("x1")) == ({"a1": 30, "a2": 30}, ["17.6(d)(ii)(I)"])


def test_17_6_d_ii_II_removes_a_bid_beyond_a_soft_maximum_and_the_cap():
    round_ = run(cap=soft(19), maxima={"x": soft(5)}, a2="20x100 30x5", x1="21x10")
    assert (round_.paid, round_.rules("x1")) == ({"a1": 30, "a2": 30}, ["17.6(d)(ii)(II)"])


def test_17_6_e_fails_when_an_interleaving_bid_breaks_the_budget_or_even_a_soft_cap():
    for round_ in (
        run(a2="20x100 30x5", b1="21x1", b2="22x90"),
        run(cap=soft(20), a2="20x100 30x5", b1="21x1", b2="22x10"),
    ):
        assert round_.paid == ONLY_THE_FIRST
        assert round_.rules("b1") + round_.rules("b2") == ["17.6(e)"] * 2


def test_17_6_f_confirms_the_interleaving_bids_and_drops_their_other_bids():
    round_ = run(a2="20x100 30x5", b1="21x5 22x4")
    assert round_.paid == {"a1": 30, "a2": 30, "b1": 30}
    assert round_.rules("b1") == ["17.6(b)", "11.3"]
    assert "17.6(f)" in round_.rules("b1", "general")


def test_17_6_g_takes_the_flexible_bid_together_with_those_at_its_price():
    assert run(cap=soft(20), a2="20x100 30x5", b1="30x5").paid == {"a1": 30, "a2": 30, "b1": 30}
    round_ = run(cap=soft(20), a2="20x100 30x5", b1="30x6")
    assert (round_.paid, round_.rules("b1")) == (ONLY_THE_FIRST, ["17.6(g)"])
    assert run(a2="20x100 30x5", b1="30x56").paid == ONLY_THE_FIRST


def test_17_6_g_leaves_soft_a_maximum_that_is_not_the_flexible_bids_own():
    tied = {"a2": "20x100 30x5", "x1": "30x4", "x3": "30x3", "x4": "31x1"}
    assert run(maxima={"x": soft(5)}, **tied).paid == {"a1": 30, "a2": 30, "x1": 30, "x3": 30}
    assert run(maxima={"x": hard(5)}, **tied).paid == {"a1": 30, "a2": 30, "x1": 30}
    assert run(maxima={"x": soft(5)}, cap=soft(21), **tied).paid == ONLY_THE_FIRST


def test_17_6_g_a_tied_bid_beyond_its_own_soft_maximum_and_the_budget_falls_alone():
    assert run(maxima={"x": soft(5)}, a2="20x100 30x5", x1="30x56").paid == {"a1": 30, "a2": 30}


def test_17_6_h_closes_what_the_flexible_bid_equals():
    round_ = run(cap=soft(15), a2="20x100 30x5", b1="31x1")
    assert (round_.paid, round_.rules("a2")[1]) == ({"a1": 30, "a2": 30}, "17.6(h)")
    later = {"maxima": {"x": soft(110)}, "x2": "20x100 21x110@2", "x3": "22x1@2", "b1": "23x1@2"}
    assert Round((2100, 9000, 9000), a1="10x10", **later).paid == {"a1": 23, "x2": 21, "b1": 23}


def test_17_6_i_lets_the_flexible_bid_past_a_soft_cap():
    round_ = run(cap=soft(14), a2="20x100 30x5", b1="31x1")
    assert (round_.paid, round_.rules("a2")[1]) == ({"a1": 30, "a2": 30}, "17.6(i)")


def test_17_6_j_undoes_everything_when_the_flexible_bid_does_not_fit():
    round_ = run(a2="20x100 30x60", b1="21x1")
    assert (round_.paid, round_.rules("b1")) == (ONLY_THE_FIRST, ["17.6(j)"])
    assert round_.result.impact_pence["1"]["2022/23"] == 10 * 10 * 8760 * 100


def beyond_maximum(maximum, budget=9000, **terms):
    """The flexible bid of `x2` starts a year later, and takes the maximum to 120 MW."""
    return Round((2100, budget, budget), maxima={"x": maximum}, x1="10x10", x2="20x100 30x110@2", **terms)


def test_17_6_k_i_fails_beyond_a_hard_maximum():
    round_ = beyond_maximum(hard(115), b1="21x1")
    assert (round_.paid, round_.rules("x2")[1]) == ({"x1": 10}, "17.6(k)(i)")


def test_17_6_k_ii_I_lets_the_flexible_bid_past_a_soft_maximum():
    round_ = beyond_maximum(soft(115), x3="31x1", b1="32x1")
    assert (round_.paid, round_.rules("x2")[1]) == ({"x1": 30, "x2": 30, "b1": 32}, "17.6(k)(ii)(I)")


def test_17_6_k_ii_II_lets_it_past_a_soft_cap_too():
    round_ = beyond_maximum(soft(115), cap=soft(115), b1="32x1")
    assert (round_.paid, round_.rules("x2")[1]) == ({"x1": 30, "x2": 30}, "17.6(k)(ii)(II)")


def test_17_6_k_ii_III_fails_past_the_cap_when_tied():
    round_ = beyond_maximum(soft(115), cap=soft(115), b1="30x1")
    assert (round_.paid, round_.rules("x2")[1]) == ({"x1": 10}, "17.6(k)(ii)(III)")


def test_17_6_k_ii_IV_fails_past_a_hard_cap_or_the_budget():
    for round_ in (beyond_maximum(soft(115), cap=hard(115)), beyond_maximum(soft(115), budget=3599)):
        assert (round_.paid, round_.rules("x2")[1]) == ({"x1": 10}, "17.6(k)(ii)(IV)")


def test_17_6_l_goes_on_after_a_success_and_can_interleave_again():
    round_ = run(a2="20x100 21x5", b1="22x90 24x5", b2="23x5")
    assert round_.paid == {"a1": 24, "a2": 24, "b1": 24, "b2": 24}


def test_17_6_m_closes_when_there_is_no_flexible_bid():
    round_ = run(a2="20x100", b1="21x1")
    assert (round_.paid, round_.rules("b1")) == (ONLY_THE_FIRST, ["17.6(m)"])


def test_tied_interleaving_bids_beyond_a_maximum_go_to_a_tiebreak():
    round_ = run(maxima={"x": hard(5)}, a2="20x100 30x5", x1="21x3", x3="21x4", b1="21x1")
    assert round_.paid == {"a1": 30, "a2": 30, "x3": 21, "b1": 30}
