import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

from app.api import reports
from app.reports.reporter import Reporter
from tests.browser.chromium import system_chromium
from tests.support.eventful import HOSTILE, cfd_play
from tests.support.files import capacity_file
from tests.support.logs import Log
from tests.support.reports import monitor_report, published_results, rendered
from tests.support.rounds import round_file
from tests.support.server import eventually, ok, refused

JSON = {"Accept": "application/json"}


@pytest.fixture
def ended(sqlite_server):
    server = sqlite_server
    auctioneer = server.create(capacity_file(name=HOSTILE, mock=True))
    server.open_round()
    birch = server.user("bidder", "Birch")
    ok(birch.bid("B1", "71"))
    ok(birch.bid("B2", "61"))
    assert server.play_out() == "cleared"
    return SimpleNamespace(server=server, auctioneer=auctioneer, birch=birch, monitor=server.user("monitor"))


def test_the_monitors_report_and_comparison_are_for_the_monitor_and_write_nothing(ended):
    monitor, before = ended.monitor, ended.monitor.events()
    for path in ("report", "comparison?without=Birch"):
        refused(ended.server.public.get(path), 401, "unauthenticated")
        refused(ended.birch.get(path), 403, "forbidden")
        refused(ended.auctioneer.get(path), 403, "forbidden")
    facts = ok(monitor.get("report", headers=JSON))
    # The second tells of the reading of the first.
    assert facts | {"access": None} == ok(monitor.get("report?format=json")) | {"access": None}
    assert (facts["verification"]["ok"], facts["verification"]["entries"]) == (True, len(before))
    assert facts["capacity"]["result"]["price"] == ok(monitor.get("results"))["price"]
    page, file = monitor.get("report"), monitor.get("report?download=1")
    assert page.headers["content-type"] == "text/html; charset=utf-8"
    assert [("<style>" in each.text, "stylesheet" in each.text) for each in (page, file)] == [
        (False, True),
        (True, False),
    ]
    assert file.headers["content-disposition"] == 'attachment; filename="t4-monitor-report.html"'

    found = ok(monitor.get("comparison?without=Cedar&without=Alder&budget=&shift_mw="))
    assert found["changes"] == ["Cedar is left out.", "Alder is left out."]
    refused(monitor.get("comparison"), 422, "missing_value")
    refused(monitor.get("comparison?without=Alder&shift=5"), 422, "unknown_key")
    refused(monitor.get("report?format=pdf"), 422, "invalid_value")
    assert monitor.events() == before


def test_nothing_is_reported_while_cfd_bids_are_sealed(sqlite_server):
    sqlite_server.create(round_file())
    monitor = sqlite_server.user("monitor", auction_id="ar5")
    refused(monitor.get("report"), 409, "bids_sealed")
    refused(monitor.get("comparison?budget=1"), 409, "bids_sealed")
    refused(monitor.get("results-report"), 409, "no_results")


def test_the_results_report_is_made_once_a_stage_and_is_the_same_for_all(ended, monkeypatch):
    made, public = [], ended.server.public
    monkeypatch.setattr(
        Reporter, "published_results", lambda _, state: made.append(1) or published_results(state)
    )
    for user in (public, ended.monitor):
        refused(user.get("results-report"), 409, "no_results")
    for action, stage in (("release-provisional", "provisional"), ("finalise", "final")):
        ok(ended.auctioneer.act(action))
        seen = [ok(user.get("results-report", headers=JSON)) for user in (ended.monitor, ended.birch, public)]
        assert (seen[0]["stage"], seen) == (stage, [seen[0]] * 3)
    assert len(made) == 2
    saved_as = public.get("results-report?download=1").headers["content-disposition"]
    assert saved_as == 'attachment; filename="t4-final-results.html"'


def test_the_server_answers_while_reports_are_made_and_refuses_one_too_many(ended, monkeypatch):
    begun, release = [], threading.Event()

    def slowly(lines):
        begun.append(1)
        release.wait(30)
        return monitor_report(lines)

    monkeypatch.setattr(Reporter, "monitor_report", staticmethod(slowly))
    with ThreadPoolExecutor() as pool:
        try:
            asked = [pool.submit(ended.monitor.get, "report") for _ in range(reports.AT_A_TIME)]
            eventually(lambda: len(begun) == reports.AT_A_TIME)
            refused(ended.monitor.get("report"), 429, "rate_limited")
            ok(ended.auctioneer.act("release-provisional"))
            assert ended.server.public.get("results-report").is_success
        finally:
            release.set()
    assert [each.result().status_code for each in asked] == [200] * reports.AT_A_TIME
    assert ended.monitor.get("report").is_success


def test_the_pages_in_a_browser(ended, tmp_path):
    ok(ended.auctioneer.act("release-provisional"))
    ok(ended.auctioneer.act("finalise"))
    (tmp_path / "cfd.html").write_bytes(rendered(monitor_report(Log(cfd_play().steps).lines()), "file"))
    served = [f"{ended.server.url}/api/v1/auctions/t4/{name}" for name in ("report", "results-report")]
    wcag = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "preload": False}
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=system_chromium()).new_page(
            extra_http_headers=ended.monitor.headers, viewport={"width": 390, "height": 800}
        )
        complaints = []
        page.on("console", lambda message: complaints.append(message.text))
        for address in (*served, (tmp_path / "cfd.html").as_uri()):
            page.goto(address)
            assert complaints == []  # The Content Security Policy would say here what it had blocked.
            assert page.evaluate("getComputedStyle(document.body).maxWidth") == "1120px"
            assert page.evaluate("document.documentElement.scrollWidth") == 390
            assert "not the official auction system" in page.inner_text("footer")
            if address in served:
                assert (page.inner_text("h1"), page.locator(".notice.mock").count()) == (HOSTILE, 1)
            assert Axe().run(page, options=wcag).response["violations"] == []
