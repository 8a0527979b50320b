"""Robot rivals, for mock auctions and the demo."""

import random
from collections.abc import Iterable

from app.live.registry import Registry
from app.live.robots import bid_as_robot
from app.live.runner import Runner
from app.store.database import Database
from bidding.capacity.book import BidChange
from clearing.capacity.offer import Cmu
from clearing.capacity.parameters import CapacityParameters
from clock.capacity.bids import PlaceBids
from clock.capacity.state import CapacityAuction


def robot_exit_pence(parameters: CapacityParameters, cmu: Cmu, seed: str) -> int | None:
    """Most new plant needs a high price, and most existing plant will take any."""
    draw = random.Random(f"{seed} {cmu.cmu_id}")
    if cmu.price_maker:
        return draw.randint(parameters.price_cap_pence // 5, parameters.price_cap_pence) or None
    return draw.randint(0, parameters.price_taker_threshold_pence) or None if draw.random() < 0.4 else None


def _exit_pence(auction: CapacityAuction, cmu: Cmu) -> int | None:
    parameters, created = auction.parameters, auction.created
    if created.robots_exit_round is None:
        return robot_exit_pence(parameters, cmu, created.lottery_seed)
    prices_pence = exit_prices_pence(parameters, cmu, created.robots_exit_round)
    return (
        random.Random(f"{created.lottery_seed} {cmu.cmu_id}").choice(prices_pence) if prices_pence else None
    )


def exit_prices_pence(parameters: CapacityParameters, cmu: Cmu, round_number: int) -> range:
    """The prices at which it may leave in that round."""
    most_pence = parameters.price_cap_pence if cmu.price_maker else parameters.price_taker_threshold_pence
    return range(
        parameters.floor_pence(round_number) + 1, min(most_pence, parameters.cap_pence(round_number)) + 1
    )


async def bid_for_robots(runners: Iterable[Runner]) -> None:
    """Each robot places its proxy bids once. It is safe on every server at once, and after a restart."""
    for runner in list(runners):
        auction = runner.auction.state
        if not isinstance(auction, CapacityAuction) or auction.status != "open":
            continue
        book, cap_pence = auction.book, auction.parameters.cap_pence(auction.round)
        for bidder in sorted(set(auction.created.robots) - auction.entrants.group_of.keys()):
            changes = []
            for cmu_id in auction.entrants.watched_by.get(bidder, ()):
                bid = book.bids.get(cmu_id)
                if not (bid and bid.changed) and not auction.entrants.is_withdrawn(cmu_id):
                    price_pence = _exit_pence(auction, book.cmus[cmu_id])
                    price_pence = price_pence and min(price_pence, cap_pence)
                    changes.append(BidChange(cmu_id, price_pence, None, book.revision(cmu_id)))
            if changes:
                await bid_as_robot(runner, bidder, PlaceBids(bidder, tuple(changes)))


class RobotKeeper:
    period_s = 0.5

    def __init__(self, _: Database, registry: Registry) -> None:
        self._registry = registry

    async def keep(self) -> None:
        await bid_for_robots(self._registry.runners.values())

    async def results_finalised(self) -> None:
        """Robots have nothing left to do."""
