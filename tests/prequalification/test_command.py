import json

import pytest

from app.prequalification.sheets.applications import applications_template, read_applications
from bidding.prequalification.application import own_fields
from bidding.prequalification.terms import default_terms
from clearing.documents import write
from clearing.refusal import Refusal
from tests.support.commands import clockfall
from tests.support.files import ROOT

JSON, SHEET = (ROOT / f"examples/prequalification-applications.{end}" for end in ("json", "csv"))
KEYS = ("cmu_id", "mw", "price_maker", "max_years", "decision")


def figures(line):
    return [tuple(unit[key] for key in KEYS) for unit in json.loads(line)["units"]]


def test_the_bare_format_gives_its_figures_and_a_bad_file_keeps_its_line(tmp_path):
    keys = ("cmu_id", "category", "technology", "connection_mw", "capex_gbp_per_kw")
    rows = [
        ("S", "Refurbishing Generating CMU", "Storage (Duration 12h)", "120", "325"),
        ("G", "New Build Generating CMU", "Combined Cycle Gas Turbine (CCGT)", 470, 165),
        ("D", "Proven DSR CMU", "DSR", 11.848, None),
    ]
    applications = [dict(zip(keys, row, strict=True)) for row in rows]
    bad = [applications[0] | {"technology": "Nucular"}, applications[1], applications[1] | {"cmu_id": "g"}]
    for name, listed in (("good", applications), ("bad", bad)):
        (tmp_path / name).write_text(json.dumps({"auction": "T-4", "applications": listed}))
    said = clockfall("prequalify", tmp_path / "bad", tmp_path / "good", SHEET, "--json", status=2)
    refused, bare, sheet = said.out.splitlines()
    assert figures(bare) == [
        ("S", "113.244", True, 15, "rejected"),
        ("G", "430.473", True, 3, "rejected"),
        ("D", "9.362", True, 1, "rejected"),
    ]
    assert [(each["where"], each["code"]) for each in json.loads(refused)["error"]["errors"]] == [
        ("applications[0].technology", "unknown_technology"),
        ("applications[2].cmu_id", "duplicate_application"),
    ]
    assert "The nearest is 'Nuclear'" in said.err
    assert figures(sheet) == [
        ("BATT-1", "5.748", True, 15, "conditional"),
        ("HYDRO-1", "16.416", True, 3, "prequalified"),
        ("GAS-2", "688.305", False, 1, "prequalified"),
        ("FLEX-2", "6.519", True, 1, "conditional"),
        ("LINK-1", "1162.000", False, 1, "prequalified"),
    ]


def test_the_example_for_people():
    out = clockfall("prequalify", JSON).out
    assert "Prequalified: 1. Conditional: 1. Rejected: 1. De-rated capacity not rejected: 543.717 MW." in out
    assert "FLEX-1 is rejected\n  Rule 3.8.1: Not attached: the DSR test certificate" in out


def test_a_sheet_can_be_for_a_t1_auction():
    assert {row[3] for row in figures(clockfall("prequalify", SHEET, "--auction", "T-1", "--json").out)} == {
        1
    }


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_the_template_reads_back(file_format):
    first = read_applications(SHEET.read_bytes(), default_terms()).applications
    again = read_applications(applications_template(map(write, first), file_format), default_terms())
    assert list(map(own_fields, again.applications)) == list(map(own_fields, first))


def test_every_fault_in_a_sheet_names_its_cell():
    data = b"""CMU ID,CM Unit Category,CMU Technology,Connection or DSR Capacity,Declarations,Components
A,Existing,Hidro,5,,
B,Exsting,Hydro,5,,
a,Existing,Hydro,5,,
C,Existing,Hydro,5,solvant,
D,Existing,Hydro,5,,Hydro 5
"""
    with pytest.raises(Refusal) as refused:
        read_applications(data, default_terms())
    assert [fault.where for fault in refused.value.faults] == ["C2", "B3", "A4", "E5", "F6"]
