"""Small files that were once misread, on the command line."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from tests.support.files import ROOT

pytestmark = pytest.mark.usefixtures("unpacked_in_process")

FAULTS = Path(__file__).with_name("faults")
YEAR = {path.stem: path for path in (ROOT / "examples/settlement-sheets").iterdir()}
BIDS = ("clear", "t4-2027-28", "--units", ROOT / "examples/cmus.csv", "--bids")


def run(*arguments):
    return CliRunner().invoke(cli, [*map(str, arguments), "--json"])


def settle(**replaced):
    files = YEAR | {name: FAULTS / file for name, file in replaced.items()}
    return run("settle", *sorted(files.values(), key=str), "--year", "2024/25")


@pytest.mark.parametrize(
    ("file", "key", "values"),
    [
        ("id-zero-format.xlsx", "cmu_id", ["00123"]),
        ("merged-years.xlsx", "years", [15, 15]),
        ("only-total.csv", "mw", ["10.000", "10.000"]),
        ("units-row-kw.csv", "mw", ["49.900"]),
    ],
)
def test_the_right_cmus(file, key, values):
    assert [unit[key] for unit in json.loads(run("units", FAULTS / file).stdout)["units"]] == values


@pytest.mark.parametrize(
    ("command", "file", "status", "said"),
    [
        (BIDS, "formula-zero.xlsx", 2, '"where": "Sheet1!B2"'),
        (BIDS, "error-na.xls", 2, '"where": "s!B2"'),
        (BIDS, "struck-row.xlsx", 0, "Struck out in 'Sheet', but read: row 3."),
        (BIDS, "html.xls", 2, "HTML"),
        (["units"], "id-case.csv", 0, "'GAS-1' and 'gas-1'"),
        (["units"], "no-mw.csv", 2, "No column is headed 'MW'."),
        (["settle", "--year", "2024/25"], "year-hidden-metering.xlsx", 0, "'metering' is hidden"),
    ],
)
def test_the_cause_is_named(command, file, status, said):
    done = run(*command, FAULTS / file)
    assert (done.exit_code, said in done.output) == (status, True), done.output


def test_the_right_year():
    clean = json.loads(settle().stdout)
    assert json.loads(settle(agreements="pct-caps.xlsx", demand="demand-thousands.csv").stdout) == clean
    said = settle(**{"provider-changes": "provider-case.csv"}).stderr
    assert ("'birch storage'" in said, "'Birch Storage'" in said) == (True, True)
