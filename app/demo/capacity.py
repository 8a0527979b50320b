"""The demo's capacity auction, from its creation to its final results."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import groupby
from operator import attrgetter
from typing import Self

import httpx

from app.accounts.credentials import Holder
from app.demo import sample
from app.demo.bidders import Robot, bearer, follow
from app.demo.seats import DemoSeats
from app.reports.words import rounded_excess
from app.service import Service
from clearing.capacity.offer import Cmu
from clearing.capacity.parameters import CapacityParameters
from clearing.documents import Document, read
from clearing.exact import pounds
from clock.capacity.events import RoundAnnounced


def say(line: str) -> None:
    print(line, flush=True)


@dataclass(frozen=True)
class CapacityDemo:
    client: httpx.AsyncClient
    auction_id: str
    auctioneer: dict[str, str]
    robots: list[Robot]
    speed: float

    @classmethod
    async def create(
        cls, service: Service, client: httpx.AsyncClient, seats: DemoSeats, cmus: Sequence[Cmu], speed: float
    ) -> Self:
        parameters, company_of, robots = sample.parameters_for(cmus), attrgetter("company"), []
        for company, own in groupby(sorted(cmus, key=company_of), company_of):
            if company != cmus[0].company:  # That one is the newcomer's.
                token = await seats.token(service, Holder("bidder", company, second_factor=False), "robot")
                robots.append(Robot(token, parameters, list(own)))
        auctioneer = bearer(await seats.token(service, Holder("auctioneer", second_factor=False), "script"))
        file = sample.auction_file(seats.auction_id, cmus, service.clock.now() + timedelta(seconds=2), speed)
        (await client.post("auctions", json=file, headers=auctioneer)).raise_for_status()
        return cls(client, seats.auction_id, auctioneer, robots, speed)

    async def play(self) -> None:
        client, path = self.client, f"auctions/{self.auction_id}"
        async with asyncio.TaskGroup() as bidding:
            told = None
            async for auction in follow(client, self.auction_id):
                if told != (told := (auction["status"], auction["round"]["number"])) and told[0] == "open":
                    say(_round_line(auction))
                    for robot in self.robots:
                        bidding.create_task(robot.bid(client, auction))
                if auction["status"] in ("cleared", "not_cleared", "cancelled"):
                    break
        for action in ("release-provisional", "finalise"):
            await asyncio.sleep(3 / self.speed)
            # Someone in the auctioneer's seat may have been quicker, and then this is refused.
            await client.post(f"{path}/actions/{action}", json={"reason": "Demo"}, headers=self.auctioneer)
        say(_result_line((await client.get(f"{path}/results")).json()))


def _round_line(auction: Document) -> str:
    said = read(RoundAnnounced, auction["announcements"][-1])
    line = f"Round {said.round} is open: {pounds(said.cap_pence)} to {pounds(said.floor_pence)}"
    if said.excess_kw is None:
        return line
    step_kw = read(CapacityParameters, auction["parameters"]).excess_rounding_kw
    return f"{line}, excess {rounded_excess(said.excess_kw, step_kw)}"


def _result_line(result: Document) -> str:
    if not result.get("cleared"):
        return "The auction ended without clearing."
    bought = f"{result['mw']} MW from {len(result['awards']):,} CMUs"
    return f"Cleared in round {result['round']} at £{result['price']} per kW per year: {bought}."
