"""A CfD round's file with its timetable, and the round that it creates."""

from dataclasses import field
from datetime import datetime

from pydantic import StrictBool

from bidding.cfd.auction_file import CfdFile, read_cfd_file
from clearing.documents import Hex32Bytes, Name, record
from clearing.refusal import Refusal, quoted
from clock.cfd.events import Created
from clock.cfd.timetable import RoundTimetable, WorkingTime
from clock.moments import london_text
from clock.rules import Rules
from clock.working_days import Calendar


@record
class RoundFile(CfdFile):
    timetable: RoundTimetable = field(default_factory=RoundTimetable)
    # In a mock round, the companies that the server bids for.
    robots: tuple[Name, ...] = ()
    dual_control: StrictBool = False
    monitor_key: Hex32Bytes | None = None


def read_round_file(document: object) -> RoundFile:
    return read_cfd_file(document, RoundFile)


def creation(file: RoundFile, drawn_seed: str, now: datetime, rules: Rules) -> Created:
    if file.id is None:
        raise Refusal("missing_key", "The key 'id' is missing, and a live round needs it.")
    for application in file.applications:
        if application.bids or application.varied_phases or application.status != "qualifying":
            detail = f"{application.id}: A live round's file holds no bids, status or varied_phases."
            raise Refusal("bids_in_live_file", f"{detail} Remove them: they come as the round runs.")
        if "/" in application.id or not application.id.strip("."):
            detail = f"{quoted(application.id)} cannot stand in an address. Give an ID with no / in it."
            raise Refusal("invalid_value", detail)
    if file.lottery_seed and not file.mock:
        detail = 'A real round draws its own lottery. Remove lottery_seed, or add "mock": true.'
        raise Refusal("lottery_in_live_file", detail, "Rule 19.5(c)")
    if file.timetable.working_day_s and not file.mock:
        detail = 'Only a mock round has shortened days. Remove working_day_s, or add "mock": true.'
        raise Refusal("invalid_value", detail, "Rule 25.1")
    if file.robots and not file.mock:
        raise Refusal("robots_in_live_file", 'Robots bid only in a mock. Remove robots, or add "mock": true.')
    if unknown := set(file.robots) - {application.company for application in file.applications}:
        raise Refusal("unknown_company", f"robots: {quoted(min(unknown))} has no application in this round.")
    return Created(
        id=file.id,
        name=file.name or file.id,
        note=file.note,
        mock=file.mock,
        framework=file.framework,
        pots=file.pots,
        overall_budget=file.overall_budget,
        budget_inflator=file.budget_inflator,
        applications=file.applications,
        timetable=file.timetable,
        closes_at=_applications_close_at(rules.calendar, file.timetable, now),
        lottery_seed=file.lottery_seed or drawn_seed,
        rules=rules,
        robots=file.robots,
    )


def _applications_close_at(calendar: Calendar, timetable: RoundTimetable, now: datetime) -> datetime:
    working_time = WorkingTime(calendar, timetable.working_day_s)
    if timetable.applications_close is None:
        return working_time.after(now, timetable.application_days) if timetable.application_days else now
    closes_at = working_time.on(timetable.applications_close)
    if closes_at <= now:
        detail = f"Applications would have closed at {london_text(closes_at)}. Give a later date."
        raise Refusal("start_in_past", detail)
    return closes_at
