from bidding.cfd.auction_file import clear_cfd_file, read_cfd_file
from tests.cfd.toy import Round, document, framework, hard, money, soft


def run(maximum, **terms):
    return Round(100_000, maxima={"x": maximum}, **terms)


def test_18_1_everyone_outside_the_maximum_wins_at_the_administrative_strike_price():
    assert run(hard(10), a1="5x10", x1="10x10", x2="20x10").paid == {"a1": 100, "x1": 10}


def test_18_2_strikes_out_a_bid_beyond_a_hard_maximum_only():
    round_ = run(hard(10), x1="10x11", x2="20x10")
    assert (round_.paid, round_.rules("x1")) == ({"x2": 20}, ["18.2"])
    assert run(soft(10), x1="10x11", x2="20x10").paid == {"x1": 10}


def test_18_3_ranks_by_price_whatever_the_year():
    assert run(hard(10), x1="20x10", x2="15x10@2").paid == {"x2": 15}


def test_18_4_a_revalues_earlier_winners_against_a_maximum_in_pounds():
    assert run(money(400), x1="10x10", x2="20x10").paid == {"x1": 20, "x2": 20}
    assert run(money(399), x1="10x10", x2="20x10").paid == {"x1": 10}


def test_18_4_b_i_accepts_a_bid_within_the_maximum():
    assert run(hard(15), x1="10x10", x2="20x10").rules("x1") == ["18.4(b)(i)"]


def test_18_4_b_ii_lets_one_bid_past_a_soft_maximum():
    round_ = run(soft(15), x1="10x10", x2="20x10", x3="30x1")
    assert (round_.paid, round_.rules("x2")) == ({"x1": 20, "x2": 20}, ["18.4(b)(ii)"])


def test_18_4_b_iii_18_6_and_18_9_a_bid_beyond_a_hard_maximum_ends_the_auction():
    round_ = run(hard(15), x1="10x10", x2="20x10 21x1", x3="30x1")
    assert (round_.paid, round_.rules("x2")) == ({"x1": 10}, ["18.4(b)(iii)", "18.6"])


def test_18_5_drops_a_winners_other_bids():
    assert run(hard(15), x1="10x10 11x1", x2="20x10").paid == {"x1": 10}


def test_18_7_closes_when_the_maximum_is_equalled():
    round_ = run(soft(10), x1="10x10", x2="20x10")
    assert (round_.paid, round_.rules("x2")) == ({"x1": 10}, ["18.7"])


def test_18_8_closes_after_a_tiebreak():
    assert run(hard(10), x1="10x6", x2="10x7", x3="11x1").paid == {"x2": 10}


def test_18_10_each_maximum_that_is_exceeded_has_its_own_auction():
    maxima = {"x": hard(10), "y": hard(10), "b": hard(10)}
    round_ = Round(100_000, maxima=maxima, x1="10x10", x2="11x10", y1="20x10", y2="21x10", b1="5x10")
    assert round_.paid == {"x1": 10, "y1": 20, "b1": 100}


def outgrowing(**bids):
    """The bid of `x1` has a larger second phase than its application, which takes it beyond the pot."""
    file = document(3500, maxima={"x": money(1500)}, rules=framework(phased_technologies=["x"]), **bids)

    def phases(later_mw):
        return [{"mw": 10, "window_start": "2020-04-01"}, {"mw": later_mw, "window_start": "2021-04-01"}]

    file["pots"][0]["capacity_cap"] = hard(30)
    file["applications"][0] |= {"phases": phases(10), "bids": [{"price": "10", "phases": phases(25)}]}
    return clear_cfd_file(read_cfd_file(file))


def test_a_bid_that_outgrows_its_application_cannot_break_the_pot():
    result = outgrowing(x1="10x10")
    assert (result.awards, result.bids[0].rule) == ((), "Rule 14.1(f)")


def test_19_7_d_ii_closes_a_maximum_only_auction():
    file = document(9000, cap=hard(30), maxima={"x": hard(20)}, x1="10x10", x2="10x15", x3="11x1")
    file["framework"]["phased_technologies"] = ["x"]
    first, second = ({"mw": mw, "window_start": "2020-04-01"} for mw in (10, 1))
    grown = [first, second | {"mw": 9}]
    file["applications"][0] |= {"phases": [first, second], "bids": [{"price": "10", "phases": grown}]}
    result = clear_cfd_file(read_cfd_file(file))
    assert ([award.id for award in result.awards], result.bids[2].rule) == (["x1"], "Rule 19.7(d)(ii)")
