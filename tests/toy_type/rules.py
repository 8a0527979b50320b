"""A toy auction type's rules: one lot, open for a minute, which goes to the highest offer."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import ClassVar, Literal

from clearing.corrections import Correction
from clearing.documents import record
from clearing.exact import Pence
from clearing.refusal import Refusal
from clock.events import Deadline, Finalise, Finalised, Outage, OutageNoted, Tick
from clock.life_cycle import LifeCycle, one_event
from clock.moments import Moment
from clock.rules import Rules
from clock.stored_events import event

FIRST_OF_EQUALS = Correction(2, "first_of_equals", "Of two equal offers the first wins, not the last.")


@record
class LotFile:
    type: Literal["lot"]
    id: str
    companies: tuple[str, ...]


@record
class MakeOffer:
    company: str
    price_pence: Pence


@event("lot.created")
class LotCreated:
    id: str
    companies: tuple[str, ...]
    closes_at: Moment
    lottery_seed: str
    rules: Rules
    name: str = "A lot"
    note: str | None = None
    mock: bool = False


@event("lot.offered", receipted=True)
class Offered:
    company: str
    price_pence: Pence


@event("lot.sold")
class Sold:
    winner: str | None


@dataclass(frozen=True)
class Lot:
    type: ClassVar[str] = "lot"
    sealed: ClassVar[bool] = False
    created: LotCreated
    rules: Rules
    status: str = "open"
    offers: tuple[Offered, ...] = ()

    @property
    def companies(self):
        return self.created.companies

    @property
    def size(self):
        return len(self.companies)

    @property
    def is_final(self):
        return self.status == "final"

    @property
    def deadline(self):
        return Deadline(self.created.closes_at, closes_window=True) if self.status == "open" else None

    def admits(self, company):
        return company in self.companies

    def under(self, rules):
        return replace(self, rules=rules)


def _winner(lot):
    offers = lot.offers if FIRST_OF_EQUALS.is_in(lot.rules.revision) else lot.offers[::-1]
    return max(offers, key=lambda offer: offer.price_pence).company if offers else None


def _decide(lot, command, now: datetime):
    match command:
        case MakeOffer() if lot.status == "open":
            return [Offered(command.company, command.price_pence)]
        case Finalise() if lot.status == "sold":
            return [Finalised(command.reason)]
        case Tick() | Outage():
            return [Sold(_winner(lot))] if lot.deadline and lot.deadline.at <= now else []
    raise Refusal("not_now", f"The lot is {lot.status}.", kind="conflict")


def _apply(lot, happened):
    if isinstance(happened, Offered):
        return replace(lot, offers=(*lot.offers, happened))
    return replace(lot, status={Sold: "sold", Finalised: "final"}.get(type(happened), lot.status))


def _cause_of(happened):
    return MakeOffer(happened.company, happened.price_pence) if isinstance(happened, Offered) else Tick()


def _creation(file, seed, now, rules):
    return LotCreated(file.id, file.companies, now + timedelta(minutes=1), seed, rules)


LOT = LifeCycle(
    state=Lot,
    created=LotCreated,
    commands=MakeOffer | Finalise | Tick | Outage,
    events=Offered | Sold | Finalised | OutageNoted,
    create=one_event(_creation),
    begin=lambda created: Lot(created, created.rules),
    decide=_decide,
    apply=_apply,
    actions={"finalise": Finalise},
    corrections=[FIRST_OF_EQUALS],
    file_of=lambda created: LotFile("lot", created.id, created.companies),
    cause_of=_cause_of,
    results=(Sold,),
)
