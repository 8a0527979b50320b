"""An application, and the sealed bids made for it."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Literal

from clearing.cfd.quantities import Capacity, Price
from clearing.dates import Day
from clearing.documents import Name, Note, record

# "withdrawn" is after the notice of auction (Rule 13.2). "qualified_late" was pending in the round (Rule 23).
Status = Literal["qualifying", "withdrawn", "pending", "qualified_late"]


@record
class Phase:
    capacity_kw: Capacity
    window_start: Day
    commissioning_date: Day | None = None

    @property
    def target_date(self) -> date:
        return self.commissioning_date or self.window_start


@record
class Bid:
    price_mills: Price
    # Without phases, a bid has its application's.
    phases: tuple[Phase, ...] | None = None


@record
class Application:
    id: Name
    company: Name
    technology: Name
    phases: tuple[Phase, ...]
    bids: tuple[Bid, ...] = ()
    status: Status = "qualifying"
    # Rule 20.1. The original phases stay, because Rule 11.6 measures bids against them.
    varied_phases: tuple[Phase, ...] | None = None
    name: Name | None = None
    note: Note | None = None
    # Each puts it under the minimum or maximum that names that label.
    labels: tuple[Name, ...] = ()

    @property
    def current_phases(self) -> tuple[Phase, ...]:
        return self.varied_phases or self.phases

    def phases_of(self, bid: Bid) -> tuple[Phase, ...]:
        return self.current_phases if bid.phases is None else bid.phases


def total_kw(phases: Iterable[Phase]) -> int:
    return sum(phase.capacity_kw for phase in phases)


def labelled(technology_name: str, labels: Sequence[str]) -> str:
    return f"{technology_name} ({', '.join(labels)})" if labels else technology_name
