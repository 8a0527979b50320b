"""A short cut for small bids. ASGI, middleware, routing and dependencies together cost more than a bid does.

It calls the same route functions with the same `Submission`, so there is still one path for a bid.
"""

import re
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable

from fastapi import APIRouter, Response
from fastapi.routing import APIRoute
from starlette.datastructures import Headers
from starlette.requests import HTTPConnection
from starlette.types import Scope

from app.accounts.roles import Role
from app.api.problems import problem_response
from app.api.stamps import admit, take_place
from app.limits import MESSAGE_BYTES

_ROLES: tuple[Role, ...] = ("bidder", "auctioneer")
_Endpoint = Callable[..., Awaitable[Response]]


class _Headers(Headers):
    """Starlette searches the list for each header that is asked for, and a bid asks for six."""

    def __init__(self, pairs: list[tuple[bytes, bytes]]) -> None:
        self._list = pairs
        # The first of a repeated header is the one that counts, as it is in Starlette.
        by_name = {name.decode("latin-1"): value.decode("latin-1") for name, value in reversed(pairs)}
        self.get = by_name.get  # type: ignore[method-assign]


class SmallBid(HTTPConnection):
    """A request to a bid route, whose head has been read."""

    # It takes the place of Starlette's property.
    headers: Headers = None  # type: ignore[assignment]

    def __init__(self, scope: Scope, endpoint: _Endpoint, path_values: dict[str, str]) -> None:
        self.scope, self.headers, self.endpoint = scope, _Headers(scope["headers"]), endpoint
        self.auction_id, self.path_values = path_values.pop("auction_id"), path_values


async def serve(bid: SmallBid, body: bytes, answer: Callable[[Response], None]) -> None:
    try:
        stamped = await take_place(bid, bid.auction_id, body)
        with stamped.arrival:
            answering = bid.endpoint(await admit(bid, stamped, _ROLES), **bid.path_values)
            # Its head is freed while the processor's cache still holds it, and not after the commit.
            del bid
            response = await answering
    except Exception as error:
        response = problem_response(error)
    answer(response)


def _pattern_of(path: str) -> re.Pattern[str]:
    """Its values are plain IDs. An address with an escape or a query is left to the router."""
    return re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>[\\w.-]+)", re.escape(path)), re.ASCII)


class BidLane:
    def __init__(self, routers: Iterable[APIRouter], prefix: str) -> None:
        """Each of the routers' routes must take a `BidderOrAuctioneerWrite`, and then its path's values."""
        self._routes: defaultdict[bytes, list[tuple[re.Pattern[str], _Endpoint]]] = defaultdict(list)
        for route in (route for router in routers for route in router.routes if isinstance(route, APIRoute)):
            for method in route.methods or ():
                self._routes[method.encode()].append((_pattern_of(prefix + route.path), route.endpoint))

    def take(self, method: bytes, target: bytes, scope: Scope) -> SmallBid | None:
        """None unless the request is for a bid route, and declares a small body or has none."""
        for pattern, endpoint in self._routes.get(method, ()):
            if matched := pattern.fullmatch(target.decode("latin-1")):
                bid = SmallBid(scope, endpoint, matched.groupdict())
                is_in_chunks = bid.headers.get("transfer-encoding") is not None
                if is_in_chunks or int(bid.headers.get("content-length", 0)) > MESSAGE_BYTES:
                    return None
                scope["method"], scope["path"] = method.decode(), matched.string
                return bid
        return None
