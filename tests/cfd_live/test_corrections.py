"""A live round keeps the revision of the rules that it was created under, and so do its reports."""

import pytest

from app.cfd.reports.what_if import compare_auction
from app.reports.what_if.changes import Changes
from clearing.cfd import corrections
from clearing.documents import read
from clock.cfd.applications import VaryDates
from clock.life_cycle import LifeCycle
from tests.cfd.test_corrections import fault
from tests.support.play import refusal_of
from tests.support.rounds import phases, pots


@pytest.fixture
def round_under(new_round, monkeypatch):
    def start(revision, **changes):
        with monkeypatch.context() as patch:
            patch.setattr(LifeCycle, "revision", revision)
            return new_round(**changes)

    return start


@pytest.mark.parametrize(
    ("name", "correction", "winners_before", "winners"),
    [
        ("late-qualifier-under-maximum", corrections.LATE_BID_MEETS_POT_PRICE, "SW", "SWL"),
        ("tied-flexible-soft-maximum", corrections.SOFT_MAXIMUM_FOR_TIED_FLEXIBLE_BID, "W", "FGIW"),
    ],
)
def test_a_round_and_its_what_if_use_its_own_revision(round_under, name, correction, winners_before, winners):
    for revision, expected in ((correction.revision - 1, winners_before), (correction.revision, winners)):
        file = fault(name)
        bids = {each["id"]: each.pop("bids") for each in file["applications"]}
        late = [each["id"] for each in file["applications"] if each.pop("status", None)]
        play = round_under(revision, **file, pots=[]).step()
        for key in late:
            for step in ("review", "appeal"):
                play.act("determine", applications=[key], failed=["incorporation"])
                play.dispute(key, step)
        play.to_bidding()
        for key, own in bids.items():
            play.seal(key, *own)
        play.step()
        for key in late:
            play.act("determine", applications=[key])
        result = play.life.result
        assert "".join(award.id for award in (*result.awards, *result.late_awards)) == expected
        same_budget = f"2025/26={file['overall_budget']['budget_gbp']['2025/26']}"
        assert compare_auction(play.life, Changes(None, None, None, [same_budget], [])).winners == ()


def vary(play, start):
    return play.do(
        read(VaryDates, {"company": "Alder", "application_id": "A2", "phases": phases("40", start)})
    )


def invited_to_vary(round_under, revision):
    play = round_under(revision).step()
    play.act("invite-dates")
    return play


def test_20_2_neither_a_varied_date_nor_a_bid_after_it_can_pass_the_last_delivery_year(round_under):
    play = invited_to_vary(round_under, corrections.VARIED_DATE_IN_DELIVERY_YEARS.revision)
    assert refusal_of(vary, play, "2028-04-01").rule == "Rule 20.2"
    vary(play, "2028-03-31")
    play.step().to_bidding().seal("A2", "40")
    assert (
        refusal_of(play.seal, "A2", {"price": "40", "phases": phases("9", "2028-04-01")}).code
        == "date_too_late"
    )


def test_20_2_an_earlier_round_goes_on_with_such_a_date_through_a_revised_budget_and_a_bid(round_under):
    play = invited_to_vary(round_under, corrections.VARIED_DATE_IN_DELIVERY_YEARS.revision - 1)
    vary(play, "2028-06-01")
    play.step().to_wait().act("revise-budget", pots=pots("12000000"))
    play.to_bidding().seal("A2", "40")
    assert "A2" in play.step().winners()
