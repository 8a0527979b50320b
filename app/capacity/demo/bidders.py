"""The demo's robot bidders. They know the auction only through the API, as any bidder does."""

import asyncio
import random
from collections.abc import Sequence
from datetime import datetime

import httpx

from app.capacity.robots import robot_exit_pence
from app.demo.stage import bearer
from clearing.capacity.offer import Cmu
from clearing.capacity.parameters import CapacityParameters
from clearing.documents import Document
from clearing.exact import decimal_text


class Robot:
    def __init__(self, token: str, parameters: CapacityParameters, cmus: Sequence[Cmu]) -> None:
        self._token, self._parameters = token, parameters
        self._draw = random.Random(cmus[0].company)
        # Some lodge proxy bids at the start, and the rest wait for the round in which they leave.
        self._bids_ahead = self._draw.random() < 0.5
        prices = {cmu.cmu_id: robot_exit_pence(parameters, cmu, "demo") for cmu in cmus}
        self._unplaced_pence = {cmu_id: price_pence for cmu_id, price_pence in prices.items() if price_pence}

    async def bid(self, client: httpx.AsyncClient, auction: Document) -> None:
        window = auction["round"]
        cap_pence = self._parameters.cap_pence(window["number"])
        floor_pence = 0 if self._bids_ahead else self._parameters.floor_pence(window["number"])
        due = {
            key: min(pence, cap_pence) for key, pence in self._unplaced_pence.items() if pence > floor_pence
        }
        if not due:
            return
        left = datetime.fromisoformat(window["closes_at"]) - datetime.fromisoformat(auction["server_time"])
        await asyncio.sleep(self._draw.uniform(0, left.total_seconds() / 2))
        bids = [{"cmu_id": key, "exit_price": decimal_text(pence, 2)} for key, pence in due.items()]
        answer = await client.post(
            f"auctions/{auction['id']}/bids", json={"bids": bids}, headers=bearer(self._token)
        )
        if answer.is_success:
            self._unplaced_pence = {
                key: pence for key, pence in self._unplaced_pence.items() if key not in due
            }
