import pytest

from app.intake import reading
from app.live import arrivals, attendance, doubts, draft, own_faults
from clearing.refusal import Refusal
from clock import auction
from tests.simulator.world import simulate


def test_a_hundred_troubled_auctions_keep_every_invariant():
    seen = simulate(range(100))
    assert seen["auction_ended"] == 100
    causes = [f"outage of {cause}" for cause in ("service", "database", "server", "reading")]
    assert all(
        seen[what] for what in (*causes, "restarted", "window_closed", "outcome_unknown", "store_unavailable")
    )


def test_a_seed_replays_exactly():
    assert simulate([7]) == simulate([7]) != simulate([8])


async def _assume_it_landed(*_):
    pass


SHUT_OUT = "a timely bid was shut out"
# Some faults need a rare mishap, so their search starts at a seed that is known to have it.
FIRST_SEEDS = {"_unrecorded": 43, "fault_at_close": 98, "add": 130}


@pytest.mark.parametrize(
    ("owner", "name", "planted", "caught_as"),
    [
        (doubts.Doubts, "settle", _assume_it_landed, "an acknowledged request was lost"),
        (arrivals, "_unrecorded", lambda _: Refusal("store_unavailable", "No."), "a refused bid counted"),
        (draft, "retry_key", lambda origin: None, "a bid counted twice"),
        (attendance.Attendance, "all_recorded_to", lambda *_: True, SHUT_OUT),
        (attendance.Attendance, "fault_at_close", lambda *_: None, SHUT_OUT),
        (reading.Reading, "read_to", lambda self: self._clock.now(), SHUT_OUT),
        (own_faults.OwnFaults, "add", lambda *_: None, SHUT_OUT),
        (auction, "suspension_for", lambda *_: None, SHUT_OUT),
        (draft.Draft, "note", lambda *_: None, f"a window ran on through an outage|{SHUT_OUT}"),
        (draft.Draft, "_pass_time", lambda *_: True, "the auction never ended"),
    ],
)
def test_a_planted_fault_is_caught(monkeypatch, owner, name, planted, caught_as):
    monkeypatch.setattr(owner, name, planted)
    with pytest.raises(AssertionError, match=caught_as) as caught:
        simulate(range(FIRST_SEEDS.get(name, 0), 500))
    assert "--first" in caught.value.__notes__[0]
