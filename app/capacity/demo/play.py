"""The demo's capacity auction, from its creation to its final results."""

import asyncio
from dataclasses import dataclass
from datetime import timedelta
from itertools import groupby
from operator import attrgetter

import httpx

from app.capacity.demo import sample
from app.capacity.demo.bidders import Robot
from app.demo.seats import SEATS
from app.demo.stage import Showing, Stage, follow, say
from app.reports.words import rounded_excess
from clearing.capacity.parameters import CapacityParameters
from clearing.documents import Document, read
from clearing.exact import pounds
from clock.capacity.events import RoundAnnounced


@dataclass(frozen=True)
class CapacityDemo:
    client: httpx.AsyncClient
    auction_id: str
    auctioneer: dict[str, str]
    robots: list[Robot]
    speed: float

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


async def show(stage: Stage) -> Showing:
    shown: sample.SampleAuction = stage.sample
    cmus, parameters = shown.cmus, shown.parameters
    auction_id, company_of = stage.seats.auction_id, attrgetter("company")
    robots = [
        Robot(await stage.robot_token(company), parameters, list(own))
        for company, own in groupby(sorted(cmus, key=company_of), company_of)
        if company not in stage.seats.members
    ]
    start = stage.service.clock.now() + timedelta(seconds=2)
    await stage.create(sample.auction_file(auction_id, shown, start, stage.speed))
    links = {"Watch": f"/auctions/{auction_id}", **{seat.title(): f"/demo/{seat}" for seat in SEATS}}
    return Showing(links, CapacityDemo(stage.client, auction_id, stage.auctioneer, robots, stage.speed).play)


def _round_line(auction: Document) -> str:
    said = read(RoundAnnounced, auction["announcements"][-1])
    line = f"Round {said.round} is open: {pounds(said.cap_pence)} to {pounds(said.floor_pence)}"
    if said.excess_below_kw:
        return f"{line}, excess below {rounded_excess(said.excess_below_kw, said.excess_below_kw)}"
    if said.excess_kw is None:
        return line
    step_kw = read(CapacityParameters, auction["parameters"]).excess_rounding_kw
    return f"{line}, excess {rounded_excess(said.excess_kw, step_kw)}"


def _result_line(result: Document) -> str:
    if not result.get("cleared"):
        return "The auction ended without clearing."
    bought = f"{result['mw']} MW from {len(result['awards']):,} CMUs"
    return f"Cleared in round {result['round']} at £{result['price']} per kW per year: {bought}."
