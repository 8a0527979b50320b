"""Two servers on one PostgreSQL, with the clock in the test's hand. Each log is verified afterwards."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from types import SimpleNamespace

import pytest
from sqlalchemy import text

from tests.support.clocks import NINE_O_CLOCK, HandClock
from tests.support.server import eventually, ok, refused

CLOSE = NINE_O_CLOCK + timedelta(hours=1)


@pytest.fixture
def pair(relay, shared, start_server):
    """The first server reaches the database through the relay."""
    clock = HandClock()
    first, second = start_server(relay.store, clock), start_server(shared, clock)
    auctioneer, alder = first.create(), first.user("bidder", "Alder")
    ok(second.public.get())
    first.open_round()
    monitor = second.user("monitor")
    return SimpleNamespace(
        first=first,
        second=second,
        auctioneer=auctioneer,
        alder=alder,
        colleague=alder.at(server=second),
        monitor=monitor,
    )


def sql(server, *statements):
    async def run():
        async with server.service.database.write() as connection:
            for statement in statements:
                await connection.execute(text(statement))

    server.run(run())


def test_a_bid_stamped_in_time_counts_when_another_server_closes_the_round(pair, monkeypatch):
    for server in (pair.first, pair.second):
        server.go_to(CLOSE - timedelta(milliseconds=1))
    keyring, released, asked = pair.first.service.keyring, asyncio.Event(), []
    look_up = keyring.caller

    async def slow_look_up(*arguments):
        asked.append(True)
        await released.wait()
        return await look_up(*arguments)

    async def release():
        released.set()

    monkeypatch.setattr(keyring, "caller", slow_look_up)
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(pair.alder.bid, "A1", "72")
        eventually(lambda: asked)
        pair.second.go_to(CLOSE + timedelta(seconds=1))
        assert ok(pair.second.public.get())["status"] == "open"
        late = pool.submit(pair.colleague.bid, "A3", "72")
        pair.first.run(release())
        assert ok(answer.result())["round"] == 1
        refused(late.result(), 409, "window_closed")
    [closed] = pair.monitor.events("round_closed")
    assert closed["remaining_mw"] == "1280.000"


def stall(server, monkeypatch):
    """It takes no more turns of its own accord, and stays connected."""
    monkeypatch.setattr(server.service.registry.runners["t4"], "_next_turn_at", lambda: None)
    held = "SELECT count(*) FROM pg_locks JOIN pg_database ON oid = database"
    held += " WHERE locktype = 'advisory' AND datname = current_database()"
    eventually(lambda: server.run(server.service.database.rows(text(held)))[0][0] == 2)


def test_a_server_that_falls_silent_holds_up_a_close_for_five_seconds_and_then_suspends_it(pair, monkeypatch):
    stall(pair.first, monkeypatch)
    pair.first.go_to(CLOSE - timedelta(seconds=1))
    for seconds in range(4):
        pair.second.go_to(CLOSE + timedelta(seconds=seconds))
    assert ok(pair.second.public.get())["status"] == "open"
    pair.second.go_to(CLOSE + timedelta(seconds=4))
    assert ok(pair.second.public.get())["suspension"]["time_left_s"] == 10
    assert {outage["cause"] for outage in pair.monitor.events("outage")} == {"server"}


def test_a_frozen_server_suspends_each_close_once_as_bids_may_be_reaching_it(pair, monkeypatch):
    stall(pair.first, monkeypatch)
    for _ in range(6):
        pair.second.advance(seconds=1)
    for _ in range(2):
        pair.second.close_round()
        assert ok(pair.second.public.get())["status"] == "suspended"
        ok(pair.auctioneer.at(server=pair.second).act("resume"))
        pair.second.close_round()
        assert ok(pair.second.public.get())["status"] == "recess"
        pair.second.open_round()


@pytest.mark.parametrize("stall_s", [7, 80])
def test_a_stall_that_held_up_both_servers_costs_the_slower_none_of_its_bids(pair, monkeypatch, stall_s):
    for server in (pair.first, pair.second):
        server.go_to(CLOSE - timedelta(milliseconds=1))
    runner, arrived = pair.first.service.registry.runners["t4"], []
    arrive = runner.arrive
    monkeypatch.setattr(runner, "arrive", lambda ticket: arrived.append(True) or arrive(ticket))

    async def carry_on():
        runner._busy.release()

    pair.first.run(runner._busy.acquire())
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(pair.alder.bid, "A1", "72")
        eventually(lambda: arrived)
        for _ in range(2):
            pair.second.go_to(CLOSE + timedelta(seconds=stall_s))
        pair.first.run(carry_on())
        assert ok(answer.result())["round"] == 1


def test_a_server_does_not_write_on_an_entry_that_a_failover_has_lost(pair, start_server, shared):
    pair.second.stop()
    before = pair.first.service.registry.runners["t4"].ledger.sequence
    ok(pair.alder.bid("A1", "50"))
    sql(
        pair.first,
        "DROP TRIGGER events_append_only ON events",
        f"DELETE FROM events WHERE sequence > {before}",
        f"UPDATE auctions SET sequence = {before}",
    )
    other = start_server(shared, pair.first.clock)
    ok(pair.alder.at(server=other).bid("A3", "60"))
    refused(pair.alder.bid("A2", "20"), 503, "store_unavailable")
    assert pair.alder.at(server=other).prices() == {"A3": "60.00"}
    pair.first.stop()


@pytest.mark.parametrize("failure", ["ERRCODE = 'serialization_failure'", "ERRCODE = 'disk_full'"])
def test_a_failed_commit_is_an_error_and_leaves_memory_as_it_was(pair, failure):
    ok(pair.alder.bid("A1", "50"))
    stream = pair.alder.stream()
    sql(
        pair.second,
        f"CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE USING {failure}; END $$",
        "CREATE CONSTRAINT TRIGGER failing AFTER INSERT ON events"
        " INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fail()",
    )
    runner = pair.first.service.registry.runners["t4"]
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(pair.alder.bid, "A1", "51", headers={"Idempotency-Key": "k"})
        eventually(runner._arrivals.has_work)
        pair.first.advance(seconds=8)
        refused(answer.result(), 503, "store_unavailable")
    assert pair.alder.prices() == pair.colleague.prices() == {"A1": "50.00"}
    assert stream.drain() == [stream.snapshot]
    sql(pair.second, "DROP TRIGGER failing ON events")
    assert ok(pair.alder.bid("A1", "51", headers={"Idempotency-Key": "k"}))["bids"][0]["revision"] == 2


def test_a_commit_whose_answer_is_lost_is_found_in_the_log_and_acknowledged(pair, relay):
    relay.lose_commit_of = b'"51.00"'
    receipt = ok(pair.alder.bid("A1", "51", headers={"Idempotency-Key": "k"}))
    assert relay.lose_commit_of is None
    assert ok(pair.colleague.bid("A1", "51", headers={"Idempotency-Key": "k"})) == receipt
    assert len(pair.monitor.events("bids_accepted")) == 1


def test_a_server_whose_listen_connection_falls_silent_still_catches_up(pair, relay):
    stream = pair.alder.stream()
    eventually(lambda: relay.listeners)
    relay.mute_listeners = True
    ok(pair.colleague.bid("A1", "50"))
    assert stream.next("bids_accepted")["event"]["bids"][0]["exit_price"] == "50.00"
    eventually(lambda: relay.listeners > 1)


def test_of_two_colleagues_racing_on_one_cmu_one_wins_and_the_other_is_told(pair):
    def edit(user, price, revision):
        return user.request("PUT", "units/A1/exit-bid", {"price": price, "if_revision": revision})

    with ThreadPoolExecutor() as pool:
        for revision in range(10):
            answers = list(pool.map(edit, (pair.alder, pair.colleague), ("41.00", "42.00"), [revision] * 2))
            winner, loser = sorted(answers, key=lambda answer: answer.status_code)
            refused(loser, 409, "stale_edit")
            assert (
                pair.alder.prices() == pair.colleague.prices() == {"A1": ok(winner)["bids"][0]["exit_price"]}
            )


def test_a_retry_on_either_server_gets_the_same_receipt_and_undoes_nothing(pair):
    with ThreadPoolExecutor() as pool:
        users = (pair.alder, pair.colleague) * 3
        receipts = list(
            pool.map(lambda user: ok(user.bid("A1", "50", headers={"Idempotency-Key": "k"})), users)
        )
    ok(pair.colleague.bid("A1", "60"))
    assert receipts == [ok(pair.alder.bid("A1", "50", headers={"Idempotency-Key": "k"}))] * 6
    assert pair.alder.prices() == {"A1": "60.00"}


def test_a_token_revoked_on_one_server_is_refused_by_the_other_at_once(pair):
    ok(pair.colleague.bid("A1", "50"))
    [own] = [c for c in ok(pair.auctioneer.get("/credentials"))["credentials"] if c["company"] == "Alder"]
    ok(pair.auctioneer.request("DELETE", f"/credentials/{own['id']}"))
    refused(pair.colleague.bid("A1", "51"), 401, "unauthenticated")
