from datetime import date

import pytest

from clearing.documents import write
from tests.settlement.keeper import NEW, OLD, REFURB, TERMS, Keeper, moment
from tests.settlement.years import check_working

SPENT = {"spent_gbp": "50", "declared_gbp": "100"}


def built(*steps, agreement_id=NEW):
    keeper = Keeper().at("2030-06-03")
    for day, mw in steps:
        keeper.do("record-completion", agreement_id=agreement_id, operational_mw=mw, on=day)
    return keeper


def sanction(keeper, agreement_id, milestone):
    keeper.do("apply-sanction", agreement_id=agreement_id, milestone=milestone, reason="Missed")
    return keeper.line(agreement_id)


def test_each_kind_of_cmu_has_its_own_deadlines():
    keeper = Keeper().at("2024-04-01")
    assert {kind: str(each.due_on) for kind, each in keeper.due("Birch").items()} == {
        "progress_report": "2024-09-08",
        "financial_commitment": "2025-03-08",
        "capital_expenditure": "2028-09-30",
        "long_stop": "2029-04-01",
    }
    assert keeper.due("Cedar")["long_stop"].due_on == date(2026, 3, 8)
    assert keeper.due("Damson")["dsr_test"].due_on == date(2027, 9, 30)
    assert keeper.due("Alder") == {}


def test_1_3_1_a_deadline_on_a_saturday_is_met_by_five_on_the_friday():
    keeper = Keeper()
    assert keeper.due("Birch")["financial_commitment"].act_by == moment("2025-03-07 17:00")
    assert (
        keeper.at("2025-03-07 17:01").refused("record-financial-commitment", agreement_id=NEW, **SPENT)
        == "too_late"
    )
    assert keeper.due("Birch")["financial_commitment"].overdue
    late = {"agreement_id": NEW, "received_on": "2025-03-08", **SPENT}
    assert keeper.at("2025-03-12").refused("record-financial-commitment", **late) == "too_late"
    keeper.do("record-financial-commitment", **late | {"received_on": "2025-03-07"})
    assert "financial_commitment" not in keeper.due("Birch")


def test_6_6_half_must_be_spent():
    short = SPENT | {"spent_gbp": "49.99"}
    assert Keeper().refused("record-financial-commitment", agreement_id=NEW, **short) == "milestone_not_met"


@pytest.mark.parametrize(
    ("steps", "month", "paid"),
    [
        ([], "2027-11", None),  # 6.7.1
        ([("2027-11-16", "89.999")], "2027-11", None),
        ([("2027-11-16", "90")], "2027-11", "97200.00"),  # 6.7.2
        ([("2027-09-01", "40"), ("2027-11-16", "100")], "2027-11", "151200.00"),  # 6.7.4
        ([("2029-03-01", "95"), ("2029-05-01", "100")], "2029-11", "205200.00"),  # 6.8.5(a)
        ([("2029-03-01", "50"), ("2029-08-01", "70")], "2029-09", None),
        ([("2029-03-01", "50"), ("2029-08-01", "70"), ("2029-10-02", "100")], "2029-11", "151200.00"),  # (b)
        ([("2029-03-01", "49"), ("2029-04-02", "100")], "2029-11", None),  # 6.8.2
    ],
)
def test_6_7_a_new_cmu_is_paid_for_what_it_has_completed(steps, month, paid):
    keeper = built(*steps)
    keeper.do("correct", agreement_id=OLD, years=3, reason="So that each year has something to settle")
    assert keeper.paid("Birch", month) == paid
    assert (NEW in keeper.register.runs[month].not_in_effect) == (paid is None)


def test_6_7_7_a_late_connection_extends_the_term_and_the_long_stop():
    keeper = Keeper()
    keeper.do("extend-long-stop", agreement_id=NEW, days=10, reason="The substation was late")
    assert (keeper.line(NEW)["long_stop"], keeper.line(NEW)["last_day"]) == ("2029-04-11", "2042-10-10")


def test_6_8_3_an_unfinished_refurbishment_falls_back():
    keeper = built(("2026-01-05", "99.999"), agreement_id=REFURB)
    line = sanction(keeper, REFURB, "long_stop")
    assert (line["mw"], line["years"], keeper.paid("Cedar", "2028-01")) == ("80.000", 1, "192000.00")
    done = built(("2026-03-08", "100"), agreement_id=REFURB)
    assert (
        done.refused("apply-sanction", agreement_id=REFURB, milestone="long_stop", reason="No")
        == "not_missed"
    )


@pytest.mark.parametrize(("spent", "years"), [("325", 15), ("324.99", 3), ("165", 3), ("164.99", 1)])
def test_8_3_7_the_term_follows_what_was_spent(spent, years):
    keeper = Keeper().at("2028-09-29")
    keeper.do("certify-capital-expenditure", agreement_id=NEW, gbp_per_kw=spent)
    assert keeper.line(NEW)["years"] == years


def test_8_3_7_no_certificate_means_one_year():
    assert sanction(Keeper().at("2028-10-02"), NEW, "capital_expenditure")["years"] == 1


def test_8_3_1_a_deferred_connection_offer_is_due_18_months_ahead():
    keeper = Keeper()
    keeper.do("record-connection-offer", agreement_id=NEW, state="deferred")
    assert keeper.due("Birch")["connection_offer"].due_on == date(2026, 4, 1)
    keeper.at("2026-04-01").do("record-connection-offer", agreement_id=NEW, state="received")
    assert "connection_offer" not in keeper.due("Birch")


def test_6_10_termination_follows_60_business_days_after_notice_with_its_fee():
    keeper = Keeper().at("2025-03-10")
    sanction(keeper, NEW, "financial_commitment")
    assert keeper.due("Birch")["termination"].act_by == moment("2025-06-06 17:00")  # Past four bank holidays.
    assert keeper.at("2025-06-06 16:59").refused("charge-termination-fee", agreement_id=NEW) == "no_fee_due"
    assert keeper.line(NEW)["status"] == "awarded"
    assert set(keeper.at("2025-06-09").due("Birch")) == {"termination_fee"}
    assert (
        keeper.refused("withdraw-termination-notice", agreement_id=NEW, reason="Late")
        == "agreement_terminated"
    )
    (charged,) = keeper.do("charge-termination-fee", agreement_id=NEW)
    assert charged.what == "Termination fee (TF1) of £2,450,000.00"
    assert keeper.refused("charge-termination-fee", agreement_id=NEW) == "no_fee_due"
    assert keeper.line(NEW)["terminated_on"] == "2025-06-06"


@pytest.mark.parametrize(
    ("rate", "fee"), [({}, "3950000.00"), ({"termination_fee_2_per_mw": "25000"}, "2500000.00")]
)
def test_6_10_4_the_second_fee_is_indexed_unless_a_rate_is_set(rate, fee):
    keeper = Keeper().at("2029-04-03")
    keeper.do("correct", agreement_id=NEW, terms=TERMS | rate, technology="Gas", reason="Rates")
    sanction(keeper, NEW, "long_stop")
    keeper.at("2029-08-01")
    if not rate:
        assert keeper.refused("charge-termination-fee", agreement_id=NEW) == "missing_cpi"
    cpi = {
        f"{y}-{m:02}": value
        for y, value in ((2013, "80"), (2014, "80"), (2027, "120"), (2028, "120"))
        for m in range(1, 13)
    }
    keeper.do("record-indices", cpi=cpi, reason="Whole years")
    (charged,) = keeper.do("charge-termination-fee", agreement_id=NEW)
    figures = write(charged.agreement.termination)["fee"]
    assert figures[-1]["value"] == fee
    check_working(figures)


def test_6_10_payments_stop_with_the_agreement_and_a_withdrawn_notice_stops_nothing():
    keeper = Keeper().at("2027-10-01")
    keeper.do("give-termination-notice", agreement_id=OLD, ground="insolvency", reason="Wound up")
    keeper.do("withdraw-termination-notice", agreement_id=OLD, reason="On appeal")
    keeper.at("2028-04-15").do("terminate-for-biomass", agreement_id=OLD, reason="Converted")
    assert [keeper.at("2028-07-03").paid("Alder", month) for month in ("2028-04", "2028-05")] == [
        "96000.00",
        None,
    ]


def test_11_2_reports_fall_due_every_six_months_and_a_late_date_calls_for_a_plan():
    keeper, report = Keeper().at("2024-08-31"), {"agreement_id": NEW, "earliest_completion": "2027-06-01"}
    assert keeper.refused("report-progress", "Alder", latest_completion="2027-10-01", **report) == "not_yours"
    keeper.do("report-progress", "Birch", latest_completion="2027-10-01", **report)
    assert keeper.due("Birch")["progress_report"].due_on == date(2025, 3, 2)  # It counts from the Monday.
    assert "remedial_plan" not in keeper.due("Birch")
    keeper.at("2025-01-02").do("report-progress", "Birch", latest_completion="2027-10-02", **report)
    assert keeper.due("Birch")["remedial_plan"].due_on == date(2025, 5, 2)
    keeper.do("record-remedial-plan", agreement_id=NEW)
    keeper.do("record-completion", agreement_id=NEW, operational_mw="100", on="2025-01-02")
    assert not {"remedial_plan", "progress_report", "long_stop"} & set(keeper.due("Birch"))
