"""Units in a header of several rows, or remarked elsewhere."""

import pytest

from app.register.sheets.year_sheets import read_settlement_sheets
from tests.support.sheets import faults_of, refusal_of
from tests.support.typed_sheets import bids, cmus


@pytest.mark.parametrize(
    ("header", "figure"),
    [
        ("CMU ID,Company,Capacity\n,,kW", "49900"),
        ("CMU ID,Company,Capacity\n---,---,---\ntext,text,(in kW)", '"49,900"'),
        ("CMU ID,Company,Capacity\n,,[GW]", "0.0499"),
        ("CMU ID,Company,Capacity\n-,-,MW", "49.9"),
        ("CMU ID,Company,MW\n,,MW", "49.9"),
        ("CMU ID,Company,Capacity (kW)", "49900 kW"),
        (",,kW\nCMU ID,Company,Capacity", "49900"),
        ("CMU,Company,Bidding\nID,Name,Capacity\n,,kW", "49900"),
        ("CMU ID,Company,Capacity,Age\n,,MW,years", "49.9,40"),
        ("CMU ID,Company,Capacity (kW),MW", "1,49.9"),
        ("Prices are in £/kW\nCMU ID,Company,Capacity", "49.9"),
        ("CMU ID,Company,Capacity\n,,net output in kWe", "49900"),
        (",,kilowatts\nCMU ID,Company,Capacity", "49900"),
        ("Plant of over 500 kW\nCMU ID,Company,Capacity", "49.9"),
        ("Sizes in MW and MWh\nCMU ID,Company,Capacity", "49.9"),
        ("CMU ID,Company,Capacity,Unit", "49.9,MW"),
        ("CMU ID,Company,Capacity,Connection in kW,Remark", "49.9,52000,Metered in kW"),
    ],
)
def test_a_unit_in_the_header_is_converted_exactly(header, figure):
    assert cmus(f"{header}\nA,Alder,{figure}\n") == {"A": 49_900}


@pytest.mark.parametrize(
    ("header", "figure", "where"),
    [
        ("CMU ID,Company,MW\n,,kW", "49900", "C2"),
        ("CMU ID,Company,Capacity\n,,MWh", "49900", "C2"),
        ("CMU ID,Company,Capacity\n,,'000", "49900", "C2"),
        ("CMU ID,Company,Capacity\n,,%", "49", "C2"),
        ("CMU ID,Company,Capacity\n,,horsepower", "49900", "C2"),
        ("CMU ID,Company,Capacity\nFill in each row,,\n,,kW", "49900", "C3"),
        ("CMU ID,Company,Capacity\n,,kW", "49900.5", "C3"),
        ("CMU ID,Company,Capacity\n,,kW", "49.9 MW", "C3"),
        ("CMU ID,Company,Capacity\n,,kW", '"49,000"', "C3"),
        ("All figures in kW\nCMU ID,Company,Capacity", "49900", "C2"),
        ("CMU ID,Company,Capacity", "49900\nNote: capacities are in kW", "C1"),
        ("All figures in kW\nCMU ID,Company,Capacity", "49900\nTotal (MW),,49.9", "C2"),
        ("All capacities in kilowatts\nCMU ID,Company,Capacity", "49900", "C2"),
        ("Portfolio 2027/28 kWe\nCMU ID,Company,Capacity", "49900", "C2"),
        ("All figures in kVA\nCMU ID,Company,Capacity", "49900", "C2"),
        ("Term in months\nCMU ID,Company,MW,Term", "10,12", "D2"),
        (",,,hours\nCMU ID,Company,MW,Duration", "10,2", "D2"),
        ("CMU ID,Company,MW,Duration\n,,,storage duration in hours", "10,2", "D2"),
        ("CMU ID,Company,Capacity,Unit", "49900,kW", "C1"),
        ("CMU ID,Company,Capacity (kW),Unit", "49900,kW\nB,Birch,12,MW", "C3"),
        ("CMU ID,Company,Capacity,(all figures in kW)", "49900", "C1"),
    ],
)
def test_a_unit_that_is_in_doubt_is_refused_at_its_cell(header, figure, where):
    assert where in dict(faults_of(cmus, f"{header}\nA,Alder,{figure}\n"))


@pytest.mark.parametrize("unit", ["per MW", "in p/kW", "in €/kW/year", "in £/kW/month", "in euros"])
def test_a_title_that_gives_prices_another_unit_is_refused(unit):
    assert faults_of(bids, f"Prices are {unit}\nCMU ID,Exit price\nA,30", "A") == [("B2", "wrong_unit")]
    assert bids("Prices are in GBP per kW per year\nCMU ID,Exit price\nA,30", "A")["exit_bids"]


@pytest.mark.parametrize(
    ("header", "where"),
    [("All in MW\nCMU ID,Date,Period,Delivered", "D2"), ("CMU ID,Date,Period,Delivered (MW)", "D1")],
)
def test_power_is_not_read_as_energy(header, where):
    refusal = refusal_of(read_settlement_sheets, f"{header}\nA,2025-01-08,33,5".encode())
    assert any(fault.where == where and "'MW'" in fault.detail for fault in refusal.faults)


def test_two_rows_of_headings_in_bids_and_in_settlement():
    header = "CMU ID,Exit price,Amendment 1,\n,£/MW,price,years\n"
    filed = bids(f"{header}A,30000,40,3\n", "A")
    assert (filed["exit_bids"][0]["price"], filed["amendments"][0]["years"]) == ("30.00", 3)
    assert faults_of(bids, "CMU ID,Exit price\n,€/kW\nA,30\n", "A") == [("B2", "wrong_unit")]
    document, _ = read_settlement_sheets(b"Month,Demand\n,TWh\n2024-01,24.5\n")
    assert document == {"demand_gwh": {"2024-01": "24500.000000000"}}
