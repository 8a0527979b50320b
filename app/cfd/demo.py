"""The demo's CfD round, with days a second or two long, from its creation to its notifications."""

import asyncio
import random
from dataclasses import dataclass
from datetime import datetime

import httpx

from app.demo.stage import Showing, Stage, bearer, follow, say
from clearing.documents import Document
from clearing.exact import decimal_text

_YEARS = ("2025/26", "2026/27", "2027/28", "2028/29", "2029/30")
# The pot, how many projects, their least and most MW, and the range of their bids in pounds.
_FLEET = {
    "solar_pv": ("1", 14, 10, 50, 41, 47),
    "onshore_wind": ("1", 9, 20, 120, 46, 53),
    "tidal_stream": ("2", 4, 3, 12, 180, 202),
    "geothermal": ("2", 3, 2, 8, 105, 119),
}
_RIVALS = ("Alder Renewables", "Birch Renewables", "Cedar Renewables", "Elm Renewables")
# Longer than the capacity auction, for someone who tries that first.
_BIDDING_S = 180


def _application(key: str, company: str, technology: str, mw: int) -> Document:
    phases = [{"mw": str(mw), "window_start": "2027-04-01"}]
    return {"id": key, "company": company, "technology": technology, "phases": phases}


def _pot(pot_id: str, budget_gbp: int, **limits: object) -> Document:
    technologies = [technology for technology, (pot, *_) in _FLEET.items() if pot == pot_id]
    return {
        "id": pot_id,
        "technologies": technologies,
        "budget_gbp": dict.fromkeys(_YEARS, str(budget_gbp)),
        **limits,
    }


def sample_round(newcomer: str) -> tuple[Document, dict[str, list[Document]]]:
    """A made-up round, and each robot's sealed bids."""
    draw = random.Random(2023)
    applications = [
        _application("NEW-SOLAR", newcomer, "solar_pv", 35),
        _application("NEW-WIND", newcomer, "onshore_wind", 80),
    ]
    bids: dict[str, list[Document]] = {company: [] for company in _RIVALS}
    for technology, (_, count, least_mw, most_mw, least_gbp, most_gbp) in _FLEET.items():
        for number in range(1, count + 1):
            key, company = f"{technology.partition('_')[0].upper()}-{number:02}", draw.choice(_RIVALS)
            applications.append(_application(key, company, technology, draw.randint(least_mw, most_mw)))
            price = decimal_text(draw.randint(least_gbp * 100, most_gbp * 100), 2)
            bids[company].append({"application_id": key, "bids": [{"price": price}]})
    tidal = {"id": "tidal", "technologies": ["tidal_stream"], "gbp": "8000000"}
    pots = [_pot("1", 38_000_000), _pot("2", 16_000_000, minima=[tidal])]
    file = {
        "type": "cfd",
        "name": "Demo CfD allocation round",
        "mock": True,
        "framework": "ar5",
        "pots": pots,
    }
    return {**file, "applications": applications}, bids


@dataclass(frozen=True)
class CfdDemo:
    client: httpx.AsyncClient
    round_id: str
    auctioneer: dict[str, str]
    # Each robot's token, and its bids.
    robots: dict[str, list[Document]]
    speed: float

    async def _act(self, action: str, **more: object) -> None:
        # Someone in the auctioneer's seat may have been quicker, and then this is refused.
        path = f"auctions/{self.round_id}/actions/{action}"
        await self.client.post(path, json={"reason": "Demo", **more}, headers=self.auctioneer)

    async def play(self) -> None:
        stage = None
        async for state in follow(self.client, self.round_id):
            if stage != (stage := state["stage"]) and await self._at(state):
                return

    async def _at(self, state: Document) -> bool:
        """Does what the stage calls for, and says whether the round is over."""
        match state["stage"]:
            case "qualification":
                await self._act("determine")
                await self._act("start-allocation")
            case "wait":
                left = datetime.fromisoformat(state["due_at"]) - datetime.fromisoformat(state["server_time"])
                await asyncio.sleep(left.total_seconds() + 0.1)
                await self._act("issue-notice", working_days=max(5, round(_BIDDING_S / max(1, self.speed))))
            case "bidding":
                say("The CfD round is taking sealed bids.")
                for token, own in self.robots.items():
                    path = f"auctions/{self.round_id}/sealed-bids"
                    await self.client.post(path, json={"applications": own}, headers=bearer(token))
            case "allocated":
                await asyncio.sleep(3 / self.speed)
                await self._act("finalise")
            case "final":
                result = (await self.client.get(f"auctions/{self.round_id}/results")).json()
                say(f"The CfD round awarded {result['mw']} MW to {len(result['awards'])} projects.")
        return state["stage"] in ("final", "cancelled")


async def show(stage: Stage) -> Showing:
    file, bids = sample_round(stage.newcomer)
    round_id = f"{stage.seats.auction_id}-cfd"
    robots = {await stage.robot_token(company): own for company, own in bids.items()}
    timetable = {"application_days": 0, "working_day_s": max(1, round(1 / stage.speed))}
    await stage.create(file | {"id": round_id, "timetable": timetable})
    demo = CfdDemo(stage.client, round_id, stage.auctioneer, robots, stage.speed)
    return Showing({"CfD round": f"/demo/bidder?auction={round_id}"}, demo.play)
