"""Runs a server and plays the demo against it, until it is stopped."""

import asyncio
import logging
import signal
from contextlib import ExitStack, suppress
from pathlib import Path
from socket import socket
from tempfile import TemporaryDirectory

import httpx
from sqlalchemy import select

from app import logs
from app.accounts.credentials import Holder
from app.auction_types import AUCTION_TYPES
from app.capacity.demo.sample import SampleAuction, newcomers_group
from app.demo.seats import DemoSeats
from app.demo.stage import Stage, bearer, say
from app.hosting import address_of, listening_socket
from app.server import create_app
from app.service import Service
from app.settings import Settings
from app.store.connecting import database_url
from app.store.database import open_database
from app.store.server_lock import only_server
from app.store.tables import auctions
from app.uvicorn_parts import WebServer
from clearing.refusal import Refusal


def _listen(host: str, port: int | None) -> socket:
    try:
        return listening_socket(host, 8000 if port is None else port)
    except Refusal:
        if port is not None:
            raise
        return listening_socket(host, 0)


def run_demo(host: str, port: int | None, data_dir: Path | None, speed: float, sample: SampleAuction) -> None:
    logs.configure(logging.WARNING)
    with ExitStack() as stack:
        folder = data_dir or Path(stack.enter_context(TemporaryDirectory(prefix="clockfall-demo-")))
        # The environment may name a real database, so the demo takes nothing from it.
        settings = Settings.model_construct(data_dir=folder, require_totp=False)
        stack.enter_context(only_server(database_url(settings)))
        asyncio.run(
            _run(settings, stack.enter_context(_listen(host, port)), sample, speed, kept=bool(data_dir))
        )


async def _unused_suffix(settings: Settings) -> str:
    async with open_database(settings) as database:
        found = await database.rows(select(auctions.c.id, auctions.c.mock))
    if not all(row.mock for row in found):
        detail = "This folder holds a real auction, and the demo signs anyone in. Give another --data-dir."
        raise Refusal("real_data", detail)
    suffixes = ("", *(f"-{number}" for number in range(2, len(found) + 2)))
    return next(suffix for suffix in suffixes if f"demo{suffix}" not in {row.id for row in found})


async def _run(
    settings: Settings, listener: socket, sample: SampleAuction, speed: float, *, kept: bool
) -> None:
    suffix, seats, app = await _unused_suffix(settings), DemoSeats(), create_app(settings)
    seats.install(app)
    # The demo tidies up while the service still runs, so it takes the signals itself.
    server = WebServer.of(app, takes_signals=False)
    serving = asyncio.create_task(server.serve([listener]))
    while not server.started:  # noqa: ASYNC110 - uvicorn has no event for this.
        await asyncio.sleep(0.01)
    service: Service = app.state.service
    await seats.fill(service, f"demo{suffix}", newcomers_group(sample.cmus))
    playing = asyncio.create_task(_play(service, address_of(listener), seats, sample, speed, kept=kept))
    for stop in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError):
            asyncio.get_running_loop().add_signal_handler(stop, playing.cancel)
    try:
        with suppress(asyncio.CancelledError):
            await playing
    finally:
        await seats.clear_away(service)
        server.should_exit = True
        await serving


async def _play(
    service: Service, address: str, seats: DemoSeats, sample: SampleAuction, speed: float, *, kept: bool
) -> None:
    async with httpx.AsyncClient(base_url=f"{address}/api/v1/", trust_env=False, timeout=120) as client:
        auctioneer = bearer(await seats.token(service, Holder("auctioneer", second_factor=False), "script"))
        stage = Stage(service, client, seats, auctioneer, speed, seats.members[0], sample, kept)
        showings = [await each.demo()(stage) for each in AUCTION_TYPES if each.demo]
        say("Clockfall demo. It is not the official system.\n")
        for showing in showings:
            for label, path in showing.links.items():
                say(f"  {label:<12}{address}{path}")
        group = newcomers_group(sample.cmus).name
        say(f"\n{sample.about}")
        say(f"{len(sample.cmus):,} CMUs have entered. You bid for {group}, and robots for the rest.")
        await asyncio.gather(*(showing.play() for showing in showings if showing.play))
    say("The pages stay up until you press Ctrl-C.")
    await asyncio.Event().wait()
