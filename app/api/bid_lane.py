"""A short cut to the bid routes. FastAPI's middleware, routing and dependencies cost more than a bid does.

It calls the same route functions with the same `Submission`, so there is still one path for a bid.
"""

from collections.abc import Sequence

from fastapi import APIRouter, Request
from fastapi.routing import APIRoute
from starlette.routing import compile_path
from starlette.types import ASGIApp, Receive, Scope, Send

from app.accounts.roles import Role
from app.api.problems import problem_response
from app.api.stamps import admit, stamp

_ROLES: tuple[Role, ...] = ("bidder", "auctioneer")


class BidLane:
    def __init__(self, app: ASGIApp, routers: Sequence[APIRouter], prefix: str) -> None:
        """Each of the routers' routes must take a `BidderOrAuctioneerWrite`, and then its path's values."""
        self._app = app
        self._routes = [
            (route.methods, compile_path(prefix + route.path)[0], route.endpoint)
            for router in routers
            for route in router.routes
            if isinstance(route, APIRoute) and route.methods
        ]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        for methods, pattern, endpoint in self._routes:
            if scope.get("method") in methods and (matched := pattern.match(scope["path"])):
                request, values = Request(scope, receive), matched.groupdict()
                try:
                    stamped = await stamp(request, values.pop("auction_id"), _ROLES)
                    with stamped.arrival:
                        response = await endpoint(await admit(request, stamped, _ROLES), **values)
                except Exception as error:
                    response = problem_response(error)
                await response(scope, receive, send)
                return
        await self._app(scope, receive, send)
