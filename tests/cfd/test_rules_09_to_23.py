"""The need for an auction, withdrawals, delays and pending applications."""

from dataclasses import replace
from datetime import date

import pytest

from bidding.cfd.auction_file import clear_cfd_file, read_cfd_file
from bidding.cfd.rule_20_delays import must_rerun, variation_refusals, vary_target_dates
from clearing.cfd.application import Phase
from clearing.cfd.corrections import LATEST_REVISION
from clearing.cfd.rule_09_need_for_auction import assess_need
from tests.cfd.toy import Round, document, framework, hard, money, soft


def need(budget, **terms):
    file = read_cfd_file(document(budget, **terms))
    return assess_need(file.notice, file.applications)[0]


def late(round_):
    return {award.id: (award.strike_price_mills // 1000, award.rule) for award in round_.result.late_awards}


def test_9_2_and_9_3_equal_is_within_and_a_soft_cap_counts_as_hard():
    assert need(1000, cap=soft(10), a1="1x10").rule == "Rule 9.3(a)"
    assert need(999, a1="1x10").rule == need(1000, cap=soft(9), a1="1x10").rule == "Rule 9.3(b)"


def test_9_4_one_overall_budget():
    file = document(999, a1="10x10")
    file["overall_budget"] = {"budget_gbp": file.pop("pots")[0]["budget_gbp"]}
    result = clear_cfd_file(read_cfd_file(file))
    assert (result.pots[0].need.rule, result.awards[0].pot) == ("Rule 9.4(b)", "overall")


def test_9_5_each_way_for_a_minimum():
    outright = need(1000, minima={"m": money(1000)}, m1="1x10", a1="1x10")
    assert (outright.minima_without_auction, outright.invited) == (("m",), ("a1",))
    assert need(999, minima={"m": hard(10)}, m1="1x10").minimum_auctions == ("m",)
    assert need(1000, minima={"m": soft(9)}, m1="1x10", a1="1x10").minimum_auctions == ("m",)


def test_9_5_two_minima_that_each_fit_cannot_break_the_pot_together():
    round_ = Round(1500, minima={"m": hard(10), "n": hard(10)}, m1="10x10", n1="10x10")
    assert round_.paid == {"m1": 100, "n1": 10}


def test_9_6_each_way_for_a_maximum():
    assert need(1999, maxima={"x": hard(9)}, x1="1x10", a1="1x10").invited == ("a1", "x1")
    assert not need(2000, maxima={"x": hard(10)}, x1="1x10", a1="1x10").auction_needed
    alone = need(2000, maxima={"x": soft(9)}, x1="1x10", a1="1x10")
    assert (alone.rule, alone.maximum_only_auctions, alone.invited) == ("Rule 9.6(c)", ("x",), ("x1",))


def test_the_inflator_scales_the_budget_and_the_limits_exactly():
    def auction_needed(inflator):
        file = read_cfd_file(
            document(800, maxima={"x": money(800)}, x1="1x10") | {"budget_inflator": inflator}
        )
        return assess_need(file.notice, file.applications)[0].auction_needed

    assert (auction_needed("1.25"), auction_needed("1.24999999999999999999")) == (False, True)


def test_a_year_left_out_of_a_budget_has_no_money():
    file = document(5000, a1="10x10 11x10@2")
    del file["pots"][0]["budget_gbp"]["2020/21"]
    assert clear_cfd_file(read_cfd_file(file)).awards[0].delivery_year == "2021/22"


def test_13_2_the_auction_is_still_held_after_a_withdrawal():
    round_ = Round(1500, a1="10x10", a2="20x10; withdrawn")
    assert (round_.paid, round_.result.bids[1].outcome) == ({"a1": 10}, "withdrawn")


def test_20_2_a_varied_application_is_valued_at_its_new_years_strike_price():
    rules = framework()
    rules["administrative_strike_prices"]["a"]["2021/22"] = "90"
    file = read_cfd_file(document(5000, rules=rules, a1="95x10"))
    varied = vary_target_dates(file.applications[0], (Phase(10_000, date(2021, 4, 1)),))
    award = clear_cfd_file(replace(file, applications=(varied,))).awards[0]
    assert (award.strike_price_mills, award.delivery_year) == (90_000, "2021/22")
    assert varied.bids[0].phases == file.applications[0].phases  # Rule 20.4


@pytest.mark.parametrize(
    ("phase", "code"),
    [
        (Phase(10_000, date(2021, 4, 1)), "dates_not_later"),
        (Phase(10_000, date(2021, 3, 31)), "dates_not_later"),
        (Phase(9_000, date(2021, 5, 1)), "capacity_varied"),
        (Phase(10_000, date(2023, 4, 1)), "date_too_late"),
    ],
)
def test_20_1_only_later_dates_are_a_variation(phase, code):
    file = read_cfd_file(document(5000, a1="95x10@2"))
    assert variation_refusals(file.framework, file.applications[0], (phase,), LATEST_REVISION)[0].code == code


def test_21_1_a_rerun_is_due_after_more_than_six_months():
    closed = date(2023, 4, 24)
    assert [must_rerun(date(2023, 10, day), closed) for day in (24, 25)] == [False, True]
    assert not must_rerun(date(2023, 10, 25), closed, variation_notice_due=date(2023, 9, 1))


def test_23_1_a_and_23_2_a_late_qualifier_meets_the_clearing_price_or_loses():
    round_ = Round(200, a1="20x10", b1="20x99; qualified_late", b2="21x1; qualified_late", b3="1x1; pending")
    assert (round_.paid, late(round_)) == ({"a1": 20}, {"b1": (20, "Rule 23.1(a)")})
    assert [bid.outcome for bid in round_.result.bids] == [
        "successful",
        "successful",
        "unsuccessful",
        "pending",
    ]


def test_23_1_b_a_flexible_bid_can_meet_another_years_price():
    round_ = Round(300, rules=framework("2014"), a1="10x10", a2="20x10@2", b1="15x1 16x1@2; qualified_late")
    assert late(round_) == {"b1": (20, "Rule 23.1(b)")}


def test_23_1_c_a_late_qualifier_under_a_maximum_meets_the_pots_price_and_is_paid_the_maximums():
    bids = {"x1": "10x10", "a1": "20x10", "x2": "20x1; qualified_late", "x3": "21x1; qualified_late"}
    assert late(Round(300, maxima={"x": hard(50)}, **bids)) == {"x2": (10, "Rule 23.1(c)")}


def test_23_1_c_a_maximum_with_no_winner_leaves_the_pots_price():
    round_ = Round(300, maxima={"x": hard(50)}, a1="20x10", x2="15x1; qualified_late")
    assert late(round_) == {"x2": (20, "Rule 23.1(a)")}


def test_23_1_c_after_a_maximum_only_auction_its_price_is_the_one_to_meet():
    bids = {"x1": "10x5", "x4": "20x5", "x2": "10x1; qualified_late", "x3": "11x1; qualified_late"}
    assert late(Round(9000, maxima={"x": hard(5)}, **bids)) == {"x2": (10, "Rule 23.1(c)")}


def test_23_1_d_without_an_auction_it_is_paid_its_administrative_strike_price():
    assert late(Round(1000, a1="20x10", b1="20x99; qualified_late")) == {"b1": (100, "Rule 23.1(d)")}
