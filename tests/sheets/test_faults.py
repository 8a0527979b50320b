"""Small files that were once misread, on the command line and in the previews."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from tests.support.files import ROOT, UNITS, capacity_file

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


def test_the_previews_say_the_same(sqlite_server):
    ours = [
        {"cmu_id": cmu_id, "company": "Alder", "mw": "5", "price_maker": True}
        for cmu_id in ("GAS-1", "STORE-2")
    ]
    auctioneer = sqlite_server.create(capacity_file(units=[*UNITS, *ours]))
    sqlite_server.open_round()
    units, register = (auctioneer, "/sheets/units/preview"), (auctioneer, "/register/sheets/preview")
    bids = (sqlite_server.user("bidder", "Alder"), "sheets/bids/preview")
    for (user, path), file, is_read, said in (
        (units, "id-zero-format.xlsx", True, '"cmu_id":"00123"'),
        (units, "merged-years.xlsx", True, "merged cell above: E3"),
        (units, "only-total.csv", True, "totals or notes: 4."),
        (units, "units-row-kw.csv", True, '"mw":"49.900"'),
        (units, "id-case.csv", True, "'GAS-1' and 'gas-1'"),
        (units, "no-mw.csv", False, "No column is headed 'MW'."),
        (units, "html.xls", False, "HTML"),
        (bids, "formula-zero.xlsx", False, '"where":"Sheet1!B2"'),
        (bids, "error-na.xls", False, '"where":"s!B2"'),
        (bids, "struck-row.xlsx", True, "but read: row 3."),
        (register, "demand-thousands.csv", True, '"2021-06":"17000.000000000"'),
    ):
        answer = user.post(path, content=(FAULTS / file).read_bytes())
        assert (answer.is_success, said in answer.text) == (is_read, True), answer.text
