from datetime import timedelta
from decimal import Decimal

import pytest

from app.auction_types import read_auction_file
from clock.capacity.auction_file import clear_capacity_file
from tests.support.clocks import NINE_O_CLOCK
from tests.support.files import PARAMETERS, UNITS, capacity_file
from tests.support.play import Play, refusal_of


def unit(**changes):
    return {"units": [UNITS[0] | changes]}


def curve(*points):
    return {"parameters": PARAMETERS | {"demand_curve": [{"mw": mw, "price": price} for mw, price in points]}}


@pytest.mark.parametrize(
    ("changes", "code", "named"),
    [
        ({"units": UNITS + UNITS[:1]}, "duplicate_cmu", "A1"),
        ({"units": []}, "invalid_value", "at least one"),
        ({"units": [UNITS[0]] * 100_001}, "limit_exceeded", "100,000"),
        ({"colour": "red"}, "unknown_key", "colour"),
        ({"type": "dutch"}, "invalid_value", "dutch"),
        ({"id": "../x"}, "invalid_value", "ID"),
        (unit(MW="1"), "unknown_key", "MW"),
        (unit(mw="1.0001"), "too_precise", "units[0].mw"),
        (unit(mw="0"), "invalid_value", "above zero"),
        (unit(mw="-1"), "negative_number", "-1"),
        (unit(mw="1e3"), "not_a_number", "1e3"),
        (unit(mw=True), "not_a_number", "True"),
        (unit(mw=Decimal("1e9999")), "not_a_number", "digits"),
        (unit(years=16), "invalid_value", "years"),
        (unit(price_maker="yes"), "invalid_value", "true or false"),
        (unit(company="A\x1b[2J"), "invalid_value", "control character"),
        (curve(("1000", "75"), ("1200", "76")), "invalid_demand_curve", "rising"),
        (curve(("1000", "75"), ("900", "0")), "invalid_demand_curve", "rising"),
        (curve(("1000", "70"), ("1200", "0")), "invalid_demand_curve", "price cap"),
        ({"parameters": "t9"}, "unknown_parameter_set", "t4-2027-28"),
        ({"parameters": PARAMETERS | {"decrement": "0"}}, "invalid_value", "decrement"),
        ({"parameters": PARAMETERS | {"decrement": "0.01"}}, "limit_exceeded", "1,000 rounds"),
        ({"timetable": {"start": "2024-02-27T09:00:00"}}, "time_without_zone", "timetable.start"),
        ({"timetable": {"start": "Tuesday"}}, "invalid_time", "Tuesday"),
        ({"timetable": {"start": "2024-02-27T09:00Z", "round_s": 0}}, "invalid_value", "round_s"),
        ({"exit_bids": [{"cmu_id": "Z9", "price": "1"}]}, "unknown_cmu", "Z9"),
        ({"exit_bids": [{"cmu_id": "A1", "price": "1"}] * 2}, "duplicate_bid", "A1"),
        ({"exit_bids": [{"cmu_id": "A1", "price": "75.01"}]}, "price_above_cap", "A1"),
        ({"exit_bids": [{"cmu_id": "A1", "price": "52.101"}]}, "too_precise", "penny"),
        ({"exit_bids": [{"cmu_id": "A2", "price": "26"}]}, "price_taker_above_threshold", "A2"),
        ({"amendments": [{"cmu_id": "A2", "price": "9", "years": 1}]}, "invalid_amendment", "A2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_file_is_refused_by_its_cause(changes, code, named):
    refusal = refusal_of(lambda: clear_capacity_file(read_auction_file(capacity_file(**changes))))
    assert refusal.code == code
    assert named in refusal.detail


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"exit_bids": [{"cmu_id": "A1", "price": "1"}]}, "bids_in_live_file"),
        ({"lottery_seed": "chosen"}, "lottery_in_live_file"),
        (unit(lottery=1), "lottery_in_live_file"),
        ({"robots": ["Alder"]}, "robots_in_live_file"),
        ({"robots": ["Nobody"], "mock": True}, "unknown_company"),
        ({"timetable": None}, "missing_key"),
        ({"id": None}, "missing_key"),
        ({"timetable": {"start": "2024-02-26T09:00Z"}}, "start_in_past"),
        ({"timetable": {"start": "2101-01-01T09:00Z"}}, "invalid_time"),
    ],
)
def test_a_live_auction_refuses_what_only_a_file_may_hold(changes, code):
    assert refusal_of(Play, capacity_file(**changes)).code == code


def test_a_mock_may_fix_its_lottery():
    assert Play(capacity_file(mock=True, lottery_seed="chosen")).life.created.lottery_seed == "chosen"


def test_a_start_that_has_only_just_passed_is_now():
    now = NINE_O_CLOCK + timedelta(seconds=3)
    assert Play(now=now).life.window.closes_at == now + timedelta(hours=1)
