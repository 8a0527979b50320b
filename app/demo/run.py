"""Runs a server and plays the demo against it, until it is stopped."""

import asyncio
import logging
import signal
from collections.abc import Sequence
from contextlib import ExitStack, nullcontext, suppress
from pathlib import Path
from socket import socket
from tempfile import TemporaryDirectory

import httpx
import uvicorn
from sqlalchemy import select

from app import logs
from app.demo.capacity import CapacityDemo, say
from app.demo.cfd import CfdDemo
from app.demo.register import fill_register
from app.demo.sample import generated_cmus
from app.demo.seats import SEATS, DemoSeats
from app.hosting import address_of, listening_socket
from app.server import UVICORN_OPTIONS, create_app
from app.service import Service
from app.settings import Settings
from app.store.database import database_url, open_database
from app.store.server_lock import only_server
from app.store.tables import auctions
from clearing.capacity.offer import Cmu
from clearing.documents import Document
from clearing.refusal import Refusal

_PREQUALIFICATION: Document = {
    "type": "prequalification",
    "name": "Demo prequalification, with working days of one minute",
    "auction": "T-4",
    "mock": True,
    "timetable": {
        "working_day_s": 60,
        "application_days": 15,
        "assessment_days": 1,
        "dispute_days": 5,
        "days_to_auction": 17,
    },
}


def _listen(host: str, port: int | None) -> socket:
    try:
        return listening_socket(host, 8000 if port is None else port)
    except Refusal:
        if port is not None:
            raise
        return listening_socket(host, 0)


def run_demo(host: str, port: int | None, data_dir: Path | None, speed: float, units: Sequence[Cmu]) -> None:
    cmus = units or generated_cmus()
    logs.configure(logging.WARNING)
    with ExitStack() as stack:
        folder = data_dir or Path(stack.enter_context(TemporaryDirectory(prefix="clockfall-demo-")))
        # The environment may name a real database, so the demo takes nothing from it.
        settings = Settings.model_construct(data_dir=folder, require_totp=False)
        stack.enter_context(only_server(database_url(settings)))
        asyncio.run(
            _run(settings, stack.enter_context(_listen(host, port)), cmus, speed, kept=bool(data_dir))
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
    settings: Settings, listener: socket, cmus: Sequence[Cmu], speed: float, *, kept: bool
) -> None:
    suffix, seats, app = await _unused_suffix(settings), DemoSeats(), create_app(settings)
    seats.install(app)
    server = uvicorn.Server(uvicorn.Config(app, **UVICORN_OPTIONS))
    # The demo tidies up while the service still runs, so it takes the signals itself.
    server.capture_signals = nullcontext  # type: ignore[method-assign, assignment]
    serving = asyncio.create_task(server.serve([listener]))
    while not server.started:  # noqa: ASYNC110 - uvicorn has no event for this.
        await asyncio.sleep(0.01)
    service: Service = app.state.service
    await seats.fill(service, f"demo{suffix}", cmus[0].company)
    playing = asyncio.create_task(_play(service, address_of(listener), seats, cmus, speed, kept=kept))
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
    service: Service, address: str, seats: DemoSeats, cmus: Sequence[Cmu], speed: float, *, kept: bool
) -> None:
    async with httpx.AsyncClient(base_url=f"{address}/api/v1/", trust_env=False, timeout=120) as client:
        capacity = await CapacityDemo.create(service, client, seats, cmus, speed)
        cfd = await CfdDemo.create(service, client, seats, cmus[0].company, speed)
        prequalification = _PREQUALIFICATION | {"id": f"{seats.auction_id}-prequalification"}
        (await client.post("auctions", json=prequalification, headers=capacity.auctioneer)).raise_for_status()
        if not kept:  # The register has no mock, so invented agreements must never outlive the demo.
            await fill_register(client, capacity.auctioneer, cmus[0].company, service.clock.now())
        say("Clockfall demo. It is not the official system.\n")
        say(f"  Watch       {address}/auctions/{seats.auction_id}")
        for seat in SEATS:
            say(f"  {seat.title():<12}{address}/demo/{seat}")
        say(f"  CfD round   {address}/demo/bidder?auction={cfd.round_id}")
        say(f"  Prequalify  {address}/demo/bidder?auction={prequalification['id']}")
        say(f"  Register    {address}/register")
        say(f"\n{len(cmus):,} CMUs have entered. You bid for {cmus[0].company}, and robots for the rest.")
        await asyncio.gather(capacity.play(), cfd.play())
    say("The pages stay up until you press Ctrl-C.")
    await asyncio.Event().wait()
