"""Names and IDs that are nearly alike, in every import."""

import unicodedata

import pytest

from app.capacity.sheets.cmus import read_cmus
from app.capacity.sheets.entry import read_entry_changes
from app.cfd.sheets.applications import read_applications
from app.prequalification.sheets import applications as prequalification
from app.register.sheets.year_sheets import read_settlement_sheets
from app.sheets.people import read_people
from bidding.prequalification.terms import default_terms
from clearing.company_names import lookalike_ids, lookalikes
from tests.support.sheets import cfd_example, refusal_of
from tests.support.typed_sheets import bids


@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [("GAS-1", "gas-1", True), ("GAS-1", "GAS_01", True), ("00123", "123", True), ("A1-1", "A11", False)],
)
def test_ids_that_may_be_one_cmus(first, second, alike):
    assert bool(lookalike_ids([first, second])) == alike


def test_every_import_names_both_spellings():
    def said(notes):
        return [note.partition(" count as")[0] for note in notes if " count as two" in note]

    both, rows = ["'GAS-1' and 'gas_1'", "'Birch Ltd' and 'birch'"], "GAS-1,Birch Ltd,{0}\ngas_1,birch,{0}\n"

    def sheet(header, rest):
        return f"{header}\n{rows.format(rest)}".encode()

    units = sheet("CMU ID,Company,MW,Price Maker", "5,Yes")
    assert said(read_cmus(units).notes) == both
    assert said(read_entry_changes(units, {}).queries) == both[::-1]
    agreements = sheet("CMU ID,Provider,MW,Auction,Price", "5,T-1,10")
    assert said(read_settlement_sheets(agreements)[1]) == both[::-1]
    projects = sheet("Application ID,Company,Technology,MW,Window start", "Solar PV,9,2026-04-01")
    assert said(read_applications(projects, cfd_example().notice).notes) == both
    cases = sheet("CMU ID,Company,Category,Technology,Connection MW", "Existing Generating CMU,CCGT,50")
    assert said(prequalification.read_applications(cases, default_terms()).notes) == both
    assert "Write 'GAS-1' if" in refusal_of(bids, "CMU ID,Exit price\ngas-1,5\n", "GAS-1").detail


def test_an_accent_is_the_same_however_it_is_stored():
    composed, decomposed = "Énergie Tŷ", unicodedata.normalize("NFD", "Énergie Tŷ")
    found = read_cmus(f"CMU ID,Company,MW\nA,{composed},1\nB,{decomposed},1\n".encode())
    assert {cmu.company for cmu in found.units} == {composed}
    assert read_people(f"Company\n{composed}\n".encode(), [{"name": decomposed}], []).request is None
    assert "accents are stored in different ways" in lookalikes([composed], [decomposed])[0]
    assert lookalikes(["\u0410lder"], ["Alder"])
