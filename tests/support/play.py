"""An auction's pure life cycle, with no server."""

from dataclasses import replace
from datetime import timedelta

import pytest

from app.auction_types import LIFE_CYCLES, read_auction_file
from bidding.capacity.book import BidChange
from clearing.documents import read
from clearing.refusal import Refusal
from clock.auction import decide
from clock.capacity.bids import PlaceBids
from clock.events import Tick
from tests.support.clocks import NINE_O_CLOCK
from tests.support.files import capacity_file
from tests.support.logs import origin_of


def refusal_of(work, *arguments, **keywords):
    with pytest.raises(Refusal) as caught:
        work(*arguments, **keywords)
    return caught.value


class Play:
    def __init__(self, file=None, now=NINE_O_CLOCK - timedelta(hours=1), seed="seed", revision=None):
        self.auction, self.now, self.events = None, now, []
        # Each command's events, with its origin and time, as a log would hold them.
        self.steps = []
        filed = read_auction_file(file or capacity_file())
        life_cycle = LIFE_CYCLES[filed.type]
        rules = replace(life_cycle.latest_rules(), revision=revision or life_cycle.revision)
        self._take(life_cycle.create(filed, seed, now, rules))

    @property
    def life(self):
        return self.auction.state

    def _take(self, events, command=None):
        for event in events:
            self.auction = LIFE_CYCLES.apply(self.auction, event)
        self.events += events
        if events:
            self.steps.append((events, origin_of(command, events), self.now))
        return events

    def do(self, command):
        return self._take(decide(self.auction, command, self.now), command)

    def go_to(self, moment):
        self.now = moment
        return self.do(Tick())

    def wait(self, **length):
        return self.go_to(self.now + timedelta(**length))

    def step(self, times=1):
        """To the next opening or close."""
        for _ in range(times):
            self.go_to(self.life.deadline.at)
        return self

    def play_out(self):
        while self.life.deadline:
            self.step()
        return self.life.result

    def act(self, action, **more):
        return self.do(
            read(LIFE_CYCLES[self.life.type].actions[action], {"reason": "Because", **more})
        ) + self.do(Tick())

    def change(self, *changes, company=None):
        company = company or self.life.book.cmus[changes[0]["cmu_id"]].company
        return self.do(PlaceBids(company, tuple(read(BidChange, change) for change in changes)))[0]

    def bid(self, cmu_id, price, **options):
        return self.change({"cmu_id": cmu_id, "exit_price": price}, **options)

    def amend(self, cmu_id, *amendments):
        keys = ("price", "years", "to_pre_refurbishment")
        return self.change(
            {"cmu_id": cmu_id, "amendments": [dict(zip(keys, a, strict=False)) for a in amendments]}
        )
