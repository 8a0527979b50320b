"""The baseline (Schedule 3), stress periods from demand control (8.4), and simulated periods (10.4.3)."""

import pytest

from clearing.documents import write
from settlement.register.dsr import baseline_of
from settlement.register.simulations import simulations_due
from tests.settlement.keeper import Keeper, auction_of, cmu, moment, t1
from tests.settlement.years import agreement, metered, settled, unit
from tests.support.play import refusal_of

DAY = "2025-01-15"
DEMAND_MW = {
    **dict.fromkeys(["2024-12-31", *(f"2025-01-{day:02}" for day in (2, 3, 6, 7, 9, 10, 13, 14))], 10),
    "2025-01-08": 13,
    **dict.fromkeys(["2024-12-04", "2024-12-11", "2024-12-18"], 12),
    **dict.fromkeys(["2024-01-10", "2024-01-17", "2024-01-24"], 8),
    # Bank holidays are no samples.
    **dict.fromkeys(["2024-12-25", "2025-01-01"], 1),
}
FLAT_MW = dict.fromkeys(DEMAND_MW, 10)


def readings(demand_mw, component_id="SITE"):
    where = {"cmu_id": "D", "component_id": component_id, "period": 35}
    return [where | {"date": day, "import_mwh": str(mw / 2)} for day, mw in demand_mw.items()]


def metered_with(dsr_metering, category="Proven DSR CMU"):
    keeper = Keeper(t1("2024/25", cmu("D", "Damson", "10", category))).at("2025-02-03")
    keeper.do("record-dsr-metering", dsr_metering=dsr_metering)
    return keeper


def baseline(keeper):
    return write(baseline_of(keeper.register, "D", moment(DAY).date(), 35))


def test_the_baseline_is_the_mean_of_the_samples():
    found = baseline(metered_with(readings(DEMAND_MW)))
    assert (len(found["components"][0]["samples"]), found["baseline_mw"]) == (16, "10.1875")


def test_a_warning_and_a_gap_drop_their_samples_and_qas_is_deducted():
    given = [each for each in readings(DEMAND_MW) if each["date"] != "2024-01-10"]
    keeper = metered_with(
        [each | {"qas_mwh": "1"} if each["date"] == "2025-01-14" else each for each in given]
    )
    keeper.do("record-stress-event", stress_periods=[], warnings=["2025-01-08T15:00Z"])
    found = baseline(keeper)
    left_out = {
        each["date"]: each["left_out"] for each in found["components"][0]["samples"] if each["left_out"]
    }
    assert (found["baseline_mw"], left_out) == ("10", {"2025-01-08": "warning", "2024-01-10": "no_data"})


@pytest.mark.parametrize(
    ("import_mwh", "volume_mwh", "proven_mw"), [(1.26, 3.7, "7.400"), (-0.5, 5.5, "11.000"), (6, 0, "0.000")]
)
def test_the_cdr_volume_is_to_one_decimal_place_and_never_negative(import_mwh, volume_mwh, proven_mw):
    found = baseline(metered_with(readings(FLAT_MW | {DAY: 2 * import_mwh})))
    assert (float(found["volume_mwh"]), found["proven_mw"]) == (volume_mwh, proven_mw)


def test_13_2_9_a_dsr_test_is_worked_out_from_the_baseline():
    keeper = Keeper(t1("2025/26", cmu("D", "Damson", "10", "Unproven DSR CMU"))).at("2025-02-03")
    keeper.do("record-dsr-metering", dsr_metering=readings(FLAT_MW | {DAY: 2.52}))
    keeper.do("record-dsr-test", agreement_id="CAN-2025-D-001", periods=[{"date": DAY, "period": 35}])
    assert keeper.register.agreements["CAN-2025-D-001"].proven_kw == 7400


def test_14_2_2_dsr_is_settled_from_its_baseline_and_no_reading_is_taken_as_zero():
    keeper = metered_with(readings(FLAT_MW))
    keeper.stress(DAY, [35])
    refusal = refusal_of(keeper.do, "record-dsr-output", date=DAY)
    assert (refusal.code, "SITE" in refusal.detail) == ("missing_meter_data", True)
    keeper.do("record-dsr-metering", dsr_metering=readings({DAY: 2.52}))
    keeper.do("record-dsr-output", date=DAY)
    assert keeper.penalties("2025-01") == {"D": "1300"}
    assert keeper.refused("record-dsr-metering", dsr_metering=readings({DAY: 2})) == "reason_needed"

    keeper.do("record-dsr-metering", dsr_metering=readings({DAY: 2}, "MISNAMED"))
    assert refusal_of(baseline, keeper).code == "missing_meter_data"
    keeper.do("strike-out-dsr-component", cmu_id="D", component_id="MISNAMED", reason="A typing error")
    assert baseline(keeper)["baseline_mw"] == "10"


def test_a_year_file_gives_the_same():
    file = {"agreements": [agreement("D", mw="10")], "dsr_metering": readings(FLAT_MW | {DAY: 2.52})}
    result = settled(stress_periods=[metered(DAY, 35)], warnings=[f"{DAY}T08:00Z"], **file)
    assert unit(result, "D")["monthly_penalty_gbp"]["2025-01"] == "1300.00"


def control(start, end, cause="shortage", **more):
    times = {"started_at": f"{DAY}T{start}Z", "ended_at": f"{DAY}T{end}Z"}
    return times | {"cause": cause, "volume_mw": "500"} | more


@pytest.mark.parametrize(
    ("controls", "periods"),
    [
        ([control("17:20", "17:36")], [35, 36]),
        ([control("17:05", "17:19")], []),
        ([control("17:00", "18:00", "network_fault")], []),
        ([control("17:00", "17:30")], [35]),
        ([control("17:05", "17:13"), control("17:13", "17:20")], [35]),
        ([control("17:00", "17:30", "output_reduced", output_reduced_mw="501")], []),
    ],
)
def test_8_4_stress_periods_are_found_from_demand_control(controls, periods):
    keeper = Keeper().at("2025-01-16")
    for each in controls:
        keeper.do("record-demand-control", **each)
    assert sorted(each.period for each in keeper.register.stress_periods.values()) == periods
    times = {key: controls[0][key] for key in ("started_at", "ended_at")}
    keeper.do("strike-out-demand-control", reason="In error", **times)
    assert not keeper.register.stress_periods


def test_10_4_3_what_is_left_to_simulate():
    terms = {"auction": "DSR transitional", "delivery_year": "2024/25", "product": "time_banded"}
    keeper = Keeper(auction_of(cmu("D", "Damson", "10", "Proven DSR CMU"), terms=terms)).at("2025-02-03")

    def left():
        return [each.periods for each in simulations_due(keeper.register, "2024/25", keeper.now)]

    assert left() == [48]
    market = {"market_delivered_mwh": "15750", "market_obligation_mw": "40000"}
    real = [metered(DAY, each, "250", D=4) | market for each in (19, 20, *range(31, 39))]
    keeper.do("record-stress-event", stress_periods=real, warnings=[f"{DAY}T00:05Z"])
    assert left() == [40]
    keeper.do(
        "record-stress-event", stress_periods=[metered("2025-01-16", 35, None, D=0) | {"simulated": True}]
    )
    assert (left(), keeper.penalties("2025-01")) == ([39], {"D": "5000"})
