"""The auctioneer's actions: one route each. Where two auction types share a name, each has its own body."""

from collections.abc import Awaitable, Callable
from functools import reduce
from operator import or_

from fastapi import APIRouter, Response

from app.api.bodies import record_in
from app.api.openapi import RETRY, takes
from app.api.seats import AuctioneerWrite
from app.auction_types import LIFE_CYCLES
from clock.events import Finalised, not_possible

router = APIRouter(prefix="/auctions/{auction_id}/actions", tags=["Actions"])


def _route(name: str) -> Callable[[AuctioneerWrite], Awaitable[Response]]:
    async def act(write: AuctioneerWrite) -> Response:
        offered = LIFE_CYCLES[write.seat.runner.auction.state.type].actions
        if name not in offered:
            raise not_possible(name, f"The actions here are: {', '.join(offered) or 'none'}.")
        entry = await write.command(record_in(write.body, offered[name]))
        if isinstance(entry.event, Finalised):
            await write.seat.service.register.enter_awards()
        return await write.seat.show("overview")

    return act


for _name in {name: None for each in LIFE_CYCLES for name in each.actions}:
    _shapes = {each.name: each.actions[_name] for each in LIFE_CYCLES if _name in each.actions}
    router.add_api_route(
        f"/{_name}",
        _route(_name),
        methods=["POST"],
        name=_name.replace("-", "_"),
        description="\n\n".join(f"`{kind}`: {shape.__doc__}" for kind, shape in _shapes.items()),
        openapi_extra=takes(reduce(or_, _shapes.values()), RETRY),
    )
