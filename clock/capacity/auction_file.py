"""A capacity auction file: cleared offline with its bids, or run live by its timetable."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Annotated, Literal

from pydantic import BeforeValidator, StrictBool
from pydantic.json_schema import SkipJsonSchema

from bidding.capacity.filed_bids import FiledAmendment, FiledExitBid, check_cmus, filed_offers
from clearing.capacity.award_class import ClassedAward, classed
from clearing.capacity.clear import run_rounds
from clearing.capacity.offer import Cmu
from clearing.capacity.parameter_sets import parameter_sets
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import Result
from clearing.capacity.t1_term import term_notes
from clearing.documents import Hex32Bytes, Identifier, Name, Note, read, record, view_of
from clearing.exact import Kilowatts, bad_value
from clearing.groups import Group, check_groups, group_by_company
from clearing.refusal import Refusal, quoted
from clock.capacity.events import Created
from clock.capacity.timetable import RoundCount, Timetable, plan
from clock.moments import london_text
from clock.rules import Rules

MOST_CMUS = 100_000
# "Start now" is a little in the past by the time that it arrives.
_START_GRACE = timedelta(seconds=60)


def named_set(value: object) -> object:
    if not isinstance(value, str):
        return value
    if value not in parameter_sets():
        known = ", ".join(parameter_sets())
        raise bad_value("unknown_parameter_set", f"{quoted(value)} is not one of the shipped sets: {known}")
    return parameter_sets()[value]["parameters"]


def _counted(units: object) -> object:
    if isinstance(units, list) and len(units) > MOST_CMUS:
        raise bad_value("limit_exceeded", f"an auction holds at most {MOST_CMUS:,} CMUs, not {len(units):,}")
    if units == []:
        raise bad_value("invalid_value", "an auction needs at least one CMU")
    return units


@record
class CapacityFile:
    type: Literal["capacity"]
    parameters: Annotated[
        CapacityParameters, BeforeValidator(named_set, json_schema_input_type=CapacityParameters | str)
    ]
    units: Annotated[tuple[Cmu, ...], BeforeValidator(_counted)]
    id: Identifier | None = None
    name: Name | None = None
    note: Note | None = None
    exit_bids: tuple[FiledExitBid, ...] = ()
    amendments: tuple[FiledAmendment, ...] = ()
    lottery_seed: Name | None = None
    timetable: Timetable | None = None
    mock: StrictBool = False
    # In a mock auction, the companies that the server bids for.
    robots: tuple[Name, ...] = ()
    groups: tuple[Group, ...] = ()
    # In a mock, the auction whose CMUs it copies. They are then never published.
    mock_of: Identifier | None = None
    # In a mock, the one round in which robots leave.
    robots_exit_round: RoundCount | None = None
    dual_control: StrictBool = False
    monitor_key: Hex32Bytes | None = None
    # In a time-banded sub-auction, the load-following one that was held before it (Rule 10.4.1(c)).
    follows: Identifier | None = None
    # In a T-1 auction, the server moves the demand curve by what the register returns (Rules 6.8.4, 6.8.6).
    add_returned_volume: StrictBool = False
    # What it added. A file cannot give this.
    returned_kw: SkipJsonSchema[Kilowatts | None] = None


def read_capacity_file(document: object) -> CapacityFile:
    file = read(CapacityFile, document)
    if file.returned_kw is not None:
        raise Refusal(
            "unknown_key", "Unknown key 'returned_mw'. The register gives it: see add_returned_volume."
        )
    check_cmus(file.units)
    check_groups(file.groups, {cmu.company for cmu in file.units})
    return file


@record
class FileResult(Result):
    awards: tuple[ClassedAward, ...]
    entered_kw: Kilowatts
    excess_below_kw: Kilowatts
    notes: tuple[str, ...]


def clear_capacity_file(file: CapacityFile) -> FileResult:
    if file.add_returned_volume:
        detail = "Offline there is no register. Move the demand curve, and remove add_returned_volume."
        raise Refusal("invalid_value", detail, "Rule 6.8.4")
    offers = filed_offers(file.parameters, file.units, file.exit_bids, file.amendments)
    result = run_rounds(file.parameters, offers, file.lottery_seed or "")
    by_id = {offer.cmu.cmu_id: offer for offer in offers}
    return view_of(
        FileResult,
        result,
        awards=tuple(classed(award, by_id[award.cmu_id], result.price_pence) for award in result.awards),
        entered_kw=sum(cmu.capacity_kw for cmu in file.units),
        excess_below_kw=file.parameters.excess_below_kw,
        notes=term_notes(file.parameters, file.units),
    )


def checked_start(start: datetime, now: datetime) -> datetime:
    if start < now - _START_GRACE:
        raise Refusal("start_in_past", f"The start, {london_text(start)}, has passed. Give a later time.")
    return max(start, now)


def _check_bidders(file: CapacityFile) -> None:
    companies, group_of = {cmu.company for cmu in file.units}, group_by_company(file.groups)
    check_groups(file.groups, companies)
    if unknown := set(file.robots) - companies - set(group_of.values()):
        raise Refusal("unknown_company", f"robots: {quoted(min(unknown))} has no CMU in this auction.")
    if member := min(group_of.keys() & file.robots, default=None):
        detail = f"robots: {quoted(member)} is in the group {quoted(group_of[member])}. Name the group."
        raise Refusal("company_in_group", detail)


def _check_sub_auction(file: CapacityFile) -> None:
    terms = file.parameters.agreements
    is_second = terms is not None and terms.product == "time_banded"
    if file.follows and not is_second:
        raise Refusal("invalid_value", "Only a time-banded sub-auction follows another. Remove follows.")
    if is_second and not (file.follows or file.mock):
        detail = "The time-banded sub-auction is held second. Give the ID of the first as follows."
        raise Refusal("missing_key", detail, "Rule 10.4.1(c)")


def creation(file: CapacityFile, drawn_seed: str, now: datetime, rules: Rules) -> Created:
    if file.exit_bids or file.amendments:
        detail = "A live auction's file holds no bids. Remove exit_bids and amendments: bidders place them."
        raise Refusal("bids_in_live_file", detail)
    if not file.mock and (file.lottery_seed or any(cmu.lottery is not None for cmu in file.units)):
        detail = 'A real auction draws its own lottery. Remove lottery and lottery_seed, or add "mock": true.'
        raise Refusal("lottery_in_live_file", detail, "Auction Guidelines 3.7.1")
    if file.robots and not file.mock:
        raise Refusal("robots_in_live_file", 'Robots bid only in a mock. Remove robots, or add "mock": true.')
    if (file.mock_of or file.robots_exit_round) and not file.mock:
        raise Refusal("invalid_value", 'mock_of and robots_exit_round are for a mock. Add "mock": true.')
    _check_bidders(file)
    _check_sub_auction(file)
    if file.id is None or file.timetable is None:
        key = "id" if file.id is None else "timetable"
        raise Refusal("missing_key", f"The key '{key}' is missing, and a live auction needs it.")
    timetable = replace(file.timetable, start=checked_start(file.timetable.start, now))
    return Created(
        id=file.id,
        name=file.name or file.id,
        note=file.note,
        mock=file.mock,
        parameters=file.parameters,
        units=file.units,
        timetable=timetable,
        windows=plan(rules.calendar, timetable, file.parameters.last_round),
        lottery_seed=file.lottery_seed or drawn_seed,
        robots=file.robots,
        rules=rules,
        groups=file.groups,
        mock_of=file.mock_of,
        robots_exit_round=file.robots_exit_round,
        follows=file.follows,
        returned_kw=file.returned_kw,
    )
