"""Every bid that arrives in time counts, and no other, on real processes and the real clock."""

import json
import time
from contextlib import ExitStack
from datetime import datetime, timedelta

import psutil
import pytest

from app.settings import Settings
from tests.faults import auction_day
from tests.faults.auction_day import Day, frozen
from tests.faults.relay import Relay
from tests.faults.test_crashes import check_log
from tests.support.rush import answer_on, connected, request_bytes, rush, wait_until
from tests.support.server import eventually, ok, refused


@pytest.fixture
def alone(tmp_path):
    return Settings(data_dir=tmp_path / "data")


def check_the_close(rushed):
    assert rushed.timely
    assert [each.answer for each in rushed.timely if each.status != 200] == []
    assert {each.answer.get("code") for each in rushed.late} <= {"window_closed"}


def intake_of(server):
    return next(
        each for each in psutil.Process(server.process.pid).children() if "intake" in str(each.cmdline())
    )


def test_a_crowd_of_spectators_costs_nobody_a_bid_and_lets_no_late_one_in(start_process, store):
    server = start_process(store)
    check_the_close(auction_day.crowded_close(server, 80, 100, -2, -2, all_new=True))
    across_the_close = auction_day.crowded_close(server, 200, 2200, -1, 0.1)
    check_the_close(across_the_close)
    assert len(across_the_close.late) >= 199


def test_a_huge_upload_costs_no_rival_a_bid(start_process, alone):
    server = start_process(alone, afresh=True).ready()
    held_mb = psutil.Process(server.process.pid).memory_info().rss / 1e6
    upload = auction_day.upload_before_the_close(server, b'{"x":1}')
    assert psutil.Process(server.process.pid).memory_info().rss / 1e6 < held_mb + 55, "the body was kept"
    check_the_close(upload.rivals)
    assert (upload.status in (413, 422), upload.peak_mb < 500) == (True, True), upload[1:]


@pytest.mark.parametrize("with_the_intake", [False, True])
def test_a_server_that_reads_nothing_across_a_close_still_tells_timely_from_late(
    start_process, alone, with_the_intake
):
    day = Day(server := start_process(alone), window_s=3)
    streams = [day.bidder(number).stream() for number in (0, 1)]
    with ExitStack() as stack:
        old = [stack.enter_context(connected(server.port)) for _ in range(4)]
        close_s = day.open()
        eventually(lambda: all(stream.drain() for stream in streams))

        def send(number, stream, connection):
            stream.socket.send(
                json.dumps({"type": "bids", "bids": [{"cmu_id": f"U{number}", "exit_price": "9"}]})
            )
            connection.sendall(day.bid(number + 2))
            (new := stack.enter_context(connected(server.port))).sendall(day.bid(number + 4))
            return [connection, new]

        with frozen(server.process, *[intake_of(server)] * with_the_intake):
            timely = send(0, streams[0], old[0])
            old[2].sendall(day.bid(6)[:-1])
            # This sender does not wait for its receipt.
            old[3].sendall(day.bid(7))
            old[3].close()
            assert time.time() < close_s
            wait_until(close_s)
            late = [*send(1, streams[1], old[1]), old[2]]
            old[2].sendall(day.bid(6)[-1:])
        assert [answer_on(each)[0] for each in (*timely, *late)] == [200, 200, 409, 409, 409]
    assert [stream.next("receipt", "refusal")["type"] for stream in streams] == ["receipt", "refusal"]
    counted = {event["company"] for event in day.monitor.events("bids_accepted")}
    assert counted == {f"Company {number}" for number in (0, 2, 4, 7)}


def test_no_round_closes_while_the_database_is_down(start_process, own_postgresql, tmp_path):
    server = start_process(Settings(data_dir=tmp_path / "data", database_url=own_postgresql.get_uri()))
    day, rushed = auction_day.database_down_at_the_close(server, own_postgresql)
    assert day.status_after_the_close() == "suspended"
    assert ok(day.monitor.get())["suspension"]["time_left_s"] >= 10
    # A slow machine may keep the database down for longer than a bid is held.
    assert {each.answer.get("code") for each in rushed.timely} <= {
        None,
        "store_unavailable",
        "auction_suspended",
    }
    assert [each["suspended"] for each in ok(day.monitor.get("report?format=json"))["conduct"]["outages"]][-1]
    ok(day.auctioneer.act("resume"))
    receipts = [each.answer for each in rushed.sent if each.status == 200]
    assert "round_closed" not in check_log(day.monitor, [*receipts, ok(day.bidder(0).bid("U0", "72"))])


def test_no_round_closes_on_a_server_that_was_stopped_in_its_last_seconds(start_process, shared):
    first, second = start_process(shared), start_process(shared).ready()
    day = Day(first, window_s=6)
    day.open()
    ok(day.bidder(0, second).bid("U0", "72"))
    second.stop()
    assert day.status_after_the_close() == "suspended"
    assert "server" in [each["cause"] for each in day.monitor.events("outage")]


def test_a_frozen_server_loses_the_lock_without_any_superuser(start_process, postgresql, shared):
    name = shared.database_url.partition("?")[0].rpartition("/")[2]
    postgresql.psql(f"CREATE ROLE {name} LOGIN; ALTER DATABASE {name} OWNER TO {name};")
    store = shared.model_copy(update={"database_url": shared.database_url.replace("postgres@", f"{name}@")})
    first, second = start_process(store), start_process(store)
    day, _ = auction_day.server_frozen_with_the_lock(first, second)
    assert "silent lock holder removed" in second.log_path.read_text()
    eventually(lambda: day.monitor.events("outage"))
    day.auctioneer.act("resume")  # A slow machine may have been down for ten seconds.
    check_log(day.monitor, [ok(day.bidder(3).bid("U3", "60"))])


@pytest.mark.parametrize("only", [b"", b"SELECT count FROM account_changes"], ids=["all", "accounts"])
def test_bids_flow_again_when_old_database_connections_fall_silent(
    start_process, own_postgresql, tmp_path, only
):
    """The log has the fault even if the auction's own writes never met it."""
    store = Settings(data_dir=tmp_path / "data", database_url=own_postgresql.get_uri())
    with Relay(str(own_postgresql.get_postmaster_info().socket_path), store) as relay:
        relay.silence_only = only
        server = start_process(relay.store)
        day, _ = auction_day.connections_fall_silent(server, relay)
        assert "database silent" in server.log_path.read_text()
        lengths = [
            datetime.fromisoformat(each["back_at"]) - datetime.fromisoformat(each["down_at"])
            for each in day.monitor.events("outage")
        ]
        assert any(length > timedelta(seconds=2) for length in lengths)
        day.auctioneer.act("resume")  # A slow machine may have been down for ten seconds.
        check_log(day.monitor, [ok(day.bidder(3).bid("U3", "60"))])
        server.stop()


@pytest.mark.parametrize(("limits", "statuses"), [("1024:4096", {101}), ("1024:1024", {101, 503})])
def test_bidders_get_in_past_more_public_sockets_than_there_are_files(start_process, alone, limits, statuses):
    server = start_process(alone, launcher=["prlimit", f"--nofile={limits}"])
    crowding = auction_day.many_public_sockets(server)
    assert (set(crowding.spectators), set(crowding.bidders)) == (statuses, {200})
    assert ("spectators turned away" in server.log_path.read_text()) == (503 in statuses)


def test_connections_that_send_nothing_are_cut_off_before_a_bidders(start_process, alone):
    day = Day(server := start_process(alone, launcher=["prlimit", "--nofile=1024:1024"]), window_s=600)
    day.open()
    stream = day.bidder(0).stream()
    with ExitStack() as stack:
        for _ in range(1500):
            stack.enter_context(connected(server.port))
        assert {each.status for each in rush(server.port, day.plan(20, 0, 0, all_new=True))} == {200}
        assert stream.ask(type="time")["type"] == "time"
        refused(server.http.get(f"{server.url}{day.path}"), 503, "too_many_spectators")


def test_one_account_cannot_take_every_connection(start_process, alone):
    day = Day(server := start_process(alone, launcher=["prlimit", "--nofile=1024:1024"]), window_s=600)
    day.open()
    stream = day.bidder(1).stream()
    with ExitStack() as stack:
        for _ in range(1100):
            connection = stack.enter_context(connected(server.port))
            connection.sendall(request_bytes("GET", "/me", day.tokens[0], b""))
            assert answer_on(connection)[0] == 200
        assert stream.ask(type="time")["type"] == "time"


def test_an_intake_that_dies_is_replaced_and_logged_as_a_fault(start_process, alone):
    day = Day(server := start_process(alone), window_s=600)
    day.open()
    intake_of(server).kill()
    eventually(lambda: "intake ended" in server.log_path.read_text())
    assert [each.status for each in rush(server.port, day.plan(2, 0, 0))] == [200, 200]
    monitor = day.monitor
    assert "reading" in [each["cause"] for each in monitor.events("outage")]
    intake = intake_of(server)
    server.kill()
    eventually(lambda: not intake.is_running() or intake.status() == psutil.STATUS_ZOMBIE)
