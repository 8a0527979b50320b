import csv
import json
from typing import get_args

import pytest

from clearing.documents import write
from clock.stored_events import stored_as
from settlement.periods import end_of
from settlement.register import desk, events, notice, published, views
from settlement.register.commands import COMMANDS
from tests.settlement.keeper import AUCTION, NEW, OLD, Keeper, cmu, moment
from tests.settlement.years import agreement, metered, settled, statement, winter
from tests.support.files import SHARED
from tests.support.play import refusal_of

WARNED = {"warnings": ["2028-01-10T08:00Z"]}


def found(keeper, reader=views.PUBLIC, **filters):
    return [line.cmu_id for line in views.search(keeper.register, reader, keeper.now, **filters)]


def everything(keeper, reader):
    lines = views.search(keeper.register, reader, keeper.now)
    return json.dumps([[*map(write, lines)], published.rows(lines, reader), keeper.line(OLD, reader)])


def test_every_event_has_a_stored_name_and_every_command_its_sender():
    shapes = get_args(events.Effect)
    assert shapes
    assert all(stored_as(shape).name.startswith("register.") for shape in shapes)
    keeper = Keeper()
    for name, command in COMMANDS.items():
        right, wrong = ("Alder", None) if command.given_by == "provider" else (None, "Alder")
        assert keeper.refused(name, wrong) == "forbidden"
        assert keeper.refused(name, right, surprise=1) == "unknown_key"


def test_a_cmu_cannot_win_one_year_twice():
    again = AUCTION | {"auction_id": "again", "awards": [cmu("OLD", "Alder", "5")]}
    keeper = Keeper()
    keeper.do("create-agreements", **again)
    assert [each.id for each in keeper.register.agreements_of("OLD")] == [OLD]


def test_7_7_3_only_the_bidder_and_the_operator_see_prequalification_and_exit_bids():
    keeper = Keeper().at("2028-03-01")
    assert "LOSER" not in everything(keeper, views.PUBLIC)
    assert found(keeper, text="elm") == found(keeper, views.Reader("Alder"), status="prequalified") == []
    sides = {"from_provider": "Alder", "to_provider": "Elm", "to_cmu_id": "LOSER"}
    keeper.transfer(agreement_id=OLD, mw="30", first_day="2028-04-01", last_day="2028-04-02", **sides)
    assert found(keeper, text="elm") == ["LOSER"]
    for secret in ("61.37", "60.000"):
        assert secret not in everything(keeper, views.PUBLIC) + everything(keeper, views.Reader("Alder"))
        assert secret in everything(keeper, views.Reader("Elm"))
        assert secret in everything(keeper, views.OPERATOR)
    assert "price_maker" not in everything(keeper, views.PUBLIC)


def test_search():
    keeper = Keeper().at("2027-10-01")
    assert found(keeper, text="nuclear ALDER") == ["OLD"]
    assert (
        found(keeper, delivery_year="2029/30") == found(keeper, status="not_in_effect") == ["NEW", "REFURB"]
    )
    assert found(keeper, provider="Damson") == ["DSR"]


def test_a_correction_is_a_new_entry_and_the_past_can_be_read():
    keeper = Keeper().at("2025-01-10")
    assert keeper.refused("correct", agreement_id=OLD, mw="90") == "missing_key"
    assert keeper.refused("correct", agreement_id=OLD, mw="100", reason="Same") == "nothing_to_correct"
    keeper.do("correct", agreement_id=OLD, mw="90", reason="On appeal")
    last = keeper.line(OLD)["private"]["history"][-1]
    assert (last["what"], last["reason"]) == ("Corrected mw from 100.000 to 90.000", "On appeal")
    for day, volumes in (("2024-03-07", []), ("2025-01-09", ["100.000"]), ("2025-01-10", ["90.000"])):
        then = end_of(moment(day).date())
        lines = views.search(keeper.register.as_at(then), views.PUBLIC, then, provider="Alder")
        assert [write(line)["mw"] for line in lines] == volumes


def test_correcting_a_category_sets_its_milestones():
    keeper = Keeper()
    keeper.do("correct", agreement_id=OLD, category="New Build Generating CMU", reason="Misfiled")
    assert keeper.line(OLD)["long_stop"] == "2029-04-01"


def test_rows_are_spelt_as_the_published_register_spells_them():
    keeper = Keeper()
    (row,) = published.rows(
        views.search(keeper.register, views.PUBLIC, keeper.now, text="cedar"), views.PUBLIC
    )
    assert row["Unique Agreement Identifier"] == "CAN-2027-REFURB-001"
    assert row["Delivery Years for which Agreement Valid"] == "2027/2028, 2028/2029, 2029/2030"
    assert row["Date for Financial Commitment Milestone"] == "08/03/2025"
    assert (row["Termination Fee 1 Rate"], row["Monthly Penalty Cap"]) == ("£24500.00 /MW", "200.00%")


def test_columns_have_the_published_names_and_order():
    if not (sample := SHARED / "data/cm-register-sample.csv").exists():
        pytest.skip("the reference folder is not beside this checkout")
    header, ours = next(csv.reader(sample.read_text().splitlines())), published.columns(views.OPERATOR)
    assert [name for name in header if name in ours] + ["Clearing Price", "Price Maker", "Exit Bid"] == ours


def test_6_3_the_notice_is_its_holders_and_is_reissued_after_a_change():
    keeper = Keeper().at("2024-03-28 17:30")
    keeper.do("record-provider", provider="Birch", address="1 Mill Lane")
    keeper.do("correct", agreement_id=NEW, particulars={"bm_unit_id": "T_NEW-1"}, reason="Now known")
    issued = notice.notice(keeper.register, NEW, views.Reader("Birch"), keeper.now)
    items = {item.label: item.value for part in issued.parts for item in part.items}
    assert (issued.issue, str(issued.issued_on), issued.comments_by) == (
        2,
        "2024-04-02",
        moment("2024-04-16 17:00"),
    )
    assert items["Price"] == "£24.00 per kW per year, indexed from winter 2022/23"
    assert [items[key] for key in ("Registered address", "BM Unit ID", "Long-stop date")] == [
        "1 Mill Lane",
        "T_NEW-1",
        "1 April 2029",
    ]
    assert (
        refusal_of(notice.notice, keeper.register, NEW, views.Reader("Alder"), keeper.now).kind == "forbidden"
    )


def test_a_month_needs_to_have_ended_with_all_its_meter_rows_and_earlier_penalties():
    keeper = Keeper().at("2028-01-31")
    keeper.do("record-stress-event", stress_periods=[metered("2028-01-10", 35, OLD=40)], **WARNED)
    assert keeper.refused("run-month", month="2028-01") == "not_ended"
    assert keeper.at("2028-03-01").refused("run-month", month="2028-01") == "missing_meter_row"
    assert keeper.refused("run-month", month="2028-02") == "month_not_run"
    assert (
        keeper.refused("record-stress-event", stress_periods=[metered("2028-01-10", 35, Z=1)])
        == "unknown_cmu"
    )
    keeper.do("record-stress-event", stress_periods=[metered("2028-01-10", 35, DSR=5)])
    keeper.do("run-month", month="2028-01")
    assert keeper.statement("Alder", "2028-01")["penalty_gbp"] == "10000.00"
    assert keeper.refused("run-month", month="2028-01") == "already_run"
    listed = write(desk.stress_events(keeper.register, views.PUBLIC, "2027/28", keeper.now))
    assert listed["stress_periods"] == [
        {"date": "2028-01-10", "period": 35, "standing": "binding", "simulated": False}
    ]


def test_a_statement_stays_as_issued_and_a_new_run_adds_a_revision():
    keeper = Keeper().at("2028-02-01")
    keeper.do("record-stress-event", stress_periods=[metered("2028-01-10", 35, OLD=40, DSR=5)], **WARNED)
    keeper.do("run-month", month="2028-01")
    issued, better = keeper.statement("Alder", "2028-01"), [metered("2028-01-10", 35, OLD=45)]
    assert keeper.refused("record-stress-event", stress_periods=better) == "reason_needed"
    assert keeper.refused("record-indices", cpi=winter(2026, "110")) == "reason_needed"
    keeper.do("record-stress-event", stress_periods=better, reason="The meter was read again")
    keeper.do("record-indices", cpi=winter(2026, "110"), reason="Revised")
    assert keeper.statement("Alder", "2028-01") == issued
    keeper.do("run-month", month="2028-01", reason="New inputs")
    assert keeper.statement("Alder", "2028-01", revision=1) == issued
    listed = map(write, desk.statements(keeper.register, views.Reader("Alder")))
    assert [(each["net_gbp"], each["due_gbp"], each["superseded"]) for each in listed] == [
        ("230000.00", "230000.00", True),
        ("258500.00", "28500.00", False),
    ]
    assert [run.revision for run in desk.runs(keeper.register)] == [1, 2]


def test_what_was_recorded_in_error_can_be_struck_out():
    keeper = Keeper().at("2028-02-01")
    keeper.do(
        "record-stress-event",
        stress_periods=[metered("2028-01-10", n, OLD=40, DSR=5) for n in (35, 36)],
        **WARNED,
    )
    keeper.do("strike-out-stress-period", date="2028-01-10", period=36, reason="It had ended")
    assert keeper.paid("Alder", "2028-01") == "230000.00"
    keeper.do("strike-out-warning", published_at="2028-01-10T08:00Z", reason="It was a drill")
    assert keeper.paid("Alder", "2028-01") == "240000.00"


def test_month_by_month_the_register_agrees_with_a_year_file_up_to_the_annual_cap():
    terms = AUCTION["terms"] | {"annual_cap_percent": "7"}
    awards = [cmu("A", "Alder", "33.333"), cmu("B", "Birch", "7.777")]
    keeper = Keeper(AUCTION | {"terms": terms, "price": "19.41", "awards": awards}).at("2028-10-02")
    months = ("2027-11", "2027-12", "2028-01")
    periods = [metered(f"{m}-10", n, "3.1", A=n % 7, B=n % 11) for m in months for n in range(30, 40)]
    stress = {"stress_periods": periods, "warnings": [f"{month}-10T08:00Z" for month in months]}
    keeper.do("record-stress-event", **stress)
    filed = [
        agreement(a["cmu_id"], a["company"], a["mw"], price="19.41", annual_cap_percent="7") for a in awards
    ]
    offline = settled(delivery_year="2027/28", agreements=filed, **stress)
    issued = [event for month in months for event in keeper.do("run-month", month=month)[1:]]
    issued += keeper.do("run-over-delivery", delivery_year="2027/28")[1:]
    assert keeper.statement("Alder", "2028-01")["penalty_gbp"] == "0.00"
    assert len(issued) == 7  # Only Birch over-delivers.
    for event in issued:
        ours = write(event.statement) | {"figures": None}
        assert ours == statement(offline, ours["provider"], ours["period"]) | {"figures": None}


def test_a_correction_cannot_give_a_cmu_two_agreements_for_one_year():
    keeper, terms = Keeper(), AUCTION["terms"] | {"delivery_year": "2029/30"}
    later = {"auction_id": "later", "terms": terms, "awards": [cmu("OLD", "Alder", "100")]}
    keeper.do("create-agreements", **AUCTION | later)
    keeper.do("correct", agreement_id=OLD, years=2, reason="On appeal")
    assert keeper.refused("correct", agreement_id=OLD, years=3, reason="On appeal") == "cmu_already_committed"


@pytest.mark.parametrize(("ended_on", "allowed"), [("2027-09-30", True), ("2027-10-01", False)])
def test_a_terminated_agreement_frees_only_the_years_that_it_never_reached(ended_on, allowed):
    keeper, again = Keeper(), AUCTION | {"auction_id": "t1", "awards": [cmu("OLD", "Alder", "5")]}
    keeper.at(ended_on).do("terminate-for-biomass", agreement_id=OLD, reason="Converted")
    keeper.do("create-agreements", **again)
    assert list(keeper.register.held_awards) == ([] if allowed else [("t1", "OLD")])
