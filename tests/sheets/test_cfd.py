import json

import pytest

from app.cfd.sheets.applications import applications_template, read_applications
from app.cfd.sheets.bids import read_sealed_bids, sealed_bids_template
from app.files.json_text import parse_json
from bidding.cfd.auction_file import read_cfd_file
from clearing.documents import write
from tests.support.files import ROOT, shared_json
from tests.support.sheets import FORMS, cfd_example, faults_of, refusal_of, rows_of, shared_bytes

FILE = cfd_example()
STANDING = [write(application) for application in FILE.applications]
SEEN = {"applications": [each | {"may_bid": True, "bids_revision": 1} for each in STANDING]}
SEEN["applications"][-1] |= {"id": "TWO  SPACES", "name": "=A\xa0name"}


def sealed(text):
    return read_sealed_bids(text.encode(), FILE.framework, SEEN)


def test_the_cfd_register_loads_with_its_odd_rows_reported():
    data = shared_bytes("cfd-register-2024-09.xlsx")
    notice = read_cfd_file(parse_json(json.dumps(shared_json("cases/real/ar5.json")))).notice
    assert "'Allocation Round 4'; 'Allocation Round 5'" in refusal_of(read_applications, data, notice).detail
    found = read_applications(data, notice, allocation_round="round 5")
    assert len(found.applications) == 91
    assert [(each.reason, each.count) for each in found.left_out] == [
        ("in another allocation round", 179),
        ("date outside window", 1),
    ]
    assert found.notes[1].endswith("notes: 2.")
    assert found.notes[2].startswith("Sheet 'Register', row 255, column Q")


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_the_templates_come_back_as_no_changes(file_format):
    found = read_applications(applications_template(STANDING, file_format), FILE.notice)
    assert list(found.applications) == [each | {"bids": []} for each in STANDING]
    bids = read_sealed_bids(sealed_bids_template(SEEN, file_format), FILE.framework, SEEN)
    assert (bids.request, bids.differences, bids.notes) == (None, (), ())


@pytest.mark.parametrize("form", FORMS)
def test_applications_and_their_bids_in_every_form(form):
    applications, bids = (
        FORMS[form](rows_of((ROOT / f"examples/cfd-{name}.csv").read_bytes()))
        for name in ("applications", "bids")
    )
    found = read_applications(applications, FILE.notice).applications
    assert [each["phases"] for each in found[:2]] == [each["phases"] for each in STANDING[:2]]
    assert (len(found), found[3]["technology"]) == (4, "solar_pv")
    smaller = [{"mw": "90.00", "window_start": "2026-10-15", "commissioning_date": None}]
    seen = {"applications": [each | {"may_bid": True, "bids_revision": 0} for each in found]}
    sets = read_sealed_bids(bids, FILE.framework, seen).request["applications"]
    assert next(each["bids"] for each in sets if each["application_id"] == "ONSHORE-1") == [
        {"price": "48.000", "phases": None},
        {"price": "50.255", "phases": smaller},
    ]


def test_an_application_that_breaks_a_rule_is_refused_at_its_cell():
    data = (
        b"Application ID,Company,Technology,MW,Window start\nA,X,Coal,9,1/4/2027\nB,X,Solar PV,9,1/4/2047\n"
    )
    assert faults_of(read_applications, data, FILE.notice) == [
        ("C2", "unknown_technology"),
        ("E3", "date_too_late"),
    ]


def test_a_blank_never_deletes_a_sealed_bid():
    found = sealed("Application ID,Price\nSOLAR-1,\n")
    assert (found.request, "keeps its bids" in found.notes[0]) == (None, True)
    assert faults_of(sealed, "Application ID,Price\nONSHORE-1,47\nONSHORE-1,\n") == [("B3", "missing_value")]
    found = sealed("Application ID,Price\nSOLAR-1,delete\n")
    assert found.request == {"applications": [{"application_id": "SOLAR-1", "bids": [], "if_revision": 1}]}
    assert found.differences[0].after == "none"


def test_sealed_bids_are_judged_by_the_rules():
    assert faults_of(sealed, "Application ID,Price\nSOLAR-1,47.01\nSOLAR-2,44.1010\nRIVAL,1\n") == [
        ("B2", "price_above_administrative_strike_price"),
        ("B3", "lowest_bid_not_whole_pence"),
        ("A4", "unknown_application"),
    ]
