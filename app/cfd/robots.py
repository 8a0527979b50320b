"""Robot rivals, for mock rounds."""

import random
from collections.abc import Iterable

from app.live.robots import bid_as_robot
from app.live.runner import Runner
from clearing.cfd.application import Application, Bid
from clearing.cfd.schedule_2_valuation import default_bid
from clock.cfd.bids import BidSet, PlaceSealedBids, may_bid
from clock.cfd.state import CfdRound


def _bid(state: CfdRound, application: Application) -> Bid:
    """In whole pence, from three quarters of the administrative strike price up to it."""
    cap_pence = default_bid(state.terms.framework, application).price_mills // 10
    draw = random.Random(f"{state.created.lottery_seed} {application.id}")
    return Bid(10 * draw.randint(cap_pence - cap_pence // 4, cap_pence))


async def bid_for_robots(runners: Iterable[Runner]) -> None:
    """Each robot bids once for each application. It is safe on every server at once."""
    for runner in list(runners):
        state = runner.auction.state
        if not isinstance(state, CfdRound) or state.stage != "bidding" or state.suspension:
            continue
        for company in dict.fromkeys(state.created.robots):
            cases = (state.cases[key] for key in state.applicants.get(company) or ())
            sets = tuple(
                BidSet(case.application.id, (_bid(state, case.application),), 0)
                for case in cases
                if may_bid(state, case) and not case.bids_revision
            )
            if sets:
                await bid_as_robot(runner, company, PlaceSealedBids(company, sets))
