import csv
import re
from collections import Counter
from decimal import Decimal

import pytest

from bidding.prequalification.de_rating import classes_of
from bidding.prequalification.terms import default_terms
from clearing.refusal import Refusal
from tests.prequalification.samples import EXISTING, LINK, PROVEN, REFURBISHING, assessed
from tests.support.files import SHARED


def de_rated_kw(technology, mw, **changes):
    return assessed(EXISTING, technology=technology, connection_mw=mw, **changes).capacity_kw


def shared(name):
    if not (SHARED / name).exists():
        pytest.skip("the reference folder is absent")
    return (SHARED / name).read_text(encoding="utf-8")


def register(name):
    return list(csv.DictReader(shared(f"data/{name}.csv").splitlines()))


def kw(text):
    return int(Decimal(text) * 1000)


@pytest.mark.parametrize(
    ("technology", "mw", "expected_kw"),
    [
        ("Storage (Duration 12h)", "120", 113_244),
        ("Combined Cycle Gas Turbine (CCGT)", "470", 430_473),
        ("DSR", "11.848", 9_362),
        # 282,106.5 kW, which rounding to the even neighbour would take down.
        ("Open Cycle Gas Turbine (OCGT)", "299", 282_107),
        ("Storage (Duration 0.5h)", "100", 3_870),
        ("Storage (Duration 1.49h)", "100", 7_740),
        ("Storage (Duration 1.5h)", "100", 11_520),
        ("Storage (Duration 15h)", "100", 94_370),
        ("Storage (Duration 8.99h)", "100", 63_860),
        ("storage 9 hours", "100", 94_370),
        ("  solar  pv", "100", 6_350),
        ("IFA", "100", 59_000),
        ("IFA2", "100", 60_000),
        ("CCGT, CHP", "100", 91_590),
    ],
)
def test_de_rated_capacity(technology, mw, expected_kw):
    assert de_rated_kw(technology, mw) == expected_kw


@pytest.mark.parametrize(
    ("technology", "advice"),
    [
        ("Reciprocting engine", "nearest is 'Reciprocating engines'"),
        ("CCTG", "nearest is 'Combined Cycle Gas Turbine (CCGT)'"),
        ("Solar", "nearest is 'Solar Photovoltaic'"),
        ("Hydro, Nuclaer", "nearest is 'Nuclear'"),
        ("Storage", "by its duration"),
        ("Storage (Duration 1,5h)", "by its duration"),
        ("Storage (Duration 0.25h)", "shortest class is 0.50 hours"),
    ],
)
def test_an_unknown_technology_is_refused_with_the_nearest(technology, advice):
    with pytest.raises(Refusal, match=re.escape(advice)):
        de_rated_kw(technology, "10")


def test_several_classes_are_weighted_and_rounded_once():
    parts = [{"technology": "CCGT", "connection_mw": "5"}, {"technology": "OCGT", "connection_mw": "1"}]
    # 4,579.5 kW and 943.5 kW.
    assert de_rated_kw("CCGT, OCGT", "6", components=parts) == 5_523
    with pytest.raises(Refusal, match=r"come to 6\.000 MW, not 7\.000 MW"):
        de_rated_kw("CCGT, OCGT", "7", components=parts)
    with pytest.raises(Refusal, match="one class"):
        de_rated_kw("CCGT, Hydro", "6", components=parts)


def test_several_classes_without_their_split_get_the_lowest_factor_and_are_rejected():
    found = assessed(EXISTING, technology="OCGT, CCGT")
    assert (found.capacity_kw, [each.code for each in found.reasons]) == (430_473, ["missing_components"])


def test_both_states_of_a_refurbishing_cmu_are_de_rated():
    found = assessed(REFURBISHING)
    assert (found.capacity_kw, found.pre_refurbishment_kw) == (430_473, 366_360)


def test_every_line_of_table_3_is_shipped():
    text = shared("rules/001_60240e5d5a9827af.txt").partition("Table 3. De-Rating")[2].partition("2. Proc")[0]
    table, lines = default_terms().de_rating, 0
    for name, percent in re.findall(r"^(.*?)\s([0-9]{2}\.[0-9]{2})\t?$", text, re.MULTILINE):
        cells = [cell.strip(" ¹²") for cell in name.split("\t") if cell]
        named = cells[-1] if re.match("Storage|Inter", cells[0]) else cells[0]
        assert classes_of(table, named)[0].factor_bp == Decimal(percent) * 100, named
        lines += 1
    assert lines == len(table.technologies) + len(table.storage) == 42


def test_the_register_rows_that_give_a_connection_capacity_are_reproduced():
    rows = [
        row
        for row in register("cm-register-sample")
        if row["Connection or DSR Capacity"] and row["Auction Name"].startswith("2027-28 (T-4)")
    ]
    got = [de_rated_kw(row["CMU Technology"], row["Connection or DSR Capacity"]) for row in rows]
    assert got == [kw(row["De Rated Capacity"] or row["Post Refurbishing De Rated Capacity"]) for row in rows]
    assert len(rows) == 6


def test_every_entrant_of_2027_28_is_accepted_as_spelt_and_its_term_can_be_reached():
    """This file has no connection capacities or capital expenditure, so it can check no more."""
    rows, terms = register("t4-2027-28-entrants"), Counter()
    for row in rows:
        capex = "325" if row["Maximum Obligation Period"] == "15" else "0"
        kind = PROVEN | {"category": row["CM Unit Category"], "technology": row["CMU Technology"]}
        found = assessed(kind, capex_gbp_per_kw=capex)
        # Without capital expenditure, a refurbishing CMU qualifies only as it stands.
        category = row["CM Unit Category"].replace(
            "Refurbishing", "Existing" if capex == "0" else "Refurbishing"
        )
        assert (found.category, found.technology) == (category, row["CMU Technology"])
        assert "wrong_category" not in [each.code for each in found.reasons]
        assert str(found.max_years) == row["Maximum Obligation Period"]
        terms[found.max_years] += 1
    assert terms == {1: 416, 15: 145}


def test_each_interconnector_in_the_register_implies_a_whole_number_of_mw():
    rows = [row for row in register("t4-2027-28-entrants") if "Interconnector" in row["CM Unit Category"]]
    for row in rows:
        per_mw = assessed(LINK, technology=row["CMU Technology"], connection_mw="1").capacity_kw
        assert kw(row["De Rated Capacity"]) % per_mw == 0, row["CMU ID"]
    assert len(rows) == 10
