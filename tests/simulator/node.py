"""One simulated server: the real runner and the real `Reading`, fed late and out of step."""

from dataclasses import dataclass
from datetime import UTC, datetime
from types import SimpleNamespace

from app.auction_types import LIFE_CYCLES
from app.capacity.views import VIEWS
from app.intake.reading import Reading
from app.live.draft import Order
from app.live.runner import Runner, Server
from app.metrics import Metrics
from app.service import STALL_LIMIT
from app.visibility.views import Visibility
from tests.support.logs import OPERATOR

_METRICS = Metrics()
_VISIBILITY = Visibility({"capacity": VIEWS})


@dataclass
class Request:
    order: Order
    node: "Node"
    arrived_at: datetime
    # It is unread, then has a ticket, then has a place in the queue, and then has its order there.
    ticket: object = None
    arrival: object = None
    is_lost: bool = False
    # When its sender had an answer, or saw the connection break.
    told_at: datetime | None = None
    # When its server had last written, as of the last close that passed it by.
    passed_over_since: datetime | None = None

    @property
    def outcome(self):
        return self.arrival.outcome.result() if self.arrival and self.arrival.outcome.done() else None


class Node:
    def __init__(self, server_id, store, clock):
        self.id, self._clock = server_id, clock
        timer = SimpleNamespace(now=clock.now, at=lambda at_s: datetime.fromtimestamp(at_s, UTC))
        self._reading = Reading(timer, _METRICS)
        self._reading.follow(lambda: None)
        self._reading.mark(clock.now().timestamp())
        key = SimpleNamespace(signer=OPERATOR)
        parts = (LIFE_CYCLES, _VISIBILITY, store, clock, self._reading, key, _METRICS, STALL_LIMIT)
        self.runner = Runner(Server(server_id, *parts), "t4")
        self.requests = []
        self.heard_at = self.frozen_until = self.unread_until = self.cut_off_until = clock.now()

    def read(self, count=None):
        """The intake's records come in order, and its mark never passes one that is unread."""
        if self._clock.now() < max(self.frozen_until, self.unread_until):
            return
        unread = [each for each in self.requests if each.ticket is None]
        count = len(unread) if count is None else count
        for request in unread[:count]:
            request.ticket = self._reading.ticket(request.arrived_at.timestamp())
        self._reading.mark((unread[count].arrived_at if unread[count:] else self._clock.now()).timestamp())

    def advance(self, request, *, large=False):
        """One step, as when a route starts, a token has been looked up, or a large body has been parsed."""
        if request.ticket is None or request.is_lost or self._clock.now() < self.frozen_until:
            return
        if request.arrival is None:
            request.arrival = self.runner.arrive(request.ticket)
        elif request.arrival.order is None and large and request.order.company:
            request.arrival.set_aside(request.order.company)
        elif request.arrival.order is None:
            request.arrival.fill(request.order)

    def take_in_everything(self):
        self.read()
        for request in self.requests * 2:
            self.advance(request)

    def fail_a_look_up(self):
        for request in self.requests:
            if request.arrival and request.arrival.order is None and not request.is_lost:
                request.arrival.__exit__(None, ConnectionRefusedError(), None)
                request.is_lost, request.told_at = True, self._clock.now()
                return

    def lose_the_intake(self):
        self._reading.lose()
        for request in self.requests:
            if request.ticket is None:
                request.is_lost, request.told_at = True, self._clock.now()
        self.note_answers()

    def note_answers(self):
        for request in self.requests:
            if request.outcome is not None:
                request.told_at = self._clock.now()
        self.requests = [each for each in self.requests if each.told_at is None]
