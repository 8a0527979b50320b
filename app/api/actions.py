"""The auctioneer's actions: one route each."""

from collections.abc import Awaitable, Callable

from fastapi import APIRouter, Response

from app.api.bodies import record_in
from app.api.openapi import RETRY, takes
from app.api.seats import AuctioneerWrite
from clock.auction import ACTIONS

router = APIRouter(prefix="/auctions/{auction_id}/actions", tags=["Actions"])


def _route(shape: type) -> Callable[[AuctioneerWrite], Awaitable[Response]]:
    async def act(write: AuctioneerWrite) -> Response:
        await write.command(record_in(write.body, shape))
        return await write.seat.show("overview")

    return act


for _name, _shape in ACTIONS.items():
    router.add_api_route(
        f"/{_name}",
        _route(_shape),
        methods=["POST"],
        name=_name.replace("-", "_"),
        description=_shape.__doc__,
        openapi_extra=takes(_shape, RETRY),
    )
