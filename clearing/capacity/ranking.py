"""The ranking of relevant exit bids (Guidelines 3.7.1), and the supply point that each one reaches."""

from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from clearing.capacity.demand_curve import demand_kw
from clearing.capacity.offer import Offer
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.result import RankedBid
from clearing.capacity.supply_curve import SupplyCurve
from clearing.lottery import lottery_number


class _Place(NamedTuple):
    """Sorts as Table 6 does: price up, capacity down, term up, lottery up."""

    price_pence: int
    minus_capacity_kw: int
    years: int
    # A number that the file gives comes before any that is drawn.
    drawn: bool
    given_lottery: int
    lottery: str
    cmu_id: str


def _place(offer: Offer, price_pence: int, lottery_seed: str) -> _Place:
    cmu, terms = offer.cmu, offer.terms_at(price_pence)
    drawn = cmu.lottery is None
    lottery = lottery_number(lottery_seed, cmu.cmu_id) if drawn else str(cmu.lottery)
    return _Place(price_pence, -terms.capacity_kw, terms.years, drawn, cmu.lottery or 0, lottery, cmu.cmu_id)


def rank_exit_bids(
    parameters: CapacityParameters,
    offers: Iterable[Offer],
    supply: SupplyCurve,
    round_number: int,
    lottery_seed: str,
) -> tuple[RankedBid, ...]:
    places = sorted(
        _place(offer, offer.exit_price_pence, lottery_seed)
        for offer in offers
        if offer.exit_price_pence and parameters.round_of(offer.exit_price_pence) == round_number
    )
    ranked: list[RankedBid] = []
    for price_pence, group in groupby(places, attrgetter("price_pence")):
        tied = list(group)
        sought_kw = demand_kw(parameters.demand_curve, price_pence)
        supply_kw = supply.remaining_kw(price_pence) + sum(place.minus_capacity_kw for place in tied)
        for place in tied:
            supply_kw -= place.minus_capacity_kw
            ranked.append(
                RankedBid(
                    rank=len(ranked) + 1,
                    cmu_id=place.cmu_id,
                    price_pence=price_pence,
                    capacity_kw=-place.minus_capacity_kw,
                    years=place.years,
                    lottery=place.lottery,
                    supply_kw=supply_kw,
                    demand_kw=sought_kw,
                )
            )
    return tuple(ranked)


def lottery_decides(ranked: tuple[RankedBid, ...], added_back: int) -> bool:
    """Whether only the lottery parts the last bid that wins from the first that loses."""
    if not 0 < added_back < len(ranked):
        return False
    merits = attrgetter("price_pence", "capacity_kw", "years")
    return bool(merits(ranked[added_back - 1]) == merits(ranked[added_back]))
