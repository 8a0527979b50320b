from datetime import date

import pytest

from tests.settlement.keeper import DSR, Keeper
from tests.settlement.years import check_working, metered

TEST = {"cmu_id": "OLD", "date": "2028-06-09", "period": 35}


@pytest.mark.parametrize(
    ("responses", "mw", "still_due"),
    [
        (["6"], "10.000", False),
        (["4", "3", "5"], "6.000", False),
        (["1.001"], "2.002", False),
        (["1"], "10.000", True),
    ],
)
def test_13_2_a_dsr_test_proves_twice_its_lowest_response(responses, mw, still_due):
    keeper = Keeper().at("2027-09-30")
    keeper.do("record-dsr-test", agreement_id=DSR, responses_mwh=responses)
    assert (keeper.line(DSR)["mw"], "dsr_test" in keeper.due("Damson")) == (mw, still_due)
    assert (
        keeper.at("2027-10-01").refused("record-dsr-test", agreement_id=DSR, responses_mwh=["6"])
        == "too_late"
    )
    assert keeper.at("2028-02-01").paid("Damson", "2028-01") == f"{int(mw.replace('.', '')) * 24 / 10:.2f}"


def test_8_3_2_an_unproven_cmu_gets_a_termination_notice():
    keeper = Keeper().at("2027-10-01")
    (notice,) = keeper.do("apply-sanction", agreement_id=DSR, milestone="dsr_test", reason="No certificate")
    assert (notice.rule, notice.what) == ("Rule 6.10.1(f)", "Notice of termination on 2027-12-24")


@pytest.mark.parametrize(("days", "exempt"), [((10, 11, 13), True), ((10, 12, 14), False), ((10, 11), False)])
def test_13_3_5_three_days_with_two_in_a_row_rule_out_spot_tests(days, exempt):
    keeper = Keeper().at("2028-01-14")
    for day in days:
        keeper.do("notify-performance-day", "Alder", cmu_id="OLD", date=f"2028-01-{day}", delivered_mwh="50")
    assert ("performance_days" not in keeper.due("Alder")) == exempt
    if exempt:
        assert keeper.at("2028-06-08").refused("call-spot-test", **TEST) == "performance_shown"
        keeper.do("reject-performance-day", cmu_id="OLD", date="2028-01-13", reason="The meter was wrong")
    assert keeper.at("2028-06-08").do("call-spot-test", **TEST)


@pytest.mark.parametrize(
    ("by", "changes", "code"),
    [
        ("Birch", {}, "not_yours"),
        ("Alder", {"delivered_mwh": "49.999"}, "below_obligation"),
        ("Alder", {"date": "2028-01-06"}, "too_late"),
        ("Alder", {"date": "2028-01-15"}, "date_in_future"),
        ("Alder", {"date": "2027-09-30"}, "not_winter"),
    ],
)
def test_13_3_2_what_is_not_a_performance_day(by, changes, code):
    day = {"cmu_id": "OLD", "date": "2028-01-07", "delivered_mwh": "50"} | changes
    assert Keeper().at("2028-01-14").refused("notify-performance-day", by, **day) == code


def test_13_3_6_a_spot_test_is_in_summer_on_six_hours_notice_and_at_most_twice():
    keeper = Keeper()
    assert keeper.at("2028-04-03").refused("call-spot-test", **TEST | {"date": "2028-04-28"}) == "not_summer"
    assert keeper.at("2028-06-09 11:01").refused("call-spot-test", **TEST) == "short_notice"
    for day in ("2028-06-09", "2028-06-12"):
        keeper.at(f"{day} 11:00").do("call-spot-test", **TEST | {"date": day})
        assert keeper.refused("record-spot-test", cmu_id="OLD", delivered_mwh="50") == "no_test_held"
        keeper.at(f"{day} 17:30").do("record-spot-test", cmu_id="OLD", delivered_mwh="50")
    assert keeper.refused("call-spot-test", **TEST | {"date": "2028-07-03"}) == "too_many_tests"


def test_13_3_12_a_failure_stops_payments_but_not_penalties_until_a_pass():
    keeper = Keeper().at("2028-06-08")
    keeper.do("call-spot-test", **TEST)
    keeper.at("2028-06-12").do("record-spot-test", cmu_id="OLD", delivered_mwh="49.999")
    keeper.do("request-spot-test", "Alder", cmu_id="OLD")
    assert keeper.due("Alder")["spot_test_call"].due_on == date(2028, 7, 10)
    keeper.do("call-spot-test", **TEST | {"date": "2028-06-22"})
    stress = [metered("2028-06-14", 35, OLD=40, DSR=5)]
    keeper.at("2028-06-23").do("record-stress-event", stress_periods=stress, warnings=["2028-06-14T08:00Z"])
    keeper.do("record-spot-test", cmu_id="OLD", delivered_mwh="50")
    keeper.at("2028-08-01").do("run-month", month="2028-06")
    june = keeper.statement("Alder", "2028-06")
    amounts = [june[f"{key}_gbp"] for key in ("payment", "withheld", "penalty", "net")]
    assert amounts == ["168000.00", "56000.00", "10000.00", "102000.00"]  # Ten days of thirty are withheld.
    check_working(june["figures"])
    keeper.do("scale-payments", cmu_id="OLD", delivery_year="2027/28", payable_percent="75", reason="Failure")
    assert keeper.paid("Alder", "2028-07") == "126000.00"


def test_8_3_3_overlapping_suspensions_withhold_a_day_once():
    keeper, why = Keeper().at("2028-07-03"), {"cmu_id": "OLD", "reason": "Unconfirmed"}
    for ground, first, again in (("metering", "01", "11"), ("data", "06", "16")):
        keeper.do("suspend-payments", ground=ground, first_day=f"2028-06-{first}", **why)
        keeper.do("resume-payments", ground=ground, first_day=f"2028-06-{again}", **why)
    assert keeper.paid("Alder", "2028-06") == "84000.00"
