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


def _outcome(request):
    return request.arrival.outcome.result() if request.arrival.outcome.done() else None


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
        key, outcome = request.order.origin.idempotency_key, _outcome(request)
        if isinstance(outcome, LogEntry):
            kept = outcome.sequence <= len(entries) and entries[outcome.sequence - 1].hash == outcome.hash
            assert kept, "an acknowledged request was lost"
        elif isinstance(outcome, int):
            assert by_key[key].sequence == outcome, "a retry got another receipt"
        elif outcome is not None:
            assert isinstance(outcome, Refusal), repr(outcome)
            assert request.excused or "could record" not in outcome.detail, (
                "a bid stamped in time was shut out"
            )
        if not isinstance(outcome, Refusal) or outcome.code == "outcome_unknown":
            may_count.add(key)
    assert by_key.keys() <= may_count, "a refused bid counted"


def what_happened(world):
    refusals = (outcome.code for each in world.requests if isinstance(outcome := _outcome(each), Refusal))
    return Counter([*(entry.type for entry in world.store.entries), *refusals])
