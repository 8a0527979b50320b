import json
from dataclasses import replace
from subprocess import CompletedProcess

import pytest

from app.capacity.sheets.cmus import cmus_template, read_cmus
from app.cli.main import main
from clearing.capacity.offer import Cmu
from clearing.documents import read
from tests.support.files import ROOT, UNITS, shared_json
from tests.support.sheets import FORMS, as_csv, faults_of, refusal_of, rows_of, shared_bytes

EXAMPLE = (ROOT / "examples/cmus.csv").read_bytes()
REGISTER = (
    b"Auction Name,CMU ID,Name of Applicant,CM Unit Category,De-Rated Capacity,DSR Bidding Capacity,"
    b"CMU confirmed entry into Auction,Duration of Capacity Agreement in First Bidding Round,Price Maker\n"
    b"2027 T-4,E1,Alder,Existing Generating CMU,10.5,,Yes,1,\n"
    b"2027 T-4,E2,Alder,Existing Interconnector CMU,700,,Yes,1,Yes\n"
    b"2027 T-4,D1,Birch,Unproven DSR CMU,9,0.8,Yes,15,\n"
    b"2027 T-4,D1,Birch,Unproven DSR CMU,9,n/a,No,,\n"
    b"2024 T-1,E1,Alder,Existing Generating CMU,11,,Yes,1,\n"
)


def with_units(rows):
    capacities = [heading.endswith("Capacity") for heading in rows[0]]
    body = ([f"{c} MW" if c and mw else c for c, mw in zip(row, capacities, strict=True)] for row in rows[1:])
    return as_csv([rows[0], *body])


@pytest.mark.parametrize("form", [*FORMS, "units in cells"])
def test_the_real_entrants_in_every_form(form):
    data = FORMS.get(form, with_units)(rows_of(shared_bytes("t4-2027-28-entrants.csv")))
    units = read_cmus(data).units
    assert (len(units), sum(cmu.capacity_kw for cmu in units)) == (561, 43_366_608)
    assert all(cmu.technology and cmu.category for cmu in units)
    units = [replace(cmu, technology=None, category=None, de_rated_kw=None) for cmu in units]
    case = shared_json("cases/real/t4-2027-28.json")
    expected = [read(Cmu, unit) for unit in case["units"]]
    # The register has no price-maker status. The case invents one for eight existing CMUs that exit.
    invented = {want.cmu_id for cmu, want in zip(units, expected, strict=True) if cmu != want}
    assert (len(invented), invented <= {bid["cmu_id"] for bid in case["exit_bids"]}) == (8, True)
    assert [replace(cmu, price_maker=True) if cmu.cmu_id in invented else cmu for cmu in units] == expected


def test_the_awkward_rows_of_the_real_register():
    found = read_cmus(shared_bytes("cm-register-sample.csv"), "2027-28")
    assert {cmu.cmu_id: cmu.capacity_kw for cmu in found.units} == {
        "23CR3R": 113_244,
        "EGOC27": 282_107,
        "EMD-23": 73_084,
        "F23077": 4_700,
        "R1GRIM": 5_156,
    }
    assert {each.reason: each.rows for each in found.left_out} == {
        "in another auction": (2,),
        "rejected at prequalification": (4,),
        "did not confirm entry": (5,),
        "opted out": (10,),
    }


@pytest.mark.parametrize("form", FORMS)
def test_a_simple_sheet_in_every_form(form):
    units = read_cmus(FORMS[form](rows_of(EXAMPLE))).units
    assert units == read_cmus(EXAMPLE).units
    assert (units[-1].cmu_id, sum(cmu.capacity_kw for cmu in units)) == ("00123", 44_715_480)


def test_a_register_of_several_auctions_needs_one_picked():
    assert "'2024 T-1'; '2027 T-4'" in refusal_of(read_cmus, REGISTER).detail
    assert refusal_of(read_cmus, REGISTER, "T-3").code == "no_such_auction"
    found = read_cmus(REGISTER, "t-4")
    terms = [(cmu.capacity_kw, cmu.price_maker, cmu.years) for cmu in found.units]
    assert terms == [(10_500, False, 1), (700_000, True, 1), (800, True, 15)]
    assert [(each.reason, each.count) for each in found.left_out] == [
        ("in another auction", 1),
        ("did not confirm entry", 1),
    ]


def test_every_faulty_cmu_is_named():
    data = b"CMU ID,Company,MW,Price Maker,Years\nA,X,1,Yes,16\nA,X,0,Maybe,1\nB/1,,1.0001,,1\n"
    assert sorted(where for where, _ in faults_of(read_cmus, data)) == [
        *("A3", "A4", "B4", "C3", "C4", "D3", "D4", "E2")
    ]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_the_template_reads_back(file_format):
    assert list(read_cmus(cmus_template(UNITS, file_format)).units) == [read(Cmu, unit) for unit in UNITS]


@pytest.fixture
def clockfall(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["clockfall", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        return CompletedProcess(arguments, ended.value.code, printed.out, printed.err)

    monkeypatch.chdir(ROOT)
    return run


def test_the_units_command(clockfall, tmp_path):
    (path := tmp_path / "register.csv").write_bytes(REGISTER)
    assert (
        "Left out 1 row: did not confirm entry (row 5)."
        in clockfall("units", path, "--auction", "T-4").stdout
    )
    printed = json.loads(clockfall("units", path, "--auction", "T-1", "--json").stdout)
    assert [(unit["cmu_id"], unit["mw"]) for unit in printed["units"]] == [("E1", "11.000")]
    for command in (["units", path], ["demo", "--port", "0", "--units", path]):
        done = clockfall(*command)
        assert (done.returncode, "register.csv: The file holds 2 auctions" in done.stderr) == (2, True)


def test_clear_takes_a_parameter_set_and_two_sheets(clockfall, tmp_path):
    sheets = ("--units", "examples/cmus.csv", "--bids", "examples/bids.csv")
    result = json.loads(clockfall("clear", "t4-2027-28", *sheets, "--json").stdout)
    # GAS-1 and STORE-2 have left by £50, and GAS-2 has switched to its 790 MW.
    assert (result["price"], result["mw"]) == ("50.00", "43383.225")
    (path := tmp_path / "mine.csv").write_text("CMU ID,Exit price\nHYDRO-1,30\nNOBODY,1\n")
    done = clockfall("clear", "t4-2027-28", *sheets[:3], path)
    assert done.returncode == 2
    assert "mine.csv: Row 2, column B" in done.stderr
    assert "mine.csv: Row 3, column A" in done.stderr
    assert "both --units and --bids" in clockfall("clear", "t4-2027-28", *sheets[:2]).stderr


def test_a_price_maker_that_enters_unrefurbished_has_no_works_to_do():
    row = {
        "CMU ID": "R1",
        "Name of Applicant": "Alder",
        "CM Unit Category": "Refurbishing Generating CMU",
        "CMU confirmed entry into Auction": "Yes",
        "De Rated Capacity": "180",
        "Pre Refurbishing De Rated Capacity": "150",
        "Pre Refurbishment Bidding Status": "Pre-Refurbishing Only",
        "Duration of Capacity Agreement in First Bidding Round": "1",
        "Price Maker": "Yes",
    }
    [cmu] = read_cmus(as_csv([list(row), list(row.values())])).units
    assert (cmu.capacity_kw, cmu.price_maker, cmu.category) == (150_000, True, "Pre-Refurbishment CMU")
