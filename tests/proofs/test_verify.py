import json
from dataclasses import replace
from datetime import timedelta
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.auction_types import LIFE_CYCLES
from app.proofs.held import Held
from app.proofs.verify import verify
from app.store.entries import THE_CLOCK
from clock.capacity import events
from clock.cfd import events as cfd
from clock.events import Outage
from tests.support.logs import AUCTIONEER, OPERATOR, STRANGER, Log, bidder
from tests.support.play import Play, refusal_of
from tests.support.rounds import RoundPlay


@cache
def capacity_steps():
    play = Play().step()
    play.bid("B2", "40")
    play.act("suspend")
    play.act("restart")
    play.step().bid("B1", "71")
    play.amend("A3", ("60", 1, True))
    play.act("extend", seconds=60)
    play.act("reschedule", round_s=60)
    play.wait(minutes=1)
    play.do(Outage(play.now - timedelta(seconds=30)))
    play.act("resume")
    play.step(2).bid("B2", "62.50")
    play.play_out()
    play.act("release-provisional")
    play.act("finalise")
    return tuple(play.steps)


@cache
def cfd_steps():
    play = RoundPlay().to_bidding()
    play.seal("A1", "48.00")
    play.seal("B1", "49.00")
    play.step().act("finalise")
    return tuple(play.steps)


@cache
def honest_lines(steps):
    return tuple(Log(steps()).lines())


def forged(steps, kind, change, **other):
    """The log with its first event of this kind changed, and then chained and signed afresh."""
    steps = list(steps)
    index = next(i for i, (happened, *_) in enumerate(steps) if any(isinstance(e, kind) for e in happened))
    happened, origin, at = steps[index]
    happened = [change(event) if isinstance(event, kind) else event for event in happened]
    steps[index] = (happened, other.get("origin", origin), other.get("at", at))
    return Log(steps)


def failure_of(log, held=None):
    failure = verify(LIFE_CYCLES, log.lines(), held).failure
    return failure.check, failure.sequence


@pytest.mark.parametrize("steps", [capacity_steps, cfd_steps])
def test_an_honest_log_passes_and_says_what_was_not_established(steps):
    log = Log(steps())
    found = verify(LIFE_CYCLES, log.lines())
    assert (found.ok, found.final, found.entries) == (True, True, len(log.entries))
    unknown = [check.name for check in found.checks if check.outcome != "passed"]
    assert unknown == ["trusted_key", "receipts", "earlier_commitments"]
    held = Held(frozenset({OPERATOR.public_key}), log.receipts(), log.commitments())
    assert {check.outcome for check in verify(LIFE_CYCLES, log.lines(), held).checks} == {"passed"}


def _places(value, path=()):
    if isinstance(value, dict | list) and value:
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from _places(value[key], (*path, key))
    else:
        yield path


def _changed(line, draw):
    holder = document = json.loads(line)
    *path, key = draw(st.sampled_from(list(_places(document))))
    for step in path:
        holder = holder[step]
    was = holder[key]
    near = [was - 1] if type(was) is int else [was[:-1], f"{was}0"] if isinstance(was, str) else []
    holder[key] = draw(st.sampled_from([*near, None, "x", [], 0.5]).filter(lambda value: value != was))
    return json.dumps(document)


@settings(max_examples=400)
@given(st.sampled_from([capacity_steps, cfd_steps]), st.data())
def test_changing_dropping_repeating_or_swapping_any_line_fails(steps, data):
    lines = list(honest_lines(steps))
    one, other = data.draw(st.lists(st.integers(0, len(lines) - 1), min_size=2, max_size=2, unique=True))
    match data.draw(st.sampled_from(["change", "change", "drop", "repeat", "swap", "cut", "garble"])):
        case "change":
            lines[one] = _changed(lines[one], data.draw)
        case "drop":
            del lines[one]
        case "repeat":
            lines.insert(other, lines[one])
        case "swap":
            lines[one], lines[other] = lines[other], lines[one]
        case "cut":
            del lines[max(one, 1) :]
        case "garble":
            lines[one] = lines[one][:-5]
    assert not verify(LIFE_CYCLES, lines).ok


def test_the_first_entry_that_fails_is_named():
    log = Log(capacity_steps())
    lines = [line.replace('"62.50"', '"62.51"') for line in log.lines()]
    changed = next(entry for entry in log.entries if '"62.50"' in entry.record)
    failure = verify(LIFE_CYCLES, lines).failure
    assert (failure.sequence, failure.type) == (changed.sequence, "bids_accepted")


def test_a_wrong_result_fails_although_it_is_chained_and_signed():
    log = forged(capacity_steps(), events.Ended, lambda e: events.Ended(replace(e.result, price_pence=6300)))
    assert failure_of(log) == ("result", log.first("auction_ended"))
    assert "result.price should be '60.00', not '63.00'" in verify(LIFE_CYCLES, log.lines()).failure.detail
    log = forged(
        cfd_steps(), cfd.Allocated, lambda e: cfd.Allocated(replace(e.result, awards=e.result.awards[1:]))
    )
    assert failure_of(log) == ("result", log.first("allocated"))


def test_a_wrong_announcement_fails():
    log = forged(capacity_steps(), events.RoundClosed, lambda e: replace(e, remaining_kw=e.remaining_kw + 1))
    assert failure_of(log) == ("announcements", log.first("round_closed"))


@pytest.mark.parametrize(
    ("steps", "kind"), [(capacity_steps, events.BidsAccepted), (cfd_steps, cfd.BidsAccepted)]
)
def test_a_bid_that_is_late_or_by_another_company_fails(steps, kind):
    windows = (
        e
        for happened, *_ in steps()
        for e in happened
        if isinstance(e, events.RoundOpened | cfd.NoticeIssued)
    )
    late = forged(steps(), kind, lambda event: event, at=next(windows).closes_at)
    assert "does not count" in verify(LIFE_CYCLES, late.lines()).failure.detail
    for origin in (bidder("Cedar"), AUCTIONEER, AUCTIONEER._replace(channel="telephone", call_id="none")):
        assert failure_of(forged(steps(), kind, lambda event: event, origin=origin))[0] == "bids"


def test_a_bid_above_the_cap_fails():
    log = forged(
        capacity_steps(),
        events.BidsAccepted,
        lambda e: replace(e, bids=(replace(e.bids[0], exit_price_pence=7501),)),
    )
    assert failure_of(log) == ("bids", log.first("bids_accepted"))


def test_a_round_closed_early_or_an_action_by_the_wrong_actor_fails():
    closing = next(at for happened, _, at in capacity_steps() if isinstance(happened[0], events.RoundClosed))
    early = forged(capacity_steps(), events.RoundClosed, lambda e: e, at=closing - timedelta(seconds=1))
    assert "Nothing was due" in verify(LIFE_CYCLES, early.lines()).failure.detail
    assert (
        failure_of(forged(capacity_steps(), events.Extended, lambda e: e, origin=THE_CLOCK))[0] == "conduct"
    )


def test_a_seed_that_is_not_the_published_one_fails(monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr("app.proofs.commitments.seed_sha256", lambda _: "0" * 64)
        log = Log(capacity_steps())
    assert failure_of(log) == ("lottery", 2)


def test_a_log_rewritten_without_a_bid_is_caught_by_what_people_kept():
    original = Log(cfd_steps())
    play = RoundPlay().to_bidding()
    play.seal("A1", "48.00")
    play.step().act("finalise")
    rewritten = Log(play.steps)
    assert verify(LIFE_CYCLES, rewritten.lines(), Held(frozenset({OPERATOR.public_key}))).ok
    assert failure_of(rewritten, Held(receipts=original.receipts()[1:]))[0] == "receipts"
    assert failure_of(rewritten, Held(commitments=original.commitments()[:1]))[0] == "earlier_commitments"
    assert failure_of(Log(play.steps, STRANGER), Held(frozenset({OPERATOR.public_key}))) == ("trusted_key", 2)


def test_a_receipt_must_be_signed_and_say_what_the_log_says():
    log = Log(capacity_steps())
    receipt = log.receipts()[0] | {"round": 2}
    assert "signature" in verify(LIFE_CYCLES, log.lines(), Held(receipts=[receipt])).failure.detail
    del receipt["signature"]
    assert failure_of(log, Held(receipts=[OPERATOR.sign(receipt)])) == (
        "receipts",
        log.first("bids_accepted"),
    )


@pytest.mark.parametrize(
    ("lines", "code"),
    [
        ([], "not_a_bundle"),
        (["cmu_id,price", "A1,50"], "not_a_bundle"),
        (['{"type": "capacity", "units": []}'], "not_a_bundle"),
        (['{"type": "audit_bundle", "version": 2}'], "newer_format"),
    ],
)
def test_what_is_no_bundle_is_bad_input(lines, code):
    assert refusal_of(verify, LIFE_CYCLES, lines).code == code
