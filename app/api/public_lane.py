"""Spectators' reads. Each answer is made by its route once for each change, and they give way to bids."""

import asyncio
import re
import time
from typing import NamedTuple
from weakref import WeakKeyDictionary

from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.callers import SESSION_COOKIE, identify
from app.api.problems import problem_response
from app.live.runner import Runner
from app.service import Service
from app.store.database import FAULTS
from clearing.documents import adapter
from clearing.refusal import Refusal
from clock.moments import Moment

# What the public is shown here depends on the log alone, but for the overview's `server_time`.
_KEPT = re.compile(r"([^/]+)(|/results|/signed-results|/events|/sheets/feed\.(?:csv|xlsx))")
_MOST_KEPT = 32
_TIME = re.compile(rb'(?<="server_time":)"[^"]*"')
# A read that has waited this long to be read shows a backlog, and then waits until the bids have had a turn.
_BACKLOG_S, _GIVES_WAY_S = 0.05, 0.5
_COOKIE = SESSION_COOKIE.encode()


class _Answer(NamedTuple):
    status: int
    # All but the length.
    headers: list[tuple[bytes, bytes]]
    # The time goes between these, if there are two.
    parts: list[bytes]


async def _is_anonymous(scope: Scope) -> bool:
    """So is a browser whose session has ended."""
    has_cookie = False
    for name, value in scope["headers"]:
        if name == b"authorization":
            return False
        has_cookie |= name == b"cookie" and _COOKIE in value
    try:
        return not has_cookie or await identify(HTTPConnection(scope)) is None
    except (Refusal, *FAULTS):  # The route will say what is wrong.
        return False


class PublicLane:
    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self._app, self._prefix = app, f"{prefix}/auctions/"
        self._kept: WeakKeyDictionary[Runner, tuple[int, dict[object, asyncio.Task[_Answer]]]]
        self._kept = WeakKeyDictionary()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if (
            scope.get("method") != "GET"
            or not scope["path"].startswith(self._prefix)
            or not await _is_anonymous(scope)
        ):
            await self._app(scope, receive, send)
            return
        service: Service = scope["state"]["service"]
        try:
            await _give_way(service, scope)
            matched = _KEPT.fullmatch(scope["path"], len(self._prefix))
            answer = matched and await self._answer(
                await service.registry.current(matched[1]), matched[2], scope
            )
        except Exception as error:
            response = problem_response(error)
            if response.status_code == 503:  # Its file is wanted.
                response.headers["Connection"] = "close"
            await response(scope, receive, send)
            return
        if not answer:
            await self._app(scope, receive, send)
            return
        body = adapter(Moment).dump_json(service.clock.now()).join(answer.parts)
        headers = [*answer.headers, (b"content-length", b"%d" % len(body))]
        await send({"type": "http.response.start", "status": answer.status, "headers": headers})
        await send({"type": "http.response.body", "body": body})

    async def _answer(self, runner: Runner, part: str, scope: Scope) -> _Answer:
        edition, kept = self._kept.get(runner) or (0, {})
        if edition != runner.ledger.public_edition:
            kept = {}
            self._kept[runner] = runner.ledger.public_edition, kept
        key = part, scope["query_string"] if part == "/events" else b""
        making = kept.get(key)
        if making is None or (making.done() and (making.exception() or making.result().status >= 500)):
            if len(kept) >= _MOST_KEPT:
                del kept[next(reversed(kept))]
            making = kept[key] = asyncio.create_task(self._make(scope, has_time=not part))
        # Many wait on one making, and one who gives up must not cancel it for the rest.
        return making.result() if making.done() else await asyncio.shield(making)

    async def _make(self, scope: Scope, *, has_time: bool) -> _Answer:
        sent: list[Message] = []

        async def receive() -> Message:
            return {"type": "http.request"}

        async def keep(message: Message) -> None:
            sent.append(message)

        await self._app(dict(scope), receive, keep)
        headers = [each for each in sent[0]["headers"] if each[0] != b"content-length"]
        body = b"".join(each["body"] for each in sent[1:])
        return _Answer(sent[0]["status"], headers, _TIME.split(body, 1) if has_time else [body])


async def _give_way(service: Service, scope: Scope) -> None:
    """It goes by the server's load and not by any bid, so its timing tells nothing of one."""
    service.room.admit_spectator()
    arrived_s = getattr(scope["state"].get("transport"), "arrived_s", None)
    if arrived_s and time.monotonic() - arrived_s > _BACKLOG_S:
        await asyncio.sleep(_GIVES_WAY_S)
