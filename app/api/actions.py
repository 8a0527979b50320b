"""The auctioneer's actions: one route each. Where two auction types share a name, each has its own body."""

from collections.abc import Awaitable, Callable
from functools import reduce
from operator import or_

from fastapi import APIRouter

from app.api.account_approvals import guards
from app.api.answers import Json
from app.api.bodies import record_in
from app.api.declarations import RETRY, may_await_approval, takes
from app.api.seats import Seat
from app.api.served_types import ServedTypes
from app.api.stamps import AuctioneerWrite
from app.visibility.views import Overview
from clock.control import is_over
from clock.events import not_possible


def action_named(seat: Seat, name: str) -> type:
    offered = seat.runner.auction.life_cycle.actions
    if name not in offered:
        raise not_possible(name, f"The actions here are: {', '.join(offered) or 'none'}.")
    return offered[name]


async def follow_up(seat: Seat) -> None:
    """What an action leads to outside its own log. If this fails, a chore or a later request does it."""
    service, auction = seat.service, seat.runner.auction
    if auction.state.is_final:
        for keeper in service.keepers.values():
            await keeper.results_finalised()
    if auction.control and is_over(auction.state):
        await guards(service)


def _route(types: ServedTypes, name: str) -> Callable[[AuctioneerWrite], Awaitable[Json[Overview]]]:
    async def act(write: AuctioneerWrite) -> Json[Overview]:
        action: object = record_in(write.body, action_named(write.seat, name))
        complete = types.web_of(write.seat.runner.auction).complete_action
        await write.command(await complete(write.seat, action) if complete else action, same_as=action)
        await follow_up(write.seat)
        return Json(write.seat.overview())

    return act


def actions_router(types: ServedTypes) -> APIRouter:
    router = APIRouter(prefix="/auctions/{auction_id}/actions", tags=["Actions"])
    life_cycles, routed = types.life_cycles, {name for each in types for name in each.web.routed_actions}
    for name in dict.fromkeys(name for each in life_cycles for name in each.actions if name not in routed):
        shapes = {each.name: each.actions[name] for each in life_cycles if name in each.actions}
        router.add_api_route(
            f"/{name}",
            may_await_approval(takes(reduce(or_, shapes.values()), RETRY)(_route(types, name))),
            methods=["POST"],
            name=name.replace("-", "_"),
            description="\n\n".join(f"`{kind}`: {shape.__doc__}" for kind, shape in shapes.items()),
        )
    return router
