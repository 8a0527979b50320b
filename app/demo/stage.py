"""What each auction type's demo is given, and what it gives back."""

import json
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from typing import Any, NamedTuple

import httpx
from websockets.asyncio.client import connect

from app.accounts.credentials import Holder
from app.demo.seats import DemoSeats
from app.service import Service
from clearing.documents import Document


class Stage(NamedTuple):
    service: Service
    client: httpx.AsyncClient
    seats: DemoSeats
    # The headers with which the script acts as the auctioneer.
    auctioneer: dict[str, str]
    speed: float
    # One of the companies that the visitor acts for, and the main auction, as its own type made it.
    newcomer: str
    sample: Any
    # Whether the data folder outlives the demo.
    kept: bool

    async def create(self, file: Document) -> None:
        (await self.client.post("auctions", json=file, headers=self.auctioneer)).raise_for_status()

    async def robot_token(self, company: str) -> str:
        return await self.seats.token(self.service, Holder("bidder", company, second_factor=False), "robot")


class Showing(NamedTuple):
    # The addresses to visit, by their labels.
    links: Mapping[str, str]
    play: Callable[[], Awaitable[None]] | None = None


def say(line: str) -> None:
    print(line, flush=True)


def bearer(token: str) -> dict[str, str]:
    return {"Authorization": f"Bearer {token}"}


async def follow(client: httpx.AsyncClient, auction_id: str) -> AsyncIterator[Document]:
    """The auction as the public stream tells of it, each time that it changes."""
    address = f"ws{str(client.base_url).removeprefix('http')}auctions/{auction_id}/stream"
    async with connect(address, proxy=None) as socket:
        async for text in socket:
            if auction := json.loads(text).get("auction"):
                yield auction
