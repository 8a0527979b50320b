"""One turn's decisions. Nothing here touches the ledger: a draft that is not committed is thrown away."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import reduce
from typing import NamedTuple

import structlog

from app.limits import MESSAGE_BYTES
from app.live.attendance import Attendance
from app.live.ledger import Answered, Ledger, RetryKey, retry_key
from app.live.pending_entries import PendingEntries
from app.proofs.signatures import Signer
from app.store.entries import THE_CLOCK, LogEntry, Origin, key_reused
from clearing.refusal import Refusal
from clock.auction import LifeCycles, apply, decide, rules_to_adopt
from clock.events import BidsRefused, Outage, Suspended, Tick

_KEPT_OF_A_REFUSAL = 2000
# For this server to read and record what arrived before a deadline.
LONGEST_WAIT = timedelta(seconds=30)
_STALEST_RESUME = timedelta(seconds=2)


class Order(NamedTuple):
    command: object
    origin: Origin
    # Given with bids, whose refusals are recorded: whose they are, and what was sent.
    company: str | None = None
    submitted: str = ""


# The command's first entry; for a retry, the sequence of the entry that answered it before; or why not.
Outcome = LogEntry | int | Exception


class Draft(PendingEntries):
    def __init__(
        self,
        life_cycles: LifeCycles,
        ledger: Ledger,
        signer: Signer,
        attendance: Attendance,
        now: datetime,
        complete_to: datetime,
    ) -> None:
        """Whatever reached this server before `complete_to` has been recorded, or is among the orders."""
        super().__init__(life_cycles, signer, ledger.auction_id, ledger)
        self._ledger = ledger
        self._attendance, self._now, self._complete_to = attendance, now, complete_to
        self._answered: dict[RetryKey, Answered] = {}
        self.outcomes: list[Outcome] = []
        self.is_waiting = self.passed_deadline = False

    def may_take_long(self, orders: Sequence[tuple[datetime, Order]]) -> bool:
        """A close or an action may run a clearing, whose time has no small bound."""
        deadline = self.auction.state.deadline
        if deadline and deadline.at <= self._now and not self._close_put_off(orders):
            return True
        return any(order.company is None or len(order.submitted) > MESSAGE_BYTES for _, order in orders)

    def _close_put_off(self, orders: Sequence[tuple[datetime, Order]]) -> datetime | None:
        """A window's last bids get a commit of their own, so that their receipts wait for no clearing."""
        deadline = self.auction.state.deadline
        if deadline and deadline.closes_window and orders and orders[0][0] < deadline.at <= self._now:
            return deadline.at if all(order.company for _, order in orders) else None
        return None

    def note(self, outage: Outage) -> None:
        self.add(decide(self.auction, outage, self._now), THE_CLOCK, self._now)

    def adopt_latest_rules(self) -> None:
        if command := rules_to_adopt(self.auction):
            self.add(decide(self.auction, command, self._now), THE_CLOCK, self._now)

    def play(self, orders: Sequence[tuple[datetime, Order]]) -> datetime:
        """Decides the orders, and brings the clock as far as it may. Returns how far all is recorded."""
        closes_at = self._close_put_off(orders)
        for received_at, order in orders:
            if (closes_at and received_at >= closes_at) or not self._pass_time(received_at):
                return min(received_at, self._complete_to)
            self.outcomes.append(self._decide(order, received_at))
        if closes_at is None:
            self._pass_time(self._now)
        return self._complete_to

    def _pass_time(self, now: datetime) -> bool:
        """Returns False if a deadline before `now` must wait for what arrived before it."""
        deadline = self.auction.state.deadline
        if deadline is None or now < deadline.at:
            return True
        if self._complete_to < deadline.at and self._now - deadline.at >= LONGEST_WAIT:
            self.note(Outage(self._complete_to, "reading"))
            self._complete_to = self._now
        elsewhere = deadline.closes_window and not self._attendance.all_recorded_to(deadline.at)
        if elsewhere or self._complete_to < deadline.at:
            self.is_waiting = True
            return False
        if deadline.closes_window and (fault := self._attendance.fault_at_close(deadline.at)):
            self.note(fault)
        at = min(now, self._complete_to)
        events = decide(self.auction, Tick(), at)
        self.add(events, THE_CLOCK, at)
        if deadline.closes_window:
            self._attendance.note_close(suspended=any(isinstance(each, Suspended) for each in events))
        self.passed_deadline = True
        return not events or self._pass_time(now)

    def _start_the_clock(self, events: Sequence[object]) -> bool:
        """As a resumption or a restart does."""
        is_stopped = self.auction.state.status == "suspended"
        return is_stopped and reduce(apply, events, self.auction).state.deadline is not None

    def _decide(self, order: Order, received_at: datetime) -> Outcome:
        key = retry_key(order.origin)
        earlier = key and (self._ledger.answered.get(key) or self._answered.get(key))
        if earlier and earlier.request_sha256 == order.origin.request_sha256:
            return earlier.sequence
        try:
            if earlier:
                raise key_reused()
            events = decide(self.auction, order.command, received_at)
            if self._now - received_at > _STALEST_RESUME and self._start_the_clock(events):
                detail = "The server stalled, and resuming from then would cost bidders time. Send it again."
                raise Refusal("store_unavailable", detail, kind="unavailable")
            first, *_ = self.add(events, order.origin, received_at)
        except Refusal as refusal:
            if order.company is not None:
                sent = order.submitted[:_KEPT_OF_A_REFUSAL]
                refused = BidsRefused(order.company, refusal.code, refusal.detail, refusal.rule, sent)
                self.add([refused], order.origin, received_at)
            return refusal
        except Exception as error:  # A fault of ours in one command must not take the batch down with it.
            structlog.get_logger().exception("command failed", auction=self._ledger.auction_id)
            return error
        if key:
            self._answered[key] = Answered(order.origin.request_sha256, first.sequence)
        if order.company is None:  # What was just done may be due at once, as when a resumed round opens.
            self._pass_time(received_at)
        return first
