import pytest

from app.auction_types import LIFE_CYCLES
from app.proofs.verify import verify
from tests.support.logs import Log
from tests.support.rounds import RoundPlay


@pytest.fixture
def new_round():
    """Whatever a test does to a round, its log must verify afterwards."""
    plays = []

    def start(**changes):
        plays.append(RoundPlay(**changes))
        return plays[-1]

    yield start
    for play in plays:
        assert verify(LIFE_CYCLES, Log(play.steps).lines()).failure is None


@pytest.fixture
def play(new_round):
    return new_round()
