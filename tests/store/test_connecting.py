"""The URL's hosts and options at work on a real PostgreSQL."""

import asyncio
import socket
import sys
from contextlib import ExitStack, asynccontextmanager

import pytest

from app.settings import Settings
from app.store import connecting
from app.store.database import open_database
from clearing.refusal import Refusal
from tests.faults.relay import Relay
from tests.support.postgresql import running_postgresql


@pytest.fixture(autouse=True)
def _no_host_is_remembered(monkeypatch):
    monkeypatch.setattr(connecting, "_last_good_host", {})


@pytest.fixture
def address_of():
    """Gives a PostgreSQL server a TCP address on loopback."""
    with ExitStack() as relays:

        def start(server):
            path = str(server.get_postmaster_info().socket_path)
            relay = relays.enter_context(Relay(path, Settings(database_url="postgresql://")))
            return relay.store.database_url.removeprefix("postgresql://")

        yield start


@pytest.fixture
def silent():
    """A host that takes connections and never answers."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        yield listener


@pytest.fixture
def closed():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        yield at(unused)


def at(bound):
    return f"127.0.0.1:{bound.getsockname()[1]}"


def url_for(*hosts, options=""):
    return f"postgresql://postgres:hunter2@{','.join(hosts)}/postgres?{options}"


@asynccontextmanager
async def connected(text):
    url = connecting.database_url(Settings(database_url=text))
    connection = await connecting.connect_to_postgresql(url, {"application_name": "clockfall"})
    try:
        yield connection
    finally:
        await connection.close()


async def ask(text, query="SELECT pg_is_in_recovery()"):
    async with connected(text) as connection:
        return await connection.fetchval(query)


async def refusal_of(text):
    with pytest.raises(Refusal) as refusal:
        async with open_database(Settings(database_url=text), migrating=False):
            pass
    assert "hunter2" not in refusal.value.detail
    return refusal.value.detail


async def test_every_option_that_can_be_met_is_accepted(postgresql_url):
    options = """
        channel_binding=prefer client_encoding=auto connect_timeout=30 gssdelegation=0 gssencmode=disable
        gsslib=gssapi keepalives=1 keepalives_count=3 keepalives_idle=5 keepalives_interval=2
        krbsrvname=postgres load_balance_hosts=disable max_protocol_version=latest min_protocol_version=3.0
        passfile=/dev/null password=x replication=false requiressl=0 ssl_max_protocol_version=TLSv1.3
        ssl_min_protocol_version=TLSv1.2 sslcertmode=allow sslcompression=0 sslmode=disable
        sslnegotiation=postgres sslpassword=x sslsni=1 target_session_attrs=primary tcp_user_timeout=9000
    """
    assert await ask("&".join([postgresql_url, *options.split()]), "SELECT 1") == 1


@pytest.mark.parametrize(
    ("options", "setting", "value"),
    [
        ("", "application_name", "clockfall"),
        ("fallback_application_name=b", "application_name", "b"),
        ("application_name=a&fallback_application_name=b", "application_name", "a"),
        ("options=-c%20work_mem%3D7MB", "work_mem", "7MB"),
        ("search_path=auctions", "search_path", "auctions"),
    ],
)
async def test_settings_reach_the_server(postgresql_url, options, setting, value):
    assert await ask(f"{postgresql_url}&{options}", f"SHOW {setting}") == value


@pytest.mark.skipif(sys.platform != "linux", reason="These are Linux's names for the options.")
@pytest.mark.parametrize("loop_module", ["asyncio", "uvloop"])
def test_keepalives_are_set_on_the_socket(postgresql, address_of, loop_module):
    async def socket_options(options):
        async with connected(url_for(address_of(postgresql), options=options)) as connection:
            read = connection._transport.get_extra_info("socket").getsockopt
            names = (socket.TCP_KEEPIDLE, socket.TCP_KEEPINTVL, socket.TCP_KEEPCNT, socket.TCP_USER_TIMEOUT)
            return read(socket.SOL_SOCKET, socket.SO_KEEPALIVE), *(read(socket.IPPROTO_TCP, n) for n in names)

    with asyncio.Runner(loop_factory=pytest.importorskip(loop_module).new_event_loop) as runner:
        tuned = "keepalives_idle=11&keepalives_interval=12&keepalives_count=13&tcp_user_timeout=14000"
        assert runner.run(socket_options(tuned)) == (1, 11, 12, 13, 14000)
        assert runner.run(socket_options("keepalives=0"))[0] == 0


async def test_a_silent_host_has_its_own_timeout_and_is_then_passed_over(
    postgresql, address_of, silent, closed
):
    url = url_for(at(silent), closed, address_of(postgresql))
    for _ in range(3):
        assert await ask(url, "SELECT 1") == 1
    silent.accept()[0].close()
    with pytest.raises(BlockingIOError):
        silent.accept()


async def test_each_failed_host_is_named_with_its_cause(silent, closed):
    detail = await refusal_of(url_for(at(silent), closed, options="connect_timeout=1&sslpassword=hunter2"))
    assert (
        f"{at(silent).replace(':', ' port ')}: no answer in 1 s; {closed.replace(':', ' port ')}: " in detail
    )


async def test_target_session_attrs_choose_the_host_and_follow_a_promotion(address_of):
    with running_postgresql() as primary, running_postgresql(standby_of=primary) as standby:
        hosts = address_of(standby), address_of(primary)
        for target in ("", "primary", "read-write"):
            assert await ask(url_for(*hosts, options=f"target_session_attrs={target}")) is False
        for target in ("standby", "read-only", "prefer-standby"):
            assert await ask(url_for(*hosts[::-1], options=f"target_session_attrs={target}")) is True
        assert await ask(url_for(*hosts, options="target_session_attrs=any")) is True
        assert await ask(url_for(hosts[1], options="target_session_attrs=prefer-standby")) is False
        primary.stop()
        assert "does not meet target_session_attrs=read-write" in await refusal_of(url_for(*hosts))
        standby.psql("SELECT pg_promote();")
        assert await ask(url_for(*hosts)) is False


async def test_a_password_is_sent_whole_and_a_wrong_one_ends_the_search(address_of, silent):
    with running_postgresql() as server:
        server.psql("CREATE ROLE alder LOGIN PASSWORD 'a@b/c %+&d';")
        server.stop()
        (server.pgdata / "pg_hba.conf").write_text("local all all md5\n")
        server.ensure_postgres_running()
        hosts = f"{address_of(server)},{at(silent)}"
        assert await ask(f"postgresql://alder:a%40b%2Fc%20%25+&d@{hosts}/postgres", "SELECT user") == "alder"
        for url in (f"alder:hunter2@{hosts}/postgres", f"alder@{hosts}/postgres?password=hunter2"):
            assert "password authentication failed" in await refusal_of(f"postgresql://{url}")
    with pytest.raises(BlockingIOError):
        silent.accept()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("sslmode=require", "rejected SSL"),
        ("ssl=true", "rejected SSL"),
        ("requiressl=1", "rejected SSL"),
        ("sslmode=verify-full&sslrootcert=/missing.crt", "the sslrootcert file /missing.crt does not exist"),
        ("conect_timeout=1", 'unrecognized configuration parameter "conect_timeout"'),
    ],
)
async def test_what_a_host_cannot_give_is_named(postgresql, address_of, options, cause):
    assert cause in await refusal_of(url_for(address_of(postgresql), options=options))
