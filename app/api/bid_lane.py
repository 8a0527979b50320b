"""A short cut to the bid routes. FastAPI's middleware, routing and dependencies cost more than a bid does.

It calls the same route functions with the same `Submission`, so there is still one path for a bid.
"""

from collections.abc import Sequence

from fastapi import APIRouter, Request
from fastapi.routing import APIRoute
from starlette.datastructures import Headers
from starlette.routing import compile_path
from starlette.types import ASGIApp, Receive, Scope, Send

from app.accounts.roles import Role
from app.api.headers import RECEIPT_HEADER_LINES, SafetyHeaders
from app.api.problems import problem_response
from app.api.stamps import admit, stamp
from app.intake.reading import ANSWER_AT_ONCE

_ROLES: tuple[Role, ...] = ("bidder", "auctioneer")


class _Headers(Headers):
    def __init__(self, by_name: dict[str, str], scope: Scope) -> None:
        self._list = scope["headers"]
        self.get = by_name.get  # type: ignore[method-assign]


class _Request(Request):
    """Starlette searches the list for each header that is asked for, and a bid asks for five."""

    def __init__(self, scope: Scope, receive: Receive) -> None:
        super().__init__(scope, receive)
        # The first of a repeated header is the one that counts, as it is in Starlette.
        by_name = {
            name.decode("latin-1"): value.decode("latin-1") for name, value in reversed(scope["headers"])
        }
        self._headers = _Headers(by_name, scope)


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
        method = scope.get("method")
        for methods, pattern, endpoint in self._routes:
            if method in methods and (matched := pattern.match(scope["path"])):
                request, values = _Request(scope, receive), matched.groupdict()
                try:
                    stamped = await stamp(request, values.pop("auction_id"), _ROLES)
                    with stamped.arrival:
                        response = await endpoint(await admit(request, stamped, _ROLES), **values)
                except Exception as error:
                    response = problem_response(error)
                at_once = response.status_code == 200 and scope["state"].get(ANSWER_AT_ONCE)
                if not (at_once and at_once(RECEIPT_HEADER_LINES, response.body)):
                    await SafetyHeaders(response)(scope, receive, send)
                return
        await self._app(scope, receive, send)
