"""Each limit, on a real server whose memory is capped. The cap on time is the client's."""

import io
import json
import resource
import zipfile
from concurrent.futures import ThreadPoolExecutor

import psutil

from app.settings import Settings
from tests.faults.test_crashes import opened
from tests.support.files import UNITS, capacity_file
from tests.support.server import ok, refused

MB = 2**20


def zipped(size_bytes):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * size_bytes)
    return data.getvalue()


def test_each_limit_gives_a_refusal_that_names_it(start_process, tmp_path):
    server = start_process(Settings(data_dir=tmp_path / "data"), afresh=True)
    auctioneer, alder, _ = opened(server)
    cap_bytes = psutil.Process(server.process.pid).memory_info().data + 500 * MB
    resource.prlimit(server.process.pid, resource.RLIMIT_DATA, (cap_bytes, cap_bytes))

    def detail(answer):
        assert (answer.status_code in (413, 422), answer.json()["code"]) == (True, "limit_exceeded")
        return answer.json()["detail"]

    assert "100,000" in detail(auctioneer.post("/auctions", capacity_file(units=[UNITS[0]] * 100_001)))
    cfd = {"type": "cfd", "applications": [{}] * 100_001}
    assert "100,000" in detail(auctioneer.post("/auctions", cfd))
    assert "64 MB" in detail(alder.post("bids", content=b" " * (64 * MB + 1)))
    assert "64 MB" in detail(alder.post("bids", content=(b" " * MB for _ in range(65))))
    assert "64 MB" in detail(auctioneer.post("/sheets/units/preview", content=zipped(65 * MB)))
    assert "32 levels" in detail(alder.post("bids", content=b"[" * 10 * MB))
    assert "64 KB" in alder.stream().ask(type="bids", id="x" * 65_536)["problem"]["detail"]
    ok(alder.bid("A1", "50"))


def test_one_accounts_flood_does_not_shut_out_another(sqlite_server):
    sqlite_server.create()
    alder, birch = (sqlite_server.user("bidder", company) for company in ("Alder", "Birch"))
    sqlite_server.open_round()
    stream, bid = alder.stream(), {"type": "bids", "bids": [{"cmu_id": "A1", "exit_price": "50"}]}
    with ThreadPoolExecutor() as pool:
        flood = pool.submit(lambda: [stream.socket.send(json.dumps(bid)) for _ in range(1100)])
        ok(birch.bid("B1", "50"))
        flood.result()
    answers = [stream.next("receipt", "refusal")["type"] for _ in range(1100)]
    assert answers.count("receipt") == 1000
    assert (
        "100 writes a second, in bursts of 1,000"
        in refused(alder.bid("A1", "50"), 429, "rate_limited")["detail"]
    )
    ok(birch.bid("B1", "51"))
    sqlite_server.advance(milliseconds=10)
    ok(alder.bid("A1", "50"))


def test_metrics_are_for_the_staff_and_show_the_clocks_lateness(sqlite_server):
    server = sqlite_server
    auctioneer, alder = server.create(), server.user("bidder", "Alder")
    server.open_round()
    ok(alder.bid("A1", "52.10"))
    server.advance(hours=1, seconds=2)

    def metrics(user):
        return server.http.get(f"{server.url}/metrics", headers=user.headers)

    assert (metrics(server.public).status_code, metrics(alder).status_code) == (401, 403)
    lines = metrics(auctioneer).text.splitlines()
    assert 'clockfall_clock_lateness_seconds{auction="t4"} 2.0' in lines
    assert 'clockfall_commands_total{auction="t4",outcome="accepted"} 1.0' in lines
