import pytest

from app.settings import Settings
from tests.browser.stage import Stage, open_chromium
from tests.support.clocks import HandClock


# No wider than a module: Playwright's event loop must be gone before an asyncio test runs in this process.
@pytest.fixture(scope="module")
def chromium():
    with open_chromium() as browser:
        yield browser


@pytest.fixture
def server(start_server, tmp_path):
    return start_server(Settings(data_dir=tmp_path / "data"), HandClock(running=True))


@pytest.fixture
def stage(chromium, server):
    stage = Stage(chromium, server)
    yield stage
    stage.close()
    assert stage.errors == []


@pytest.fixture
def auctioneer(server):
    """The small auction with round 1 open, and its auctioneer on the API."""
    user = server.create()
    server.open_round()
    return user
