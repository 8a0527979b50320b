import time
from datetime import UTC, datetime, timedelta

import pytest

from app.live.clocks import Clock
from app.service import STALL_LIMIT
from app.settings import Settings
from tests.support.clocks import NINE_O_CLOCK
from tests.support.commands import clockfall
from tests.support.files import capacity_file
from tests.support.processes import starting_now
from tests.support.server import eventually, ok, refused


def time_at(user):
    return datetime.fromisoformat(ok(user.get())["server_time"])


def test_a_server_whose_own_clock_is_wrong_goes_by_the_databases(start_server, shared):
    server = start_server(shared, Clock(lambda: time.time() + 7200))
    server.create(capacity_file(timetable=starting_now()))
    assert abs(time_at(server.public) - datetime.now(UTC)) < timedelta(seconds=30)


def test_time_never_runs_backwards_when_the_system_clock_steps_back(start_server, tmp_path):
    step_s, store = [0], Settings(data_dir=tmp_path / "data")
    server = start_server(store, Clock(lambda: time.time() + step_s[0]), stall_limit=STALL_LIMIT)
    server.create(capacity_file(timetable=starting_now()))
    alder = server.user("bidder", "Alder")
    eventually(lambda: ok(alder.get())["status"] == "open")
    stamps = [ok(alder.bid("A1", "50"))["received_at"]]
    step_s[0] = -7200
    server.run(server.clock.synchronise(server.service.database))
    stamps.append(ok(alder.bid("A1", "51"))["received_at"])
    server.stop()
    server.clock = Clock(lambda: time.time() + step_s[0])
    server.start()
    stamps.append(ok(alder.bid("A1", "52"))["received_at"])
    assert stamps == sorted(stamps)


@pytest.mark.parametrize(("down_s", "status"), [(10, "open"), (11, "suspended"), (86_400, "suspended")])
def test_after_an_outage_the_auction_comes_back_suspended_with_the_time_that_was_left(server, down_s, status):
    auctioneer, alder = server.create(), server.user("bidder", "Alder")
    server.open_round()
    server.advance(minutes=40)
    ok(alder.bid("A1", "72"))
    server.stop()
    server.clock.set(server.clock.now() + timedelta(seconds=down_s))
    server.start()
    auction = ok(alder.get())
    assert (auction["status"], alder.prices()) == (status, {"A1": "72.00"})
    assert len(auctioneer.events("outage")) == 1
    if status == "suspended":
        assert (auction["suspension"]["outage"], auction["suspension"]["time_left_s"]) == (True, 1200)
        refused(alder.bid("A1", "73"), 409, "auction_suspended")
        closes_at = datetime.fromisoformat(ok(auctioneer.act("resume"))["round"]["closes_at"])
        assert closes_at == server.clock.now() + timedelta(minutes=20)


def test_a_round_that_was_due_to_open_during_an_outage_waits_for_the_auctioneer(server):
    server.create()
    server.stop()
    server.clock.set(NINE_O_CLOCK + timedelta(hours=3))
    server.start()
    auction = ok(server.public.get())
    assert (auction["status"], auction["round"]["number"]) == ("suspended", 1)


@pytest.mark.parametrize("onto", ["sqlite", "postgresql"])
def test_a_live_auction_is_backed_up_and_restored_to_either_database(
    start_server, server, postgresql, tmp_path, onto
):
    server.create()
    alder, monitor = server.user("bidder", "Alder"), server.user("monitor")
    server.open_round()
    ok(alder.bid("A1", "72"))
    codes, events = ok(alder.get("verification-codes")), monitor.events()
    file = tmp_path / "backup"
    clockfall("backup", file, store=server.settings)
    ok(alder.bid("A1", "73"))
    name = f"restored_{time.time_ns()}"
    postgresql.psql(f"CREATE DATABASE {name};")
    store = Settings(
        data_dir=tmp_path / "restored",
        database_url=postgresql.get_uri(name) if onto == "postgresql" else None,
    )
    clockfall("restore", file, store=store)
    server.advance(minutes=5)
    restored = start_server(store, server.clock)
    assert monitor.at(server=restored).events()[: len(events)] == events
    alder = alder.at(server=restored)
    assert (ok(alder.get())["status"], alder.prices()) == ("suspended", {"A1": "72.00"})
    assert (ok(alder.get("verification-codes")), file.stat().st_mode & 0o077) == (codes, 0)


def test_a_backup_or_restore_that_could_lose_something_is_refused(sqlite_server, tmp_path):
    sqlite_server.create()
    file, store, empty = tmp_path / "backup", sqlite_server.settings, Settings(data_dir=tmp_path / "empty")
    assert "no database" in clockfall("backup", file, store=empty, status=2).err
    clockfall("backup", file, store=store)
    assert "exists already" in clockfall("backup", file, store=store, status=2).err
    assert "in use" in clockfall("restore", file, store=store, status=2).err
    file.write_bytes(file.read_bytes().replace(b"Alder", b"Elder"))
    assert "cut short or changed" in clockfall("restore", file, store=empty, status=2).err
