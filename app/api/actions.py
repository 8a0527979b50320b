"""The auctioneer's actions: one route each. Where two auction types share a name, each has its own body."""

from collections.abc import Awaitable, Callable
from functools import reduce
from operator import or_

from fastapi import APIRouter

from app.api.answers import Json
from app.api.bodies import record_in
from app.api.declarations import RETRY, takes
from app.api.seats import Seat
from app.api.served_types import ServedTypes
from app.api.stamps import AuctioneerWrite
from app.visibility.views import Overview
from clock.events import Finalised, not_possible


def action_named(seat: Seat, name: str) -> type:
    offered = seat.runner.auction.life_cycle.actions
    if name not in offered:
        raise not_possible(name, f"The actions here are: {', '.join(offered) or 'none'}.")
    return offered[name]


def _route(name: str) -> Callable[[AuctioneerWrite], Awaitable[Json[Overview]]]:
    async def act(write: AuctioneerWrite) -> Json[Overview]:
        entry = await write.command(record_in(write.body, action_named(write.seat, name)))
        if isinstance(entry.event, Finalised):
            for keeper in write.seat.service.keepers.values():
                await keeper.results_finalised()
        return Json(write.seat.overview())

    return act


def actions_router(types: ServedTypes) -> APIRouter:
    router = APIRouter(prefix="/auctions/{auction_id}/actions", tags=["Actions"])
    life_cycles, routed = types.life_cycles, {name for each in types for name in each.web.routed_actions}
    for name in dict.fromkeys(name for each in life_cycles for name in each.actions if name not in routed):
        shapes = {each.name: each.actions[name] for each in life_cycles if name in each.actions}
        router.add_api_route(
            f"/{name}",
            takes(reduce(or_, shapes.values()), RETRY)(_route(name)),
            methods=["POST"],
            name=name.replace("-", "_"),
            description="\n\n".join(f"`{kind}`: {shape.__doc__}" for kind, shape in shapes.items()),
        )
    return router
