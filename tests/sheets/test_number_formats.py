from decimal import Decimal

import pytest

from app.sheets.number_formats import formatted_number, formatted_text

ACCOUNTS = '_-[$£-809]* #,##0.00_-;\\-[$£-809]* #,##0.00_-;_-[$£-809]* "-"??_-;_-@_-'


@pytest.mark.parametrize(
    ("stored", "code", "text", "number", "units"),
    [
        ("1", "0%", "100%", "100", ["%"]),
        ("0.125", "0.0%", "12.5%", "12.5", ["%"]),
        ("100", "0\\%", "100%", "100", ["%"]),
        ("123", "00000", "00123", "123", []),
        ("1234567", "00000", "1234567", "1234567", []),
        ("7", '"CMU-"000', "CMU-007", "7", ["CMU-"]),
        ("1234", "00\\-00", "12-34", "1234", None),
        ("1.1", "0.00", "1.10", "1.1", []),
        ("49900", "#,##0.0,", "49.9", "49.9", []),
        ("49900", "0,", "50", "49.9", []),
        ("1250000", '0.00,," GW"', "1.25 GW", "1.25", ["GW"]),
        ("1234.5", ACCOUNTS, "£1,234.50", "1234.5", ["£"]),
        ("-2", ACCOUNTS, "-£2.00", "-2", ["£"]),
        ("0", ACCOUNTS, "£-", "0", ["£"]),
        ("-15", "0.0;[Red](0.0)", "(15.0)", "-15", []),
        ("-15", "0.0;[Red]0.0", "-15.0", "-15", []),
        ("1500", '[>=1000]0.0," GW";0" MW"', "1.5 GW", "1.5", ["GW"]),
        ("999", '[>=1000]0.0," GW";0" MW"', "999 MW", "999", ["MW"]),
        ("52.1", 'General" p;kW"', "52.1 p;kW", "52.1", ["p;kW"]),
        ("1", '"Yes";;"No"', "Yes", "1", None),
        ("5", ";;;", "", "5", None),
    ],
)
def test_what_a_format_shows(stored, code, text, number, units):
    cell = formatted_number(Decimal(stored), code)
    assert (cell.text, cell.number, cell.units) == (text, Decimal(number), units)


@pytest.mark.parametrize(("code", "shown"), [('"CMU-"@', "CMU-A"), (ACCOUNTS, "A"), (";;;", ""), ("0%", "A")])
def test_a_format_for_text(code, shown):
    assert formatted_text("A", code) == shown
