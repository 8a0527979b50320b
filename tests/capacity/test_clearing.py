from fractions import Fraction
from pathlib import Path

import pytest

import clearing
from app.files.json_text import parse_json
from clearing.capacity.demand_curve import demand_kw, integral_pence
from clearing.capacity.parameter_sets import parameter_sets
from clearing.documents import read, write
from clearing.exact import round_half_up
from clock.capacity.auction_file import clear_capacity_file, read_capacity_file
from tests.support.cases import cases_in, cut_to, expected_of
from tests.support.files import PARAMETERS, shared_json

T4 = read(clearing.CapacityParameters, parameter_sets()["t4-2027-28"]["parameters"])


def clear(base_mw, *bids, parameters=PARAMETERS, rule=None, **more):
    """A block of capacity that never leaves, and CMUs given as (ID, MW, exit price, other keys)."""
    units = [{"cmu_id": "BASE", "company": "Base", "mw": base_mw, "price_maker": False}]
    for cmu_id, mw, _, *keys in bids:
        units.append({"cmu_id": cmu_id, "company": cmu_id, "mw": mw, "price_maker": True, **dict(*keys)})
    exit_bids = [{"cmu_id": bid[0], "price": bid[2]} for bid in bids if bid[2]]
    parameters = {**parameters, "clearing_rule": rule} if rule else parameters
    file = {"type": "capacity", "parameters": parameters, "units": units, "exit_bids": exit_bids, **more}
    return write(clear_capacity_file(read_capacity_file(file)))


def outcome(result):
    winners = [award["cmu_id"] for award in result["awards"] if award["cmu_id"] != "BASE"]
    return result["method"], result["price"], result["mw"], winners


@pytest.mark.parametrize("path", cases_in(Path(__file__).parent / "cases"), ids=lambda path: path.stem)
def test_worked_case(path):
    result, expected = (
        write(clear_capacity_file(read_capacity_file(parse_json(path.read_bytes())))),
        expected_of(path),
    )
    assert cut_to(expected, result) == expected


def test_the_real_auction_offline():
    result = write(clear_capacity_file(read_capacity_file(shared_json("cases/real/t4-2027-28.json"))))
    expected = shared_json("cases/real/t4-2027-28.expected.json")
    assert cut_to(expected, result) == expected


def test_table_6_ranks_by_price_capacity_term_and_lottery():
    rows = [
        ("100", "6", 3, 5),
        ("105", "7", 3, 4),
        ("100", "7", 1, 3),
        ("100", "7", 3, 1),
        ("100", "7", 3, 2),
    ]
    bids = [
        (f"CMU{n}", mw, price, {"years": y, "lottery": draw})
        for n, (mw, price, y, draw) in enumerate(rows, 1)
    ]
    result = clear("967", *reversed(bids))
    assert [bid["cmu_id"] for bid in result["calculation"]["ranked_bids"]] == [bid[0] for bid in bids]
    assert outcome(result) == ("exact_match", "7.00", "1372.000", ["CMU1", "CMU2", "CMU3", "CMU4"])
    assert result["calculation"]["lottery_decided"]


@pytest.mark.parametrize(
    ("excess_kw", "announced"),
    [(1_500_000, "2000.000"), (1_499_999, "1000.000"), (2_500_000, "3000.000"), (499_999, "0.000")],
)
def test_excess_is_announced_to_the_nearest_gigawatt(excess_kw, announced):
    kw = demand_kw(T4.demand_curve, 7000) + excess_kw
    assert (
        clear(f"{kw // 1000}.{kw % 1000:03}", parameters="t4-2027-28")["announced_excess_mw"][0] == announced
    )


def test_a_refurbishment_counts_as_180_or_150_and_never_330():
    cmu = clearing.Cmu("R", "Alder", 180_000, True, 3, clearing.PreRefurbishment(150_000, False))
    offer = clearing.Offer(cmu, None, (clearing.Amendment(6000, 1, True),))
    assert offer.terms_at(6000) == (180_000, 3, True)
    assert offer.terms_at(5999) == (150_000, 1, False)
    keys = {"years": 3, "pre_refurbishment": {"mw": "150", "price_maker": False}}
    switch = [{"cmu_id": "R", "price": "60", "years": 1, "to_pre_refurbishment": True}]
    above, below = (clear(base, ("R", "180", None, keys), amendments=switch) for base in ("900", "1050"))
    assert (above["price"], above["awards"][1]["mw"], above["awards"][1]["years"]) == ("65.00", "180.000", 3)
    assert (below["price"], below["awards"][1]["mw"], below["awards"][1]["years"]) == ("50.00", "150.000", 1)


@pytest.mark.parametrize(
    ("price_pence", "kw"),
    [(7500, 42_500_000), (7000, 42_788_462), (4900, 44_000_000), (1, 45_499_694), (0, 45_500_000)],
)
def test_demand_is_read_off_the_curve_to_the_kilowatt(price_pence, kw):
    assert demand_kw(T4.demand_curve, price_pence) == kw


def test_the_integral_is_exact_flat_on_the_left_and_zero_on_the_right():
    assert integral_pence(T4.demand_curve, 42_000_000, 42_500_000) == 500_000 * 7500
    assert integral_pence(T4.demand_curve, 42_500_000, 46_000_000) == 1_500_000 * (6200 + 2450)
    assert integral_pence(T4.demand_curve, 42_500_000, 42_500_001) == 7500 - Fraction(2600, 3_000_000)


def test_halves_round_up():
    assert [round_half_up(Fraction(n, 2)) for n in (-1, 1, 3, 5)] == [0, 1, 2, 3]


def test_net_welfare_shows_its_working():
    result = clear("900", ("L", "100", "71"), ("H", "50", "72"))
    # From 1,000 to 1,050 MW the curve falls from £75.00 to £68.75, a mean of £71.875.
    assert result["calculation"]["net_welfare"] == {
        "pl": "71.00", "ql_mw": "1000.000", "ph": "72.00", "qh_mw": "1050.000",
        "benefit": "3593750.00", "cost": "4600000.00", "balance": "-1006250.00", "exact_balance": "-1006250",
    }  # fmt: skip
    assert outcome(result) == ("lower", "71.00", "1000.000", ["L"])
    assert (result["calculation"]["rule"], result["annual_cost"]) == (
        "Auction Guidelines 3.7.3",
        "71000000.00",
    )


@pytest.mark.parametrize(
    ("rule", "price", "method"),
    [
        ("net_welfare", "70.01", "upper"),
        ("no_overshoot", "70.01", "lower"),
        ("net_welfare", "71", "lower"),
        ("marginal_welfare", "71", "upper"),
    ],
)
def test_the_three_clearing_rules(rule, price, method):
    assert clear("1000", ("H", "50", price), rule=rule)["method"] == method


@pytest.mark.parametrize(("price", "method"), [("72.50", "lower"), ("72.49", "upper")])
def test_only_a_strictly_positive_balance_takes_the_upper_point(price, method):
    assert clear("1000", ("H", "40", price), rule="marginal_welfare")["method"] == method


def test_table_7_takes_the_floor_when_no_bid_is_below_the_curve():
    assert outcome(clear("1030", ("H", "100", "74"))) == ("lower", "70.00", "1030.000", [])


def test_table_7_takes_the_cap_when_no_bid_is_above_the_curve():
    working = clear("900", ("L", "50", "71"))["calculation"]["net_welfare"]
    assert [working[key] for key in ("pl", "ql_mw", "ph", "qh_mw")] == [
        "71.00",
        "950.000",
        "75.00",
        "950.000",
    ]


def test_a_bid_at_a_floor_belongs_to_the_next_round():
    assert [T4.round_of(pence) for pence in (7500, 7001, 7000, 1, 0)] == [1, 1, 2, 15, None]
    assert clear("1000", ("H", "100", "70"))["round"] == 2


def test_it_does_not_clear_at_zero_unless_supply_has_fallen_to_demand():
    result = clear("1300", ("Z", "100.001", "0"))
    assert (result["cleared"], result["round"], result["awards"], result["price"]) == (False, 15, [], None)
    assert outcome(clear("1300", ("Z", "100", "0"))) == ("exact_match", "0.00", "1400.000", ["Z"])


def test_a_decrement_that_does_not_divide_the_cap_ends_at_zero():
    working = clear("1401", parameters={**PARAMETERS, "decrement": "20"})["calculation"]
    assert (working["cap"], working["floor"]) == ("15.00", "0.00")


def test_the_seed_draws_the_lottery():
    tied = [(cmu_id, "24", "72") for cmu_id in "ABCD"]
    assert {outcome(clear("1000", *tied, lottery_seed=str(n)))[3][0] for n in range(30)} == set("ABCD")


def test_the_released_names_clear_an_auction():
    curve = (clearing.CurvePoint(100, 1000), clearing.CurvePoint(200, 0))
    offers = [clearing.Offer(clearing.Cmu("A", "Alder", 150, False))]
    result = clearing.clear_capacity(clearing.CapacityParameters(1000, 500, 500, curve), offers)
    assert (result.price_pence, result.capacity_kw) == (500, 150)
