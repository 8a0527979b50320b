"""Robot rivals, for mock auctions and the demo."""

import random
from collections.abc import Iterable
from contextlib import suppress

from app.live.draft import Order
from app.live.registry import Registry
from app.live.runner import Runner
from app.store.database import Database
from app.store.entries import Actor, Origin
from bidding.capacity.book import BidChange
from clearing.capacity.offer import Cmu
from clearing.capacity.parameters import CapacityParameters
from clearing.refusal import Refusal
from clock.capacity.bids import PlaceBids
from clock.capacity.state import CapacityAuction


def robot_exit_pence(parameters: CapacityParameters, cmu: Cmu, seed: str) -> int | None:
    """Most new plant needs a high price, and most existing plant will take any."""
    draw = random.Random(f"{seed} {cmu.cmu_id}")
    if cmu.price_maker:
        return draw.randint(parameters.price_cap_pence // 5, parameters.price_cap_pence) or None
    return draw.randint(0, parameters.price_taker_threshold_pence) or None if draw.random() < 0.4 else None


async def bid_for_robots(runners: Iterable[Runner]) -> None:
    """Each robot places its proxy bids once. It is safe on every server at once, and after a restart."""
    for runner in list(runners):
        auction = runner.auction.state
        if not isinstance(auction, CapacityAuction) or auction.status != "open":
            continue
        book, cap_pence = auction.book, auction.parameters.cap_pence(auction.round)
        for company in sorted(set(auction.created.robots) - book.disqualified):
            changes = []
            for cmu_id in book.companies[company]:
                if (bid := book.bids.get(cmu_id)) is None or not bid.changed:
                    price_pence = robot_exit_pence(
                        auction.parameters, book.cmus[cmu_id], auction.created.lottery_seed
                    )
                    changes.append(
                        BidChange(
                            cmu_id, price_pence and min(price_pence, cap_pence), None, book.revision(cmu_id)
                        )
                    )
            if changes:
                origin = Origin(Actor(f"robot:{company}", "Robot", "bidder", company), "api")
                with runner.arrive() as arrival, suppress(Refusal):
                    await runner.submit(arrival, Order(PlaceBids(company, tuple(changes)), origin))


class RobotKeeper:
    period_s = 0.5

    def __init__(self, _: Database, registry: Registry) -> None:
        self._registry = registry

    async def keep(self) -> None:
        await bid_for_robots(self._registry.runners.values())

    async def results_finalised(self) -> None:
        """Robots have nothing left to do."""
