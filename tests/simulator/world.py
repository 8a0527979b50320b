"""One auction on the real runner, with random bids, actions, delays and crashes on a virtual clock."""

import asyncio
from collections import Counter
from datetime import timedelta
from random import Random
from unittest.mock import patch

from app.auction_types import LIFE_CYCLES
from app.live import arrivals, doubts
from app.live import runner as runner_module
from app.live.draft import Order
from bidding.capacity.book import BidChange
from clearing.capacity.offer import Amendment
from clearing.documents import read
from clock.capacity.bids import PlaceBids
from tests.simulator import invariants
from tests.simulator.node import Node, Request
from tests.simulator.store import Store
from tests.support.clocks import NINE_O_CLOCK, HandClock
from tests.support.files import PARAMETERS, UNITS, capacity_file
from tests.support.logs import AUCTIONEER, Log, bidder
from tests.support.play import Play

_TROUBLES = (
    "commit",
    "commit",
    "crash",
    "blackout",
    "freeze",
    "cut off",
    "outage",
    "backlog",
    "look-up",
    "intake",
)
_ACTIONS = ("suspend", "resume", "resume", "extend", "reschedule", "restart")


class World:
    def __init__(self, seed):
        self.draw = draw = Random(seed)
        timetable = {
            "start": NINE_O_CLOCK.isoformat(),
            "first_round_s": draw.choice((20, 40)),
            "round_s": draw.choice((14, 25)),
            "recess_s": 3,
        }
        file = capacity_file(timetable=timetable, parameters=PARAMETERS | {"decrement": "15"})
        self.clock = HandClock(NINE_O_CLOCK - timedelta(seconds=2))
        created = Log(Play(file, self.clock.now(), f"seed {seed}").steps).entries
        self.store = Store(created, self.clock.now(), shared=draw.random() < 0.7)
        self.server_count = draw.randint(2, 3) if self.store.shared else 1
        self.trouble = draw.choice((0, 0.03, 0.12))
        # The queues here are short, and only a long one is otherwise taken in halves.
        self.enough_for_a_batch = 1 if seed % 4 == 3 else arrivals.ENOUGH_FOR_A_BATCH
        self.nodes, self.requests, self.started = [], [], 0
        self.committed_at = {}

    async def run(self):
        with (
            patch.multiple(runner_module, log=self.store, holders=self.store),
            patch.object(doubts, "log", self.store),
            patch.object(arrivals, "ENOUGH_FOR_A_BATCH", self.enough_for_a_batch),
        ):
            for _ in range(self.server_count):
                await self._start_server()
            for _ in range(250):
                await self._step()
            await self._finish()
        invariants.check_at_the_end(self)

    async def _start_server(self):
        self.started += 1
        node = Node(f"s{self.started}", self.store, self.clock)
        self.store.connected.add(node.id)
        await node.runner.refresh()
        self.nodes.append(node)
        await self._turn(node)

    async def _step(self):
        draw, node = self.draw, self.draw.choice(self.nodes)
        if draw.random() < self.trouble:
            return await self._cause_trouble(node)
        match draw.choices(("bid", "retry", "act", "work", "turn", "wait"), (10, 2, 0.7, 8, 5, 9))[0]:
            case "bid":
                self._send(node, self._bid(node))
            case "retry" if self.requests:
                self._send(node, draw.choice(self.requests[-8:]).order)
            case "act":
                self._send(node, self._action(draw.choice(_ACTIONS)))
            case "work":
                self._work(node)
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
        self.requests.append(request := Request(order, node, self.clock.now()))
        node.requests.append(request)
        if self.draw.random() < 0.4:
            node.take_in_everything()

    def _work(self, node):
        """Some of the way: a busy server reads late, and its routes overtake each other."""
        node.read(self.draw.choice((None, None, 1)))
        for request in node.requests * 2:
            if self.draw.random() < 0.7:
                node.advance(request, large=self.draw.random() < 0.2)

    async def _wait(self, node):
        now, deadline = self.clock.now(), node.runner.auction.state.deadline
        later = now + timedelta(milliseconds=self.draw.randint(1, 2500))
        if deadline and now < deadline.at < later and self.draw.random() < 0.7:
            later = max(now, deadline.at - timedelta(milliseconds=self.draw.choice((0, 1, 1))))
        self.clock.set(later)
        for each in self.draw.sample(self.nodes, len(self.nodes)):
            if self.draw.random() < 0.6:
                self._work(each)
            if self.draw.random() >= self.trouble * 3:
                await self._turn(each)
        if node.runner.auction.state.suspension and self.draw.random() < 0.3:
            self._send(node, self._action("resume"))

    async def _cause_trouble(self, node):
        draw, now = self.draw, self.clock.now()
        until = now + timedelta(seconds=draw.choice((1, 3, 6, 9, 20, 50)))
        match draw.choice(_TROUBLES):
            case "commit":
                node.take_in_everything()
                await self._turn(node, draw.choice(("rolled back", "landed unheard")))
                node.cut_off_until = draw.choice((now, until))
            case "crash":
                self.nodes.remove(node)
                self.store.connected.remove(node.id)
                for request in node.requests:
                    request.told_at = now
                self.clock.set(now + timedelta(milliseconds=draw.randint(1, 3000)))
                await self._start_server()
            case "blackout":
                self.clock.set(until)
            case "freeze":
                node.frozen_until = until
            case "cut off":
                node.cut_off_until = until
            case "outage":
                for each in self.nodes:
                    each.cut_off_until = until
            case "backlog":
                node.unread_until = until
            case "look-up":
                node.fail_a_look_up()
            case "intake":
                node.lose_the_intake()

    async def _turn(self, node, fault=None):
        row, now, before = self.store.row, self.clock.now(), len(self.store.entries)
        if now < node.frozen_until:
            return
        self.store.faults = ["down"] * 2 if now < node.cut_off_until else [fault] if fault else []
        await node.runner.turn()
        node.note_answers()
        if self.store.row is row:
            return
        node.heard_at, added = now, self.store.entries[before:]
        self.committed_at |= {entry.sequence: now for entry in added}
        invariants.check_outage_noticed(self, before, row.attended_at, now)
        if any(entry.type == "round_closed" for entry in added):
            for request in self.requests:
                request.passed_over_since = request.passed_over_since or request.node.heard_at

    async def _turn_until_it_waits(self, node):
        while True:
            waiting = len(node.requests)
            await self._turn(node)
            if len(node.requests) in (0, waiting):
                return

    async def _finish(self):
        for _ in range(400):
            if self.nodes[0].runner.auction.state.suspension:
                self._send(self.nodes[0], self._action("resume"))
            for node in self.nodes:
                node.take_in_everything()
                await self._turn_until_it_waits(node)
            if self.nodes[0].runner.auction.state.result and not any(each.requests for each in self.nodes):
                return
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
