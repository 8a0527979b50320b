"""The shipped sets, and the table of capital expenditure and term."""

import csv
import re
from decimal import Decimal

import pytest

from app.capacity.demo.sample import sample_auction
from app.capacity.parameter_sets import ParameterSet
from app.capacity.robots import robot_exit_pence
from clearing import Offer, clear_capacity
from clearing.capacity.agreement_terms import AgreementTerms
from clearing.capacity.parameter_sets import parameter_sets
from clearing.capacity.term_steps import longest_term_years, steps_of
from clearing.documents import read, write
from clearing.exact import decimal_text, pounds
from tests.support.files import ROOT, SHARED
from tests.support.play import refusal_of

SETS = {name: read(ParameterSet, found) for name, found in parameter_sets().items() if "draft" not in name}
T4 = {"auction": "T-4", "delivery_year": "2029/30", "base_winter": "2024/25"}


def rows_of(name):
    if not (SHARED / "data" / name).exists():
        pytest.skip("the reference folder is not beside this checkout")
    return list(csv.DictReader((SHARED / "data" / name).read_text(encoding="utf-8").splitlines()))


def figure(text):
    return Decimal(re.search(r"[\d.]+", text)[0]) if text else None


def test_each_set_is_named_for_its_auction_and_says_where_its_figures_are_from():
    assert (len(SETS), next(iter(SETS))) == (23, "t4-2027-28")
    for name, found in SETS.items():
        terms = found.parameters.agreements
        assert name == f"t{terms.auction[-1]}-{terms.delivery_year.replace('/', '-')}"
        assert found.source.startswith("https://")
        assert "second hand" in found.note


def test_each_set_has_the_public_figures():
    results = {row["Auction Name"][:13]: row for row in rows_of("cm-auction-results.csv")}
    rows = [row for row in rows_of("cm-auction-parameters.csv") if row["auction"] != "TR"]
    assert len(rows) == len(SETS)
    for row in rows:
        year = row["delivery_year"].replace("/", "-")
        found, result = SETS[f"t{row['auction'][-1]}-{year}"], results[f"{year} ({row['auction']})"]
        parameters, outcome = write(found.parameters), write(found)["published"] or {}
        terms, steps = parameters["agreements"], steps_of(found.parameters.agreements)
        ours = {
            **{key: parameters[key] for key in ("price_cap", "price_taker_threshold")},
            **dict(
                zip(
                    ("mw_at_cap", "target_mw", "mw_at_zero"),
                    (p["mw"] for p in parameters["demand_curve"]),
                    strict=True,
                )
            ),
            **{f"capex_{years}y": None for years in (3, 9, 15)},
            **{f"capex_{step.years}y": write(step)["threshold"] for step in steps},
            **{f"Termination Fee {n} Rate": terms.get(f"termination_fee_{n}_per_mw") for n in range(1, 10)},
            "Annual Penalty Cap": terms["annual_cap_percent"],
            "Monthly Penalty Cap": terms["monthly_cap_percent"],
            "net_cone": parameters["demand_curve"][1]["price"],
            "clearing_price": outcome.get("price"),
            "awarded_mw": outcome.get("mw"),
        }
        assert {key: figure(ours[key]) for key in ours} == {key: figure((row | result)[key]) for key in ours}
        assert (found.source, terms["base_winter"]) == (row["primary_source"], row["base_winter"] or None)


def test_the_manual_lists_each_set_with_its_published_result():
    page = (ROOT / "docs" / "parameter-sets.md").read_text(encoding="utf-8")
    listed = {
        name: (price, mw)
        for name, price, mw in re.findall(r"^\| `(t\d-.+?)` \| (.+?) \| (.+?) \|", page, re.M)
    }
    assert listed == {
        name: (pounds(real.price_pence), decimal_text(real.capacity_kw, 3, grouped=True))
        if (real := found.published)
        else ("Not held", "–")
        for name, found in SETS.items()
    } | {"t4-2027-28-draft": ("Not held", "–")}


@pytest.mark.parametrize("name", SETS)
def test_the_demo_clears_each_set_on_its_own_curve_after_some_rounds(name):
    cmus, parameters, _ = sample_auction(name, ())
    result = clear_capacity(
        parameters, [Offer(cmu, robot_exit_pence(parameters, cmu, "demo")) for cmu in cmus]
    )
    assert (parameters, result.cleared) == (SETS[name].parameters, True)
    assert result.round > 1
    assert sample_auction(name, cmus[:40]).parameters.demand_curve != parameters.demand_curve


@pytest.mark.parametrize(
    ("capex", "usual_years", "low_carbon_years"),
    [(6499, 1, 1), (6500, 3, 3), (20499, 3, 3), (20500, 3, 9), (34999, 3, 9), (35000, 15, 15)],
)
def test_nine_years_are_for_a_low_carbon_cmu_that_reaches_their_step(capex, usual_years, low_carbon_years):
    steps = steps_of(SETS["t4-2029-30"].parameters.agreements)
    found = [longest_term_years(steps, capex, low_carbon=each) for each in (False, True)]
    assert found == [usual_years, low_carbon_years]


def test_the_two_thresholds_are_rows_of_the_table():
    table = [{"years": 3, "threshold": "65"}, {"years": 9, "threshold": "205", "low_carbon": True}]
    terms = read(
        AgreementTerms,
        T4 | {"term_steps": table, "three_year_threshold": "65", "fifteen_year_threshold": "350"},
    )
    assert steps_of(terms) == steps_of(SETS["t4-2029-30"].parameters.agreements)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"three_year_threshold": "70"}, "3 years has two thresholds"),
        ({"fifteen_year_threshold": "60"}, "cannot need less"),
    ],
)
def test_a_table_that_contradicts_itself_is_refused(more, words):
    given = T4 | {"term_steps": [{"years": 3, "threshold": "65"}], **more}
    assert words in refusal_of(read, AgreementTerms, given).detail
