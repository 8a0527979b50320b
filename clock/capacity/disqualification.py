"""Withdrawing a group, a company or one CMU (Rules 5.5.1 and 5.5.5)."""

from typing import Annotated

from bidding.capacity.entrants import Entrants
from clearing.documents import IF_GIVEN, Identifier, Name, Text, record
from clearing.exact import bad_value
from clearing.refusal import Refusal, quoted
from clock.capacity import events
from clock.capacity.entry import notices


@record
class Disqualify:
    """Withdraws one CMU, or all of a `company`'s or a group's, from the round that is open or next."""

    reason: Text
    company: Name | None = None
    cmu_id: Annotated[Identifier | None, IF_GIVEN] = None

    def __post_init__(self) -> None:
        if self.company is None and self.cmu_id is None:
            raise bad_value("missing_key", "give company or cmu_id")
        if self.company and self.cmu_id:
            raise bad_value("invalid_value", "give company or cmu_id, not both")


def disqualify(entrants: Entrants, action: Disqualify) -> list[events.Event]:
    first: events.Disqualified | events.CmuDisqualified
    if cmu_id := action.cmu_id:
        if cmu_id not in entrants.cmus:
            raise Refusal("unknown_cmu", f"{quoted(cmu_id)} is not in this auction.")
        if entrants.is_withdrawn(cmu_id):
            raise Refusal("action_not_possible", "That CMU is disqualified already.", kind="conflict")
        first = events.CmuDisqualified(action.reason, entrants.cmus[cmu_id].company, cmu_id)
        after = entrants.disqualifying(cmu_ids=[cmu_id])
    else:
        if not (companies := entrants.companies_of(name := action.company or "")):
            raise Refusal("unknown_company", f"{quoted(name)} has no CMU in this auction.")
        if entrants.disqualified_companies.issuperset(companies):
            raise Refusal("action_not_possible", "That company is disqualified already.", kind="conflict")
        first, after = events.Disqualified(action.reason, name), entrants.disqualifying(companies)
    # A group is told of its company, and a company of its group.
    return [first, *(each for each in notices(entrants, after) if each.company != first.company)]
