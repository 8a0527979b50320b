"""What must hold whatever goes wrong. Each is judged from the store and from the answers that callers got."""

from collections import Counter
from datetime import timedelta

from app.auction_types import LIFE_CYCLES
from app.proofs.verify import verify
from app.store.entries import LogEntry
from clearing.capacity.clear import clear_capacity
from clearing.capacity.offer import Offer
from clearing.refusal import Refusal
from tests.support.logs import OPERATOR, bundle_lines

_LAST_SECONDS = timedelta(seconds=10)
_NOT_ON_ITS_MERITS = ("window_closed", "auction_suspended", "store_unavailable", "outcome_unknown")


def check_outage_noticed(world, entries_before, since, now):
    if now - since <= timedelta(seconds=10):
        return
    auction = None
    for entry in world.store.entries[:entries_before]:
        auction = LIFE_CYCLES.apply(auction, entry.event)
    if auction.state.status == "open" and min(now, auction.state.window.closes_at) - since > timedelta(
        seconds=10
    ):
        kinds = [entry.type for entry in world.store.entries[entries_before:]]
        assert kinds[:2] == ["outage", "suspended"], "a window ran on through an outage"


def check_at_the_end(world):
    entries = world.store.entries
    _check_answers(world.requests, entries)
    _check_timely_bids(world)
    since_restart = entries[max((e.sequence for e in entries if e.type == "restarted"), default=0) :]
    result = next(entry.event.result for entry in entries if entry.type == "auction_ended")
    for kind in ("round_opened", "round_closed"):
        rounds = [entry.event.round for entry in since_restart if entry.type == kind]
        assert rounds == list(range(1, result.round + 1)), "a round was skipped or run twice"
    created = entries[0].event
    bids = {bid.cmu_id: bid for e in since_restart if e.type == "bids_accepted" for bid in e.event.bids}
    offers = [
        Offer(cmu, bid.exit_price_pence, bid.amendments) if (bid := bids.get(cmu.cmu_id)) else Offer(cmu)
        for cmu in created.units
    ]
    assert result == clear_capacity(created.parameters, offers, created.lottery_seed), "it differs offline"
    failure = verify(LIFE_CYCLES, bundle_lines(entries, OPERATOR)).failure
    assert failure is None, f"the bundle does not verify: {failure}"


def _check_answers(requests, entries):
    accepted = [entry for entry in entries if entry.type == "bids_accepted"]
    by_key = {entry.origin.idempotency_key: entry for entry in accepted}
    assert len(by_key) == len(accepted), "a bid counted twice"
    may_count = set()
    for request in requests:
        key, outcome = request.order.origin.idempotency_key, request.outcome
        if isinstance(outcome, LogEntry):
            kept = outcome.sequence <= len(entries) and entries[outcome.sequence - 1].hash == outcome.hash
            assert kept, "an acknowledged request was lost"
        elif isinstance(outcome, int):
            assert by_key[key].sequence == outcome, "a retry got another receipt"
        elif outcome is not None:
            assert isinstance(outcome, Refusal), repr(outcome)
        if not isinstance(outcome, Refusal) or outcome.code == "outcome_unknown":
            may_count.add(key)
    assert by_key.keys() <= may_count, "a refused bid counted"


def _last_spells(world):
    """Each closed round, from when it last began or was resumed, and when it was last held by a fault."""
    since = held_at = None
    for entry in world.store.entries:
        if entry.type == "round_opened":
            since = max(entry.event.opens_at, since or entry.event.opens_at)
        elif entry.type in ("resumed", "restarted"):
            since = world.committed_at[entry.sequence] + timedelta(microseconds=1)
        elif entry.type == "suspended" and entry.event.outage:
            held_at = world.committed_at[entry.sequence]
        elif entry.type == "round_closed":
            yield since, held_at, entry
            held_at = None


def _landed_unheard(request, entries):
    """It was judged on its merits, or repeats a bid that counted, though its sender was not told so."""
    own = [each for each in entries if each.origin.idempotency_key == request.order.origin.idempotency_key]
    return any(
        each.type == "bids_accepted"
        or (each.received_at == request.arrived_at and each.event.code not in _NOT_ON_ITS_MERITS)
        for each in own
    )


def _check_timely_bids(world):
    """Timely means counted or suspended. A bid in an earlier spell of its round was followed by a suspension.

    Two cases are let off. Its sender was told of the failure with over ten seconds left. Or its server has
    been silent since before a suspension for that very reason, which the auctioneer chose to end.
    """
    for since, held_at, closed in _last_spells(world):
        for request in world.requests:
            if request.order.company is None or not since <= request.arrived_at < closed.event.closed_at:
                continue
            outcome = request.outcome
            if isinstance(outcome, LogEntry):
                assert outcome.sequence < closed.sequence, "a timely bid counted in a later round"
            elif outcome is None or getattr(outcome, "code", None) in _NOT_ON_ITS_MERITS:
                if _landed_unheard(request, world.store.entries[: closed.sequence]):
                    continue
                was_told = request.told_at <= closed.event.closed_at - _LAST_SECONDS
                was_warned_of = held_at and (request.passed_over_since or request.node.heard_at) <= held_at
                assert was_told or was_warned_of, f"a timely bid was shut out of round {closed.event.round}"
    for request in world.requests:
        if isinstance(entry := request.outcome, LogEntry):
            assert entry.received_at == request.arrived_at, "a request's time moved"


def what_happened(world):
    refusals = (outcome.code for each in world.requests if isinstance(outcome := each.outcome, Refusal))
    causes = (f"outage of {entry.event.cause}" for entry in world.store.entries if entry.type == "outage")
    return Counter([*(entry.type for entry in world.store.entries), *refusals, *causes])
