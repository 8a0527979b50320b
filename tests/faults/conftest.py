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

    def start(store, *flags, launcher=()):
        started.append(ServerProcess(store, tmp_path / f"server-{len(started)}.log", flags, launcher))
        return started[-1]

    yield start
    for process in started:
        process.stop()
