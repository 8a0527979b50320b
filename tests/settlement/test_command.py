import json
from datetime import date

import pytest
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner
from xlsxwriter import Workbook

from app.cli.main import cli
from app.register.sheets.year_sheets import read_settlement_sheets
from tests.settlement.years import agreement, year
from tests.support.files import ROOT
from tests.support.play import refusal_of

EXAMPLE = ROOT / "examples/settlement-2024-25.json"
SHEETS = sorted((ROOT / "examples/settlement-sheets").iterdir())
HEADER = "CMU ID,Date,Period,Delivered,Load reduction,Warning at,QBOA\n"


def run(*arguments, status=0):
    done = CliRunner().invoke(cli, ["settle", *map(str, arguments)])
    assert done.exit_code == status, done.output
    return done


def test_the_screen_shows_each_figures_working():
    shown = run(EXAMPLE, "--month", "2025-01", "--provider", "cedar flex").stdout
    assert "Monthly payment (MCP), CED-DSR: £44,665.92  [Schedule 1, paragraph 3(3)]" in shown
    assert "= AC × DPcx / DP, where AC=44665.92; DPcx=20; DP=31" in shown
    assert "Statement for Alder" not in shown


def test_sheets_and_one_workbook_of_them_give_what_the_json_gives(tmp_path):
    with Workbook(tmp_path / "year.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "Prepared for the board")
        for path in SHEETS:
            page = book.add_worksheet(path.stem)
            for number, line in enumerate(path.read_text().splitlines()):
                page.write_row(number, 0, line.split(","))
    expected = run(EXAMPLE, "--json", "--working").stdout
    for files in (SHEETS, [tmp_path / "year.xlsx"]):
        assert run(*files, "--year", "2024/25", "--json", "--working").stdout == expected


def test_a_bad_file_keeps_its_line_and_stops_no_other(tmp_path):
    (tmp_path / "bad.json").write_text(json.dumps(year(demand_gwh={})))
    done = run(tmp_path / "bad.json", tmp_path / "absent.json", EXAMPLE, "--json", status=2)
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    assert [line.get("error", {}).get("code") for line in lines] == [
        "missing_demand",
        "unreadable_file",
        None,
    ]


def test_sheets_need_their_year_and_each_other():
    assert "--year 2024/25" in run(*SHEETS, status=2).stderr
    assert "sheet of demand" in run(SHEETS[0], "--year", "2024/25", status=2).stderr
    assert "given twice" in run(*SHEETS, SHEETS[3], "--year", "2024/25", status=2).stderr


def test_each_statement_gets_a_workbook_whatever_its_provider_is_called(tmp_path):
    names = ["=1+1", "../1 1"]
    (tmp_path / "year.json").write_text(json.dumps(year(agreements=list(map(agreement, "AB", names)))))
    run(tmp_path / "year.json", "--month", "2025-01", "--xlsx", tmp_path / "out", "--json")
    books = [
        CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
        for path in (tmp_path / "out").iterdir()
    ]
    assert {rows[1][0] for rows in books} == set(names)
    payment = next(row for row in books[0] if row[2] == "Monthly payment (MCP)")
    assert payment[4:] == [
        240000,
        "",
        "£",
        "ACP × WF",
        "ACP = 2400000; WF = 0.1",
        "Schedule 1, paragraph 3(3)",
    ]


@pytest.mark.parametrize(
    "month", ["2024-10", "2024 OCT", "Oct-24", "October 2024", "10/2024", "01/10/2024", "2024M10"]
)
def test_months_as_people_write_them(month):
    document, _ = read_settlement_sheets(f"month,cpi_d7bt,nd_gwh\n{month},135.0,20000\n".encode())
    assert document == {"cpi": {"2024-10": "135.000000000"}, "demand_gwh": {"2024-10": "20000.000000000"}}


@pytest.mark.parametrize("month", ["2024.1", "10/01/2024", str(date(2025, 10, 24)), "2024", "2024-13"])
def test_a_doubtful_month_is_refused(month):
    sheet = f"Month,CPI\n2024-09,134\n{month},135\n2024-11,136\n"
    assert refusal_of(read_settlement_sheets, sheet.encode()).code == "not_a_month"


@pytest.mark.parametrize(
    ("rows", "code", "where"),
    [
        ("A,2025-03-30,47,1,5,none,", "no_such_period", "C2"),
        ("A,2025-01-08,34,1,5,none,\nA,2025-01-08,34,2,5,none,", "repeated_row", "A3"),
        ("A,2025-01-08,34,,5,none,", "missing_value", "D2"),
        ("A,2025-01-08,34,1,5,none,\nB,2025-01-08,34,1,6,none,", "invalid_value", "E3"),
        ("A,2025-01-08,34,1,5,,", "missing_warnings", "F2"),
        ("A,2025-01-08,34,1,5,01/08/2025 09:00,", "invalid_value", "F2"),
        ("A,2024-10-27,34,1,5,2024-10-27 01:30,", "time_without_zone", "F2"),
        ("A,2025-01-08,34,1,5,none,-3", "missing_value", "2:2"),
    ],
)
def test_a_bad_meter_row_is_refused_by_its_cell(rows, code, where):
    fault = refusal_of(read_settlement_sheets, (HEADER + rows).encode()).faults[0]
    assert (fault.code, fault.where) == (code, where)


def test_month_first_dates_in_one_column_put_the_other_in_doubt():
    sheet = b"From CMU,To CMU,MW,First day,Last day\nA,B,5,01/06/2025,06/19/2025\n"
    assert refusal_of(read_settlement_sheets, sheet).code == "ambiguous_date"


def test_an_empty_sheet_is_remarked_on():
    assert read_settlement_sheets(HEADER.encode())[1] == ["The sheet of metering has a header and no rows."]


@pytest.mark.parametrize("qboa", ["-15.25", "(15.25)", "15.25-"])
def test_a_negative_as_in_accounts_and_a_time_that_has_lost_its_format(qboa):
    header = "CMU ID,Date,Period,Delivered,QBOA,QBST,QAS,BSCCC,Accepted offers,Warning at"
    document, _ = read_settlement_sheets(
        f"{header}\nA,2025-01-08,34,1,{qboa},0,0,0,0,45665.4895833333".encode()
    )
    assert document["stress_periods"][0]["units"][0]["balancing"]["qboa_mwh"] == "-15.250000"
    assert document["warnings"] == ["2025-01-08T11:45:00+00:00"]


@pytest.mark.parametrize(
    ("day", "notes"),
    [
        ("1/8/2025", ["Dates are read with the day first: 1/8/2025 is 1 August 2025."]),
        ("13/01/2025", []),
        ("2025-01-08", []),
    ],
)
def test_a_stress_date_that_reads_two_ways_is_spelt_out(day, notes):
    assert read_settlement_sheets(f"{HEADER}A,{day},34,1,5,none,".encode())[1] == notes
