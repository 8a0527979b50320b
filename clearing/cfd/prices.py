"""Which clearing prices a winner is paid by, and which its bid lifts (Rules 16.4, 17.4(b) and 17.4(d))."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from clearing.cfd.budget_notice import Limit
from clearing.cfd.entry import Entry


class PriceKey(NamedTuple):
    """Names one clearing price of a pot. Only the 2014 rules have one to a delivery year."""

    kind: Literal["general", "minimum", "maximum"]
    limit: str = ""
    delivery_year: str = ""


class PriceLinks(NamedTuple):
    # The highest of these, capped. With none, the administrative strike price.
    paid: tuple[PriceKey, ...]
    lifts: tuple[PriceKey, ...]


Pricing = Callable[[Entry], PriceLinks]
GENERAL = PriceKey("general")


def without_auction(_: Entry) -> PriceLinks:
    return PriceLinks((), ())


def in_minimum_auction(minimum: Limit) -> Pricing:
    """Rule 17.4(b): its winners rise with the general price, and lift nobody else."""
    own = PriceKey("minimum", minimum.id)
    return lambda _: PriceLinks((own, GENERAL), (own,))


def in_general_auction(maxima: Iterable[Limit]) -> Pricing:
    """Rule 17.4(d): a bid under a maximum lifts the general price too, but is paid only the maximum's."""
    maximum_ids = {maximum.id for maximum in maxima}

    def links(entry: Entry) -> PriceLinks:
        if entry.limit_id not in maximum_ids:
            return PriceLinks((GENERAL,), (GENERAL,))
        own = PriceKey("maximum", entry.limit_id)
        return PriceLinks((own,), (own, GENERAL))

    return links


def in_maximum_auction(maximum: Limit) -> Pricing:
    own = PriceKey("maximum", maximum.id)
    return lambda _: PriceLinks((own,), (own,))


def by_delivery_year(minimum: Limit | None) -> Pricing:
    """Guidance 1.37, 1.63 and 1.64."""

    def links(entry: Entry) -> PriceLinks:
        general = PriceKey("general", "", entry.delivery_year)
        if minimum is None:
            return PriceLinks((general,), (general,))
        own = PriceKey("minimum", minimum.id, entry.delivery_year)
        return PriceLinks((own, general), (own,))

    return links
