import pytest

from app.settings import Settings
from tests.faults.relay import Relay
from tests.support.postgresql import running_postgresql
from tests.support.processes import ServerProcess


@pytest.fixture
def shared(postgresql_url, tmp_path):
    return Settings(data_dir=tmp_path / "data", database_url=postgresql_url)


@pytest.fixture
def own_postgresql():
    with running_postgresql() as server:
        yield server


@pytest.fixture
def relay(postgresql, shared):
    with Relay(str(postgresql.get_postmaster_info().socket_path), shared) as running:
        yield running


@pytest.fixture
def start_process(tmp_path):
    started = []

    def start(store, *flags, launcher=(), afresh=False):
        """A fork starts seconds sooner. A test that weighs a server's memory must start it `afresh`."""
        log_path, forked = tmp_path / f"server-{len(started)}.log", not (flags or launcher or afresh)
        started.append(ServerProcess(store, log_path, flags, launcher, forked=forked))
        return started[-1]

    yield start
    for process in started:
        process.stop()
