import pytest

from app.live import attendance, draft, runner
from tests.simulator.world import simulate


@pytest.mark.parametrize("first", [0, 100, 200])
def test_a_hundred_troubled_auctions_keep_every_invariant(first):
    seen = simulate(range(first, first + 100))
    assert seen["auction_ended"] == 100
    assert all(
        seen[what]
        for what in ("outage", "restarted", "window_closed", "outcome_unknown", "store_unavailable")
    )


def test_a_seed_replays_exactly():
    assert simulate([7]) == simulate([7]) != simulate([8])


async def _assume_it_landed(*_):
    return True


async def _assume_it_did_not(*_):
    return False


@pytest.mark.parametrize(
    ("owner", "name", "planted", "caught_as"),
    [
        (runner.Runner, "_landed", _assume_it_landed, "an acknowledged request was lost"),
        (runner.Runner, "_landed", _assume_it_did_not, "a refused bid counted"),
        (draft, "retry_key", lambda origin: None, "a bid counted twice"),
        (attendance.Attendance, "all_recorded_to", lambda *_: True, "a bid stamped in time was shut out"),
        (draft.Draft, "recover", lambda *_: None, "a window ran on through an outage"),
        (draft.Draft, "_pass_time", lambda *_: True, "the auction never ended"),
    ],
)
def test_a_planted_fault_is_caught(monkeypatch, owner, name, planted, caught_as):
    monkeypatch.setattr(owner, name, planted)
    with pytest.raises(AssertionError, match=caught_as) as caught:
        simulate(range(100))
    assert "--first" in caught.value.__notes__[0]
