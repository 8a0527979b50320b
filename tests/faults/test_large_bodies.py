"""Large bodies on a real server: the wrong ones cost it little, and the right ones count."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import psutil

from app.settings import Settings
from tests.faults.test_crashes import opened
from tests.support.files import capacity_file
from tests.support.processes import starting_now
from tests.support.server import eventually, ok, refused

MB = 2**20


@contextmanager
def memory_watched(server):
    """Gives a list of samples of what the server and its children hold together."""
    process, samples_bytes, over = psutil.Process(server.process.pid), [], threading.Event()

    def watch():
        while not over.wait(0.01):
            with suppress(psutil.NoSuchProcess):
                # Until it starts its own program, a child shares the server's memory and reports all of it.
                started = [each for each in process.children() if each.cmdline() != process.cmdline()]
                samples_bytes.append(sum(each.memory_info().rss for each in [process, *started]))

    with ThreadPoolExecutor(1) as pool:
        watching = pool.submit(watch)
        try:
            yield samples_bytes
        finally:
            over.set()
        watching.result()


def bids_of(row, size_bytes):
    return b'{"bids":[' + (row + b",") * (size_bytes // (len(row) + 1)) + row + b"]}"


def test_wrong_rows_are_refused_within_500_mb_and_a_valid_large_request_counts(start_process, tmp_path):
    server = start_process(Settings(data_dir=tmp_path / "data"), afresh=True)
    auctioneer, alder, monitor = opened(server)
    birch = server.user("bidder", "Birch")
    few_but_wide = json.dumps({f"key{number}": "wrong" for number in range(40)}).encode()
    with memory_watched(server) as samples_bytes, ThreadPoolExecutor(1) as pool:
        # Each from its own account, since one such body uses up an account's writes.
        for row, code, said in (
            (b"1", "limit_exceeded", "100,000"),
            (few_but_wide, "unknown_key", "bids[0]"),
        ):
            sent = pool.submit(server.user("bidder", "Alder").post, "bids", content=bids_of(row, 63 * MB))
            ok(birch.bid("B1", "50"))
            assert said in refused(sent.result(), 422, code)["detail"]
    assert max(samples_bytes) < 500 * MB
    recorded = monitor.events("bids_refused")
    assert [(each["code"], len(each["submitted"])) for each in recorded] == [
        ("limit_exceeded", 2000),
        ("unknown_key", 2000),
    ]

    ids = [f"{number:064}" for number in range(5000)]
    units = [{"cmu_id": each, "company": "Alder", "mw": "1", "price_maker": True} for each in ids]
    ok(auctioneer.post("/auctions", capacity_file(id="large", units=units, timetable=starting_now())))
    eventually(lambda: ok(monitor.at("large").get())["status"] == "open")
    body = json.dumps({"bids": [{"cmu_id": each, "exit_price": "50"} for each in ids]}, indent=40)
    assert len(body) > MB
    ok(alder.at("large").post("bids", content=body))
    assert alder.at("large").prices() == dict.fromkeys(ids, "50.00")
