"""The least that an ordinary service could do: one durable INSERT a request, and a bare broadcast.

It has the product's uvicorn and interpreter settings, and no authentication, rules, chain or signature.
"""

import asyncio
import json
import sys
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress

import aiosqlite
import asyncpg
import uvicorn
from fastapi import FastAPI, Request, Response, WebSocket, WebSocketDisconnect
from pydantic import BaseModel

from app.hosting import listening_socket
from app.threads import tune_interpreter
from app.uvicorn_parts import UVICORN_OPTIONS

_TABLE = "CREATE TABLE IF NOT EXISTS bids (cmu_id text, price text)"
_POOL = 32
Insert = Callable[[str, str], Awaitable[object]]


class Bid(BaseModel):
    price: str


class Announcement(BaseModel):
    at_s: float
    size_bytes: int


@asynccontextmanager
async def _store(url: str) -> AsyncIterator[Insert]:
    if url.startswith("postgresql"):

        async def keep_as_it_is(_: object) -> None:
            """The pool's default would add a query to every request."""

        async with asyncpg.create_pool(url, min_size=_POOL, max_size=_POOL, reset=keep_as_it_is) as pool:
            await pool.execute(_TABLE)
            yield lambda *row: pool.execute("INSERT INTO bids VALUES ($1, $2)", *row)
    else:
        async with aiosqlite.connect(url, isolation_level=None) as connection:
            await connection.executescript(f"PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; {_TABLE}")
            yield lambda *row: connection.execute("INSERT INTO bids VALUES (?, ?)", row)


def create_app(url: str) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        async with _store(url) as app.state.insert:
            yield

    app, sockets = FastAPI(lifespan=lifespan), set[WebSocket]()

    @app.put("/api/v1/auctions/{auction_id}/units/{cmu_id}/exit-bid")
    async def bid(cmu_id: str, body: Bid) -> dict[str, str]:
        await app.state.insert(cmu_id, body.price)
        return {"status": "accepted"}

    @app.websocket("/api/v1/auctions/{auction_id}/stream")
    async def stream(socket: WebSocket) -> None:
        await socket.accept()
        sockets.add(socket)
        await socket.send_text('{"type":"snapshot"}')
        with suppress(WebSocketDisconnect):
            await socket.receive_text()
        sockets.discard(socket)

    @app.post("/announcements")
    async def announce(body: Announcement) -> None:
        message = json.dumps({"type": "round_announced", "text": "x" * body.size_bytes})
        await asyncio.sleep(body.at_s - time.time())
        for socket in list(sockets):
            await socket.send_text(message)

    @app.put("/overview")
    async def keep_overview(request: Request) -> None:
        app.state.overview = await request.body()

    @app.get("/api/v1/auctions/{auction_id}")
    async def overview() -> Response:
        return Response(app.state.overview, media_type="application/json")

    @app.get("/readyz")
    async def ready() -> None: ...

    return app


if __name__ == "__main__":
    config = uvicorn.Config(
        create_app(sys.argv[2]), **UVICORN_OPTIONS | {"http": "httptools", "ws": "websockets-sansio"}
    )
    tune_interpreter()
    uvicorn.Server(config).run([listening_socket("127.0.0.1", int(sys.argv[1]))])
