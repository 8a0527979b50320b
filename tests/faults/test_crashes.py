"""Real processes on the real clock, killed amid bids."""

import itertools
import json
import resource
import threading
from contextlib import contextmanager

import httpx
import psutil

from app.auction_types import LIFE_CYCLES
from app.proofs.held import Held
from app.proofs.verify import verify
from app.settings import Settings
from tests.faults.auction_day import crash
from tests.support.commands import clockfall
from tests.support.files import capacity_file
from tests.support.processes import starting_now
from tests.support.server import eventually, ok, refused


def opened(server, **lengths_s):
    auctioneer = server.ready().user("auctioneer")
    alder, monitor = server.user("bidder", "Alder"), server.user("monitor")
    ok(auctioneer.post("/auctions", capacity_file(timetable=starting_now(**lengths_s))))
    eventually(lambda: ok(monitor.get())["status"] == "open")
    return auctioneer, alder, monitor


@contextmanager
def bidding(bidder, servers):
    """Four colleagues bid without pause. Each sends a request again, to any server, until it is answered."""
    receipts, numbers, stop = [], itertools.count(), threading.Event()

    def keep_bidding():
        while not stop.is_set():
            number = next(numbers)
            for attempt in itertools.count(number):
                try:
                    user = bidder.at(server=servers[attempt % len(servers)])
                    answer = user.bid("A1", f"10.{number % 100:02}", headers={"Idempotency-Key": str(number)})
                except httpx.TransportError:
                    answer = None
                if answer is not None and answer.is_success:
                    receipts.append(answer.json())
                if stop.wait(0.02) or (answer is not None and answer.status_code != 503):
                    break

    threads = [threading.Thread(target=keep_bidding) for _ in range(4)]
    for thread in threads:
        thread.start()
    try:
        yield receipts
    finally:
        stop.set()
        for thread in threads:
            thread.join()


def more_of(receipts):
    count = len(receipts)
    eventually(lambda: len(receipts) > count + 20, 60)


def check_log(monitor, receipts):
    """No acknowledged bid is lost, none counts twice, and every round ran once."""
    lines = monitor.get("audit").text.splitlines()
    assert verify(LIFE_CYCLES, lines, Held(receipts=receipts)).failure is None
    entries = [json.loads(line) for line in lines]
    keys = [
        entry["idempotency_key"] or entry["salt"] for entry in entries if entry["type"] == "bids_accepted"
    ]
    assert len(keys) == len(set(keys)) >= len(receipts) > 0
    return [entry["type"] for entry in entries]


def test_when_one_of_two_servers_is_killed_the_other_keeps_the_clock(start_process, shared):
    first, second = start_process(shared), start_process(shared)
    second.ready()
    auctioneer, alder, monitor = opened(first, first_round_s=600, round_s=1, recess_s=1)
    auctioneer, monitor = auctioneer.at(server=second), monitor.at(server=second)
    with bidding(alder, [first, second]) as receipts:
        more_of(receipts)
        first.kill()
        more_of(receipts)
    [outage] = eventually(lambda: monitor.events("outage"))
    assert (outage["cause"], ok(monitor.get())["status"]) == ("server", "open")
    ok(auctioneer.act("suspend"))
    ok(auctioneer.act("reschedule", first_round_s=1))
    ok(auctioneer.act("restart"))
    eventually(lambda: ok(monitor.get())["round"]["number"] > 2, 30)
    check_log(monitor, receipts)


def test_a_server_killed_amid_bids_loses_none(start_process, store):
    servers = [start_process(store)]
    auctioneer, alder, monitor = opened(servers[0])
    with bidding(alder, servers) as receipts:
        more_of(receipts)
        servers[0].kill()
        servers[0] = start_process(store).ready()
        auctioneer.at(server=servers[0]).act("resume")  # A slow machine may have been down for ten seconds.
        more_of(receipts)
    check_log(monitor.at(server=servers[0]), receipts)


def test_postgresql_crashing_and_recovering_loses_nothing(start_process, own_postgresql, tmp_path):
    store = Settings(data_dir=tmp_path / "data", database_url=own_postgresql.get_uri())
    servers = [start_process(store), start_process(store)]
    servers[1].ready()
    auctioneer, alder, monitor = opened(servers[0])
    with bidding(alder, servers) as receipts:
        more_of(receipts)
        crash(own_postgresql)
        refused(servers[0].http.get(f"{servers[0].url}/readyz"), 503, "store_unavailable")
        assert servers[0].http.get(f"{servers[0].url}/healthz").is_success
        eventually(lambda: all("database fault" in server.log_path.read_text() for server in servers))
        own_postgresql.ensure_postgres_running()
        eventually(lambda: auctioneer.act("resume").status_code != 503)
        more_of(receipts)
    check_log(monitor, receipts)
    for server in servers:
        logged = server.ready().log_path.read_text()
        assert [json.loads(line)["level"] for line in logged.splitlines()[1:]]
        assert [secret for secret in (alder.token, '"10.', "A1") if secret in logged] == []


def test_a_full_disk_refuses_bids_and_loses_none(start_process, tmp_path):
    server = start_process(Settings(data_dir=tmp_path / "data"))
    auctioneer, alder, monitor = opened(server)
    receipts = [ok(alder.bid("A1", "10", headers={"Idempotency-Key": "before"}))]
    _, most = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (4096, most))
    assert alder.bid("A1", "11").status_code == 503
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (most, most))
    eventually(lambda: auctioneer.act("resume").status_code != 503)
    assert alder.prices() == {"A1": "10.00"}
    receipts.append(
        eventually(
            lambda: (a := alder.bid("A1", "12", headers={"Idempotency-Key": "after"})).is_success and a.json()
        )
    )
    assert check_log(monitor, receipts).count("bids_accepted") == 2


def test_workers_share_one_auction_and_one_key_and_stop_gracefully(start_process, shared):
    server = start_process(shared, "--workers", "2")
    _, alder, monitor = opened(server)
    streams = [alder.stream() for _ in range(6)]
    with bidding(alder, [server]) as receipts:
        more_of(receipts)
    assert all(stream.next("bids_accepted") for stream in streams)
    check_log(monitor, receipts)
    assert len(ok(alder.get("/keys"))["keys"]) == 1
    workers = psutil.Process(server.process.pid).children()
    assert server.stop() == 0
    assert len(workers) >= 2
    assert "error" not in server.log_path.read_text()


def test_sqlite_refuses_a_second_server_and_still_gives_tokens(start_process, tmp_path):
    store = Settings(data_dir=tmp_path / "data")
    server = start_process(store).ready()
    assert "Another Clockfall server" in clockfall("serve", "--port", "0", store=store, status=2).err
    assert "PostgreSQL" in clockfall("serve", "--workers", "2", store=store, status=2).err
    token = clockfall("token", "--role", "monitor", store=store).out.removesuffix("\n")
    assert server.http.get(f"{server.url}/api/v1/me", headers={"Authorization": f"Bearer {token}"}).is_success
