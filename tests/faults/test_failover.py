"""A primary and its synchronous standby, behind one address."""

from concurrent.futures import ThreadPoolExecutor

from app.live.arrivals import LONGEST_HOLD
from app.settings import Settings
from tests.faults.auction_day import crash
from tests.faults.relay import Relay
from tests.faults.test_crashes import bidding, check_log, more_of, opened
from tests.support.postgresql import running_postgresql
from tests.support.server import eventually, refused


def socket_of(postgresql):
    return str(postgresql.get_postmaster_info().socket_path)


def wait_for_standbys(primary, names):
    primary.psql(f"ALTER SYSTEM SET synchronous_standby_names = '{names}';")
    primary.psql("SELECT pg_reload_conf();")
    eventually(lambda: holds(primary, f"current_setting('synchronous_standby_names') = '{names}'"))
    primary.psql("CHECKPOINT;")  # It is the checkpointer that puts this setting into force.


def holds(postgresql, condition):
    return "yes" in postgresql.psql(f"SELECT 'yes' WHERE {condition};")


def test_a_promoted_standby_has_every_acknowledged_bid(own_postgresql, start_process, tmp_path):
    primary = own_postgresql
    store = Settings(data_dir=tmp_path / "data", database_url=primary.get_uri())
    with running_postgresql(standby_of=primary) as standby, Relay(socket_of(primary), store) as address:
        wait_for_standbys(primary, "*")
        eventually(lambda: holds(primary, "'sync' IN (SELECT sync_state FROM pg_stat_replication)"))
        servers = [start_process(address.store), start_process(address.store)]
        servers[1].ready()
        auctioneer, alder, monitor = opened(servers[0])
        with bidding(alder, servers) as receipts:
            more_of(receipts)
            crash(primary)
            standby.psql("SELECT pg_promote();")
            address.socket_path = socket_of(standby)
            eventually(lambda: auctioneer.act("resume").status_code != 503)
            more_of(receipts)
        check_log(monitor, receipts)
        for server in servers:
            server.stop()


def test_a_commit_that_no_standby_has_confirmed_gets_no_receipt(own_postgresql, start_server, tmp_path):
    """When its wait is cut short, PostgreSQL shows such a commit as if it were safe."""
    primary = own_postgresql
    server = start_server(Settings(data_dir=tmp_path / "data", database_url=primary.get_uri()))
    server.create()
    alder, key = server.user("bidder", "Alder"), {"Idempotency-Key": "k"}
    server.open_round()
    wait_for_standbys(primary, "absent")
    waiting = "FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
    writers = "SELECT pid FROM pg_locks WHERE relation = 'events'::regclass AND mode = 'RowExclusiveLock'"
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(alder.bid, "A1", "50", headers=key)
        try:
            eventually(
                lambda: holds(
                    primary, f"EXISTS (SELECT {waiting} AND query = 'COMMIT' AND pid IN ({writers}))"
                )
            )
            server.clock.set(server.clock.now() + LONGEST_HOLD)
            eventually(lambda: primary.psql(f"SELECT pg_terminate_backend(pid) {waiting};") and answer.done())
        finally:
            wait_for_standbys(primary, "")
    refused(answer.result(), 503, "outcome_unknown")
    eventually(lambda: alder.bid("A1", "50", headers=key).is_success)
    assert len(alder.events("bids_accepted")) == 1


def test_the_first_write_after_the_database_is_back_uses_no_dead_connection(
    own_postgresql, start_server, tmp_path
):
    server = start_server(Settings(data_dir=tmp_path / "data", database_url=own_postgresql.get_uri()))
    server.create()
    auctioneer, monitor = server.user("auctioneer"), server.user("monitor")
    for ask in (lambda: monitor.get("audit"), lambda: auctioneer.post("/companies", {"name": "Rowan"})):
        own_postgresql.psql(
            "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity"
            " WHERE application_name = 'clockfall' AND state = 'idle';"
        )
        assert ask().is_success
