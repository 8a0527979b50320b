"""Rows of totals, and the CMUs that could be taken for them."""

import pytest

from app.capacity.sheets.cmus import read_cmus
from app.sheets.people import read_people
from tests.support.sheets import faults_of
from tests.support.typed_sheets import TWO, bids, cmus


@pytest.mark.parametrize(
    "total",
    [
        *("Total,-,20", "TOTAL,,20", "Total,All,20", "Totals:,n/a,21", "Grand Total,2 CMUs,20", "Sum,-,20"),
        *(
            "Sub-total,2,20",
            ",Total,20",
            "-,Total,20",
            "Total capacity,,20",
            "Alder Total,,20",
            "Average,-,10",
        ),
        *("Total,Portfolio,20", "Total,Total,20", "Total (MW),all companies,20"),
        *("TOT,-,20", "Max,-,10", "Check,-,20", "Alder-Total,Alder,20", "Total_Alder,Alder,20"),
    ],
)
def test_a_total_is_passed_over_with_a_note(total):
    found = read_cmus(f"{TWO}{total}\nA-3,Cedar,5\n".encode())
    assert [cmu.cmu_id for cmu in found.units] == ["A-1", "A-2", "A-3"]
    assert found.notes[0] == "Rows passed over as headings, totals or notes: 4."


def test_a_subtotal_of_one_row_is_not_a_cmu_of_that_company():
    assert cmus("CMU ID,Company,MW\nA,Alder,10\nTotal,Alder,10\nB,Birch,5\n") == {"A": 10_000, "B": 5_000}
    assert len(cmus("CMU ID,Company,MW\nA,Alder,10\nTOTAL,Total,10\n")) == 2


@pytest.mark.parametrize(
    "sheet",
    [
        "CMU ID,Company,MW,Price Maker\nA,Alder,10,Yes\nB,Birch,12,Yes\nTotal,Portfolio,22,Yes",
        "CMU ID,Company,MW,Price Maker\nA,Alder,10,Yes\nSubtotal,Alder,10,Yes\nB,Birch,12,No",
        "CMU ID;Company;MW\nA;Alder;10,125\nB;Alder;12,5\nTotal;Portfolio;22,625",
        "CMU ID,Company,MW\nA,Alder,10.004\nB,Birch,12.003\nTotal,Portfolio,22.01",
        ",CMU ID,Company,MW\n0,A,Alder,10\n1,B,Birch,12\nTotal,AB,AlderBirch,22",
    ],
)
def test_a_total_that_adds_up_may_have_other_details(sheet):
    assert list(cmus(sheet)) == ["A", "B"]


def test_a_sum_that_is_not_called_a_total_is_refused_or_queried():
    assert faults_of(cmus, f"{TWO}Portfolio,-,20") == [("B4", "invalid_value")]
    assert "Row 4: This is read as data, though its 'MW' is the sum of the rows above." in (
        read_cmus(f"{TWO}Fleet,Ours,20".encode()).notes
    )
    assert not any("sum" in note for note in read_cmus(f"{TWO}Fleet,Ours,21".encode()).notes)


def test_a_cmu_is_no_total_because_it_happens_to_add_up():
    assert len(cmus("CMU ID,Company,MW\nA,Alder,10\nSUM,Sumac Power,10")) == 2
    assert len(cmus("CMU ID,Company,MW,Years\nA,Alder,10,1\nB,Birch,10,1\nTOTAL,Total,7,2")) == 3


def test_a_word_in_the_margin_does_not_drop_a_row():
    assert list(cmus(",CMU ID,Company,MW\n,1,Alder,10\ncheck,2,Alder,10")) == ["1", "2"]
    assert len(bids(",CMU ID,Exit price\n,A,5\n,B,6\nTotal,C,11", "A", "B", "C")["exit_bids"]) == 3


def test_a_total_that_is_labelled_in_a_column_that_is_not_read():
    assert len(cmus("Area,CMU ID,Company,MW\nNorth,A-1,Alder,10\nTotal,,,10\n")) == 1


@pytest.mark.parametrize("row", ["T-1,Total,20", "TOTAL-1,Total Gas,20", "TOTAL,Total,7", "SUM,Alder,3"])
def test_a_cmu_of_a_company_named_total_loads(row):
    assert row.split(",")[0] in cmus(TWO + row)


def test_total_can_be_a_bidders_cmu_or_a_new_company():
    assert len(bids("CMU ID,Exit price\nA,5\nB,6\nTotal,11\n", "A", "B", "Total")["exit_bids"]) == 3
    assert len(bids("CMU ID,Exit price\nA,5\nB,6\nTOTAL,11\n", "A", "B")["exit_bids"]) == 2
    assert faults_of(bids, "CMU ID,Exit price\nA,5\nTOTAL,9\n", "A") == [("A3", "unknown_cmu")]
    assert read_people(b"Company,Email\nTotal,\n", [], []).request.companies == ("Total",)
