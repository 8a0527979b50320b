"""Auction day's faults, with their times and memory. tests/faults/auction_day.py stages them."""

import asyncio
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from itertools import count

from app.settings import Settings
from benchmarks.live.measures import Bench, Row
from tests.faults import auction_day
from tests.faults.relay import Relay
from tests.support.postgresql import running_postgresql
from tests.support.processes import ServerProcess

_LOGS = count()


@contextmanager
def _serving(store: Settings, launcher: Sequence[str] = ()) -> Iterator[ServerProcess]:
    server = ServerProcess(store, store.data_dir.with_name(f"{next(_LOGS)}.log"), launcher=launcher)
    try:
        yield server.ready()
    finally:
        server.stop()


def _in_a_thread(measure: Callable[[Bench], list[Row]]) -> Callable[[Bench], object]:
    return wraps(measure)(lambda bench: asyncio.to_thread(measure, bench))


def _refused(name: str, rushes: Sequence[auction_day.Rush]) -> Row:
    timely = sum(len(each.timely) for each in rushes)
    return Row(
        f"Timely bids refused: {name}",
        "",
        [sum(each.timely_refused for each in rushes)],
        most=0,
        remark=f"of {timely:,}",
    )


@_in_a_thread
def crowded_close(bench: Bench) -> list[Row]:
    with _serving(bench.new_store()) as server:
        early = [
            auction_day.crowded_close(server, 80, 100, -2, -2, all_new=True) for _ in range(bench.repeats)
        ]
        rushes = [auction_day.crowded_close(server, 200, 4000, -1, 0) for _ in range(bench.repeats)]
    errors_ms = [1000 * each.worst_stamp_error_s for each in rushes]
    late = [sent.status == 200 for each in rushes for sent in each.late]
    return [
        _refused("100 new connections, 80 spectators", early),
        _refused("4,000 in a second, 200 spectators", rushes),
        Row(
            "Worst error of a stamp in that run",
            "ms",
            errors_ms,
            most=20,
            remark=f"at most {max(errors_ms):.3f}",
        ),
        Row("Late bids counted in that run", "", [sum(late)], most=0, remark=f"of {len(late):,}"),
    ]


@_in_a_thread
def huge_upload(bench: Bench) -> list[Row]:
    rows = []
    for name, row in (("bids", b'{"cmu_id":"U0","exit_price":"10"}'), ("wrong rows", b'{"x":1}')):
        with _serving(bench.new_store()) as server:
            runs = [auction_day.upload_before_the_close(server, row) for _ in range(bench.repeats)]
        rows += [
            _refused(f"a rival sends 63 MB of {name}", [each.rivals for each in runs]),
            Row("  Until that body is refused", "s", [each.refused_after_s for each in runs]),
            Row("  Most memory, with child processes", "MB", [max(each.peak_mb for each in runs)], most=500),
        ]
    return rows


@_in_a_thread
def few_files(bench: Bench) -> list[Row]:
    with _serving(bench.new_store(), ["prlimit", "--nofile=1024:1024"]) as server:
        crowding = auction_day.many_public_sockets(server)
    shut_out, remark = (
        sum(each != 200 for each in crowding.bidders),
        f"{crowding.spectators.count(503)} spectators were",
    )
    return [
        Row(
            "Bidders shut out by 1,100 public sockets, with 1,024 files",
            "",
            [shut_out],
            most=0,
            remark=remark,
        )
    ]


@_in_a_thread
def database_faults(bench: Bench) -> list[Row]:
    if (store := bench.new_store()).database_url is None:
        return []
    downs, closed, frozen_s, silent_s = [], 0, [], []
    for _ in range(bench.repeats):
        with running_postgresql() as postgresql:
            store = store.model_copy(update={"database_url": postgresql.get_uri()})
            with _serving(store) as first:
                day, rushed = auction_day.database_down_at_the_close(first, postgresql)
                downs.append(rushed)
                closed += day.status_after_the_close() != "suspended"
                with _serving(store) as second:
                    frozen_s.append(auction_day.server_frozen_with_the_lock(first, second)[1])
            socket_path = str(postgresql.get_postmaster_info().socket_path)
            with Relay(socket_path, store) as relay, _serving(relay.store) as server:
                silent_s.append(auction_day.connections_fall_silent(server, relay)[1])
    return [
        _refused("the database is down for the last 6 s", downs),
        Row("  Rounds closed on that fault", "", [closed], most=0),
        Row("Until a bid counts, after a server freezes with the lock", "s", [max(frozen_s)], most=8),
        Row("Until a bid counts, after old connections fall silent", "s", [max(silent_s)], most=8),
    ]


FAULTS = {each.__name__: each for each in (crowded_close, huge_upload, few_files, database_faults)}
