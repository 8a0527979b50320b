"""A bid as an auction sees it: valued, and numbered from its application's lowest price."""

from dataclasses import dataclass

from clearing.cfd.application import Application, Bid, Phase, total_kw
from clearing.cfd.budget_notice import Pot
from clearing.cfd.schedule_2_valuation import Valuer, Yearly, default_bid


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    application: Application
    number: int
    price_mills: int
    phases: tuple[Phase, ...]
    capacity_kw: int
    delivery_year: str
    administrative_strike_price_mills: int
    volumes: Yearly
    # The minimum or maximum that its application is under.
    limit_id: str | None

    @property
    def id(self) -> str:
        return self.application.id

    @property
    def technology(self) -> str:
        return self.application.technology


def entries_of(valuer: Valuer, pot: Pot, application: Application) -> list[Entry]:
    bids = application.bids or (default_bid(valuer.framework, application),)
    ranked = sorted(bids, key=lambda bid: bid.price_mills)
    return [_entry(valuer, pot, application, bid, number) for number, bid in enumerate(ranked, 1)]


def as_applied(valuer: Valuer, pot: Pot, application: Application) -> Entry:
    """The application itself, at its administrative strike price."""
    return _entry(valuer, pot, application, default_bid(valuer.framework, application), 0)


def _entry(valuer: Valuer, pot: Pot, application: Application, bid: Bid, number: int) -> Entry:
    technology, phases = application.technology, application.phases_of(bid)
    year = valuer.framework.delivery_year(technology, phases)
    limits = pot.limits_over(application)
    if len(limits) > 1:
        raise ValueError("an application must be under one minimum or maximum at most")
    return Entry(
        application,
        number,
        bid.price_mills,
        phases,
        total_kw(phases),
        year,
        valuer.framework.administrative_strike_prices_mills[technology][year],
        valuer.volumes(technology, phases),
        limits[0].id if limits else None,
    )
