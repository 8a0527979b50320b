import gc
import os
import secrets

import pytest
from argon2 import PasswordHasher
from hypothesis import HealthCheck, settings

from app.accounts import passwords
from app.settings import Settings
from tests.support.clocks import HandClock
from tests.support.postgresql import running_postgresql
from tests.support.server import LiveServer

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
for _name in [name for name in os.environ if name.startswith("CLOCKFALL_")]:
    del os.environ[_name]  # A developer's own settings must never lead a test to a real database.


def pytest_collection_finish():
    """All that is loaded by now lives to the end, and the collector would go over it again and again."""
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)


@pytest.fixture(scope="session", autouse=True)
def _cheap_password_hashes():
    """Argon2 is slow by design. A server in its own process keeps the real cost."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(passwords, "_HASHER", PasswordHasher(time_cost=1, memory_cost=64, parallelism=1))
        yield


@pytest.fixture(scope="session")
def postgresql():
    with running_postgresql() as server:
        yield server


@pytest.fixture
def postgresql_url(postgresql):
    name = f"test_{secrets.token_hex(6)}"
    postgresql.psql(f"CREATE DATABASE {name};")
    return postgresql.get_uri(name)


@pytest.fixture(params=["sqlite", "postgresql"])
def store(request, tmp_path):
    """The settings for an empty database of each kind."""
    url = request.getfixturevalue("postgresql_url") if request.param == "postgresql" else None
    return Settings(data_dir=tmp_path / "data", database_url=url)


@pytest.fixture
def start_server():
    started = []

    def start(store, clock=None, **options):
        started.append(LiveServer(store, clock or HandClock(), **options))
        return started[-1].start()

    yield start
    try:  # Whatever a test has done, every log must verify.
        assert [failure for server in started for failure in server.failures()] == []
    finally:
        for server in started:
            server.stop()
            server.http.close()


@pytest.fixture
def server(start_server, store):
    return start_server(store)


@pytest.fixture
def sqlite_server(start_server, tmp_path):
    """For what does not depend on the database."""
    return start_server(Settings(data_dir=tmp_path / "data"))
