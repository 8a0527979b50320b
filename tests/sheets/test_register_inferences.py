"""What is inferred from a register, and said to be."""

import json

from app.capacity.sheets.cmus import read_cmus
from clock.capacity.auction_file import read_capacity_file
from tests.support.commands import clockfall
from tests.support.files import capacity_file
from tests.support.sheets import as_csv, shared_bytes

HEADER = ["CMU ID", "Name of Applicant", "Parent Company", "CM Unit Category", "De Rated Capacity"]
HEADER += ["CMU confirmed entry into Auction", "Duration of Capacity Agreement in First Bidding Round"]


def test_groups_are_proposed_from_the_parent_company_and_make_a_good_file(tmp_path):
    owners = [
        ("Alder", "Wood Ltd"),
        ("Birch", "WOOD LTD."),
        ("Cedar", "Alone"),
        ("Elm", ""),
        ("Elm 2", "Elm"),
    ]
    owners += [("Fir", "N/A"), ("Gum", "n/a"), ("Holly", "Wood Ltd"), ("Holly", "Alone")]
    rows = [[f"U{n}", *each, "Existing Generating CMU", "10", "Yes", "1"] for n, each in enumerate(owners)]
    (path := tmp_path / "register.csv").write_bytes(
        as_csv([HEADER, *rows, ["X", "Oak", "Alone", "", "", "No", ""]])
    )
    found = json.loads(clockfall("units", path, "--json").out)
    assert found["proposed_groups"] == [
        {"name": "Elm group", "companies": ["Elm", "Elm 2"]},
        {"name": "Wood Ltd", "companies": ["Alder", "Birch"]},
    ]
    assert "'Holly' names several parent companies" in found["notes"][-1]
    assert (
        len(read_capacity_file(capacity_file(units=found["units"], groups=found["proposed_groups"])).groups)
        == 2
    )
    assert "Inferred to be price takers: 9 CMUs (90.000 MW)" in clockfall("units", path).out


def test_the_real_registers_price_takers_are_said_to_be_inferred():
    found = read_cmus(shared_bytes("t4-2027-28-entrants.csv"))
    assert len(found.inferred_price_takers) == 321
    assert any("321 CMUs (38,860." in note for note in found.notes)
