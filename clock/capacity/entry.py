"""Checking and correcting what has been entered, until round 1 opens (Rule 5.3.5, Guidelines Table 5)."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

from pydantic import BeforeValidator, Field

from bidding.capacity.book import Revision, check_is_a_bidder, own_cmu
from bidding.capacity.entrants import Entrants
from bidding.capacity.filed_bids import check_cmus
from clearing.capacity.agreement_terms import AgreementTerms
from clearing.capacity.corrections import ENTERED_CAPACITY_ANNOUNCED
from clearing.capacity.demand_curve import CurvePoint
from clearing.capacity.offer import Cmu
from clearing.capacity.parameters import CapacityParameters, ClearingRule
from clearing.documents import IF_GIVEN, Identifier, Text, read, record, write
from clearing.exact import Kilowatts, Pence, megawatts
from clearing.groups import Group, check_groups
from clearing.refusal import Refusal, quoted
from clock.capacity import events
from clock.capacity.auction_file import MOST_CMUS, named_set
from clock.capacity.rounds import announcement
from clock.capacity.state import RUNNING, CapacityAuction
from clock.capacity.timetable import plan

FIXED = "Round 1 has opened, so the CMUs, groups and parameters are fixed."


@record
class ParameterChanges:
    """What is left out stays as it was."""

    price_cap_pence: Pence | None = None
    decrement_pence: Pence | None = None
    price_taker_threshold_pence: Pence | None = None
    demand_curve: tuple[CurvePoint, ...] | None = None
    excess_rounding_kw: Kilowatts | None = None
    clearing_rule: ClearingRule | None = None
    agreements: AgreementTerms | None = None
    excess_below_kw: Annotated[Kilowatts | None, IF_GIVEN] = None


@record
class AmendEntry:
    """Until round 1 opens, adds or replaces `units` by ID, removes CMUs, replaces all the groups, or
    updates the parameters. Those affected are told.
    """

    reason: Text
    units: Annotated[tuple[Cmu, ...], Field(max_length=MOST_CMUS)] = ()
    remove: Annotated[tuple[Identifier, ...], Field(max_length=MOST_CMUS)] = ()
    groups: tuple[Group, ...] | None = None
    parameters: Annotated[
        ParameterChanges | None,
        BeforeValidator(named_set, json_schema_input_type=ParameterChanges | str | None),
    ] = None


@record
class ReviewEntry:
    company: str
    # None stands for all of the bidder's.
    cmu_ids: tuple[str, ...] | None
    query: str | None
    if_revision: Revision | None = None


def amend(auction: CapacityAuction, action: AmendEntry) -> list[events.Event]:
    before = auction.entrants
    _check_units(auction, action)
    after = before.amended(action.units, action.remove, ())
    if not 0 < len(after.cmus) <= MOST_CMUS:
        code = "limit_exceeded" if after.cmus else "invalid_value"
        raise Refusal(code, f"An auction holds from 1 to {MOST_CMUS:,} CMUs, not {len(after.cmus):,}.")
    check_cmus([*after.cmus.values()])
    groups = _groups_left(before, after) if action.groups is None else action.groups
    check_groups(groups, after.watched_by)
    after = after.amended((), (), groups)
    _check_names_keep_their_kind(before, after)
    units = tuple(cmu for cmu in action.units if cmu != before.cmus.get(cmu.cmu_id))
    parameters = _changed(auction.parameters, action.parameters)
    is_regrouped = after.group_of != before.group_of
    if not (units or action.remove or is_regrouped or parameters):
        raise Refusal(
            "nothing_to_amend", "This would change nothing. Give units, remove, groups or parameters."
        )
    amended = events.EntryAmended(
        action.reason, units, action.remove, groups if is_regrouped else None, parameters
    )
    updated = _updated(auction, parameters) if parameters else []
    is_resized = auction.published_entered_kw not in (None, after.entered_kw)
    if is_resized and ENTERED_CAPACITY_ANNOUNCED.is_in(auction.rules.revision):
        updated.append(events.EnteredCapacityUpdated(after.entered_kw))
    return [amended, *updated, *notices(before, after)]


def groups_after(auction: CapacityAuction, action: AmendEntry) -> tuple[Group, ...]:
    """A company that loses its last CMU leaves its group. What would be refused changes nothing."""
    with suppress(Refusal):
        if (
            isinstance(amended := amend(auction, action)[0], events.EntryAmended)
            and amended.groups is not None
        ):
            return amended.groups
    return auction.entrants.groups


def _check_units(auction: CapacityAuction, action: AmendEntry) -> None:
    named = Counter([*(cmu.cmu_id for cmu in action.units), *action.remove])
    if twice := next((cmu_id for cmu_id, count in named.items() if count > 1), None):
        raise Refusal("duplicate_cmu", f"{twice} is in this amendment twice. Give it once.")
    if unknown := next((each for each in action.remove if each not in auction.book.cmus), None):
        raise Refusal("unknown_cmu", f"remove: {quoted(unknown)} is not in this auction.")
    if not auction.created.mock and any(cmu.lottery is not None for cmu in action.units):
        detail = "A real auction draws its own lottery. Remove lottery."
        raise Refusal("lottery_in_live_file", detail, "Auction Guidelines 3.7.1")


def _groups_left(before: Entrants, after: Entrants) -> tuple[Group, ...]:
    """A company that loses its last CMU leaves its group."""
    kept = ((group, tuple(filter(after.watched_by.__contains__, group.companies))) for group in before.groups)
    return tuple(replace(group, companies=companies) for group, companies in kept if companies)


def _check_names_keep_their_kind(before: Entrants, after: Entrants) -> None:
    was_a_company = before.watched_by.keys() - before.group_of.values()
    if name := min(was_a_company.intersection(after.group_of.values()), default=None):
        raise Refusal(
            "group_named_as_company", f"{quoted(name)} is a company's name. Give the group another."
        )


def _changed(parameters: CapacityParameters, changes: ParameterChanges | None) -> CapacityParameters | None:
    given = {key: value for key, value in write(changes).items() if value is not None} if changes else {}
    changed = read(CapacityParameters, write(parameters) | given)
    was, now = (each.agreements and each.agreements.product for each in (parameters, changed))
    if was != now:
        detail = "A sub-auction's product is fixed when it is created. Cancel it, and create another."
        raise Refusal("invalid_value", detail, "Rule 10.4.1")
    return None if changed == parameters else changed


def _updated(auction: CapacityAuction, parameters: CapacityParameters) -> list[events.Event]:
    windows = auction.windows[: parameters.last_round]
    if len(windows) < parameters.last_round:
        calendar, start = auction.rules.calendar, windows[0].opens_at
        windows = plan(calendar, auction.timetable, parameters.last_round, start=start)
    return [events.ParametersUpdated(parameters, windows), announcement(parameters, 1, None)]


def notices(before: Entrants, after: Entrants) -> Iterator[events.EntryChanged]:
    """For each company or group whose own CMUs differ, or for whom someone else now bids."""
    for name in sorted({*before.watched_by, *after.watched_by}):
        had, has = set(before.watched_by.get(name, ())), set(after.watched_by.get(name, ()))
        kept = sorted(had & has)
        lists = (
            tuple(sorted(has - had)),
            tuple(key for key in kept if before.cmus[key] != after.cmus[key]),
            tuple(sorted(had - has)),
            tuple(key for key in kept if after.is_withdrawn(key) and not before.is_withdrawn(key)),
        )
        if any(lists) or before.bidder_of(name) != after.bidder_of(name):
            yield events.EntryChanged(name, after.bidder_of(name), *lists)


def review(auction: CapacityAuction, command: ReviewEntry) -> events.EntryReviewed:
    entrants, bidder = auction.entrants, command.company
    if auction.has_opened or auction.phase not in RUNNING:
        cause = FIXED if auction.has_opened else "The auction has been cancelled."
        raise Refusal("entry_closed", f"{cause} Send the auctioneer a message.", kind="conflict")
    check_is_a_bidder(entrants, bidder)
    if bidder not in entrants.watched_by:
        raise Refusal("not_your_cmu", "Your company has no CMU in this auction.", kind="not_found")
    if command.if_revision not in (None, auction.entry_revisions.get(bidder, 0)):
        detail = "Your CMUs have been amended since you read them. Check them, then send this again."
        raise Refusal("stale_edit", detail, kind="conflict")
    cmu_ids = tuple(dict.fromkeys(command.cmu_ids or entrants.watched_by[bidder]))
    for cmu_id in cmu_ids:
        own_cmu(entrants, bidder, cmu_id)
    return events.EntryReviewed(bidder, cmu_ids, command.query)


def shortfall(auction: CapacityAuction) -> str | None:
    entered_kw = auction.entrants.capacity_kw(auction.book.cmus)
    demanded_kw = auction.parameters.demand_curve[0].capacity_kw
    if entered_kw >= demanded_kw:
        return None
    return (
        f"{megawatts(entered_kw)} has entered, which is less than the {megawatts(demanded_kw)} demanded at"
        " the price cap. The Secretary of State must be informed (Rule 5.7.2)."
    )
