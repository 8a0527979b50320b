"""One auction on the real runner, with random bids, actions, delays and crashes on a virtual clock."""

import asyncio
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from random import Random
from types import SimpleNamespace
from unittest.mock import patch

from app.auction_types import LIFE_CYCLES
from app.capacity.views import VIEWS
from app.live import runner as runner_module
from app.live.draft import Order
from app.live.runner import Runner, Server
from app.metrics import Metrics
from app.service import STALL_LIMIT
from app.visibility.views import Visibility
from bidding.capacity.book import BidChange
from clearing.capacity.offer import Amendment
from clearing.documents import read
from clock.capacity.bids import PlaceBids
from tests.simulator import invariants
from tests.simulator.store import Store
from tests.support.clocks import NINE_O_CLOCK, HandClock
from tests.support.files import PARAMETERS, UNITS, capacity_file
from tests.support.logs import AUCTIONEER, OPERATOR, Log, bidder
from tests.support.play import Play

_METRICS = Metrics()
_VISIBILITY = Visibility({"capacity": VIEWS})
_FAULTS = (
    ["rolled back"],
    ["landed unheard"],
    ["down"],
    ["landed unheard", *["down"] * 8],
    ["rolled back", *["down"] * 8],
)
_ACTIONS = ("suspend", "resume", "resume", "extend", "reschedule", "restart")


@dataclass
class Request:
    order: Order
    arrival: object
    # Its server went unheard for so long that the others were right not to wait for it.
    excused: bool = False


@dataclass
class Node:
    runner: Runner
    heard_at: datetime | None = None
    requests: list = field(default_factory=list)


class World:
    def __init__(self, seed):
        self.draw = draw = Random(seed)
        timetable = {"start": NINE_O_CLOCK.isoformat(), "first_round_s": 20, "round_s": 14, "recess_s": 3}
        file = capacity_file(timetable=timetable, parameters=PARAMETERS | {"decrement": "15"})
        self.clock = HandClock(NINE_O_CLOCK - timedelta(seconds=2))
        created = Log(Play(file, self.clock.now(), f"seed {seed}").steps).entries
        self.store = Store(created, self.clock.now(), shared=draw.random() < 0.7)
        self.server_count = draw.randint(2, 3) if self.store.shared else 1
        self.trouble = draw.choice((0, 0.03, 0.12))
        self.nodes, self.requests, self.started = [], [], 0

    async def run(self):
        with patch.multiple(runner_module, log=self.store, _FAULT_RETRY_S=0):
            for _ in range(self.server_count):
                await self._start_server()
            for _ in range(250):
                await self._step()
            await self._finish()
        invariants.check_at_the_end(self)

    async def _start_server(self):
        self.started += 1
        key = SimpleNamespace(signer=OPERATOR)
        node = Node(
            Runner(
                Server(
                    f"s{self.started}",
                    LIFE_CYCLES,
                    _VISIBILITY,
                    self.store,
                    self.clock,
                    key,
                    _METRICS,
                    STALL_LIMIT,
                ),
                "t4",
            )
        )
        await node.runner.refresh()
        self.nodes.append(node)
        await self._turn(node)

    async def _step(self):
        draw, node = self.draw, self.draw.choice(self.nodes)
        if draw.random() < self.trouble:
            return await self._cause_trouble(node)
        match draw.choices(("bid", "retry", "act", "fill", "turn", "wait"), (10, 2, 0.7, 8, 5, 9))[0]:
            case "bid":
                self._send(node, self._bid(node))
            case "retry" if self.requests:
                self._send(node, draw.choice(self.requests[-8:]).order)
            case "act":
                self._send(node, self._action(draw.choice(_ACTIONS)))
            case "fill":
                self._fill(node)
            case "turn":
                await self._turn(node)
            case "wait":
                await self._wait(node)
        return None

    def _bid(self, node):
        draw, life, unit = self.draw, node.runner.auction.state, self.draw.choice(UNITS)
        price_pence = draw.randint(0, life.parameters.cap_pence(life.round) + 200)
        change = draw.choices(
            (
                BidChange(unit["cmu_id"], price_pence),
                BidChange(unit["cmu_id"], None),
                BidChange(unit["cmu_id"], amendments=(Amendment(price_pence, 1, unit["cmu_id"] == "A3"),)),
            ),
            (6, 2, 1),
        )[0]
        key = f"key {len(self.requests)}"
        origin = bidder(unit["company"])._replace(idempotency_key=key, request_sha256=key)
        return Order(PlaceBids(unit["company"], (change,)), origin, unit["company"])

    def _action(self, name):
        more = {"extend": {"seconds": 3}, "reschedule": {"round_s": self.draw.randint(5, 20)}}.get(name, {})
        return Order(read(LIFE_CYCLES["capacity"].actions[name], {"reason": "Simulated", **more}), AUCTIONEER)

    def _send(self, node, order):
        """Half are stamped now and filled in later, as when the look-up of a token is slow."""
        request = Request(order, node.runner.arrive())
        self.requests.append(request)
        node.requests.append(request)
        if self.draw.random() < 0.5:
            request.arrival.fill(order)

    def _fill(self, node):
        for request in node.requests:
            if request.arrival.order is None:
                request.arrival.fill(request.order)

    async def _wait(self, node):
        now, deadline = self.clock.now(), node.runner.auction.state.deadline
        later = now + timedelta(milliseconds=self.draw.randint(1, 2500))
        if deadline and now < deadline.at < later and self.draw.random() < 0.7:
            later = max(now, deadline.at - timedelta(milliseconds=self.draw.choice((0, 1, 1))))
        self.clock.set(later)
        for each in self.draw.sample(self.nodes, len(self.nodes)):
            if self.draw.random() >= self.trouble * 3:
                await self._turn(each)

    async def _cause_trouble(self, node):
        match self.draw.choice(("fault", "fault", "crash", "blackout")):
            case "fault":
                self._fill(node)
                self.store.faults = list(self.draw.choice(_FAULTS))
                await self._turn(node)
                self.store.faults = []
            case "crash":
                self.nodes.remove(node)
                await self._start_server()
            case "blackout":
                self.clock.set(self.clock.now() + timedelta(seconds=self.draw.randint(4, 40)))

    async def _turn(self, node):
        row, now, before = self.store.row, self.clock.now(), len(self.store.entries)
        await node.runner.turn()
        if self.store.row is row:
            return
        node.heard_at = now
        invariants.check_outage_noticed(self, before, row.attended_at, now)
        for other in self.nodes:
            other.requests = [request for request in other.requests if not request.arrival.outcome.done()]
            if other.heard_at is None or now - other.heard_at >= timedelta(seconds=5):
                for request in other.requests:
                    request.excused = True

    async def _finish(self):
        for _ in range(400):
            for node in self.nodes:
                self._fill(node)
                await self._turn(node)
            node = self.nodes[0]
            if node.runner.auction.state.result and not any(each.requests for each in self.nodes):
                return
            if node.runner.auction.state.suspension:
                self._send(node, self._action("resume"))
            self.clock.set(self.clock.now() + timedelta(seconds=4))
        raise AssertionError("the auction never ended")


def simulate(seeds):
    """Returns a count of what happened. A failure names its seed."""

    async def run_all():
        for seed in seeds:
            try:
                await (world := World(seed)).run()
            except AssertionError as error:
                error.add_note(f"To replay: python -m tests.simulator --first {seed} --count 1 --show")
                error.world = world
                raise
            seen.update(invariants.what_happened(world))

    seen = Counter()
    asyncio.run(run_all())
    return seen
