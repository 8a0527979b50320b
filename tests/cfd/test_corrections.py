"""Each correction, in a file as it is cleared today and under the revision before it."""

import json
from pathlib import Path

from bidding.cfd.auction_file import CfdFile, check_cfd_file, clear_cfd_file, read_cfd_file
from clearing.cfd import corrections
from clearing.cfd.allocate import allocate
from clearing.documents import read
from tests.support.play import refusal_of


def fault(name):
    return json.loads((Path(__file__).parent / "faults" / f"{name}.json").read_text())


def cleared_before(correction, file):
    return allocate(file.notice, file.applications, revision=correction.revision - 1)


def paid(awards):
    return {award.id: (award.capacity_kw // 1000, award.strike_price_mills // 1000) for award in awards}


def test_23_1_a_late_bid_between_the_maximums_price_and_the_pots():
    file = read_cfd_file(fault("late-qualifier-under-maximum"))
    assert paid(clear_cfd_file(file).late_awards) == {"L": (10, 60)}
    assert cleared_before(corrections.LATE_BID_MEETS_POT_PRICE, file).late_awards == ()


def test_17_6_g_tied_bids_that_pass_a_soft_maximum_together():
    file = read_cfd_file(fault("tied-flexible-soft-maximum"))
    assert paid(clear_cfd_file(file).awards) == {"W": (10, 80), "I": (1, 80), "F": (12, 80), "G": (10, 80)}
    before = cleared_before(corrections.SOFT_MAXIMUM_FOR_TIED_FLEXIBLE_BID, file)
    assert paid(before.awards) == {"W": (10, 60)}


def test_20_2_a_date_varied_past_the_last_delivery_year():
    given = fault("varied-past-last-year")
    given["applications"][0]["bids"] = [{"price": "40"}]
    refused = refusal_of(read_cfd_file, given)
    assert (refused.code, refused.rule) == ("date_too_late", "Rule 20.2")

    file = read(CfdFile, given)
    revision = corrections.VARIED_DATE_IN_DELIVERY_YEARS.revision - 1
    check_cfd_file(file, revision)
    [award] = allocate(file.notice, file.applications, revision=revision).awards
    assert (award.delivery_year, award.strike_price_mills) == ("2027/28", 47_000)
    assert [year for year, pence in award.impact_pence.items() if pence] == ["2029/30"]
