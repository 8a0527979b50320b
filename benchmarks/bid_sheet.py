"""A key press in a sheet of 2,000 CMUs against one in a sheet of 50, in Chromium."""

import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import Page, expect

from app.settings import Settings
from tests.browser.stage import Stage, open_chromium, press, price
from tests.support.clocks import HandClock
from tests.support.files import capacity_file
from tests.support.server import LiveServer, ok

FEW, MANY, MOST_RATIO = 50, 2000, 2
RUNS, KEYS = 7, 40
DRAFTS_A_REQUEST = 500
# The time from each input event until the page has been drawn again and laid out.
TYPE = """async (field, keys) => {
    const taken = [];
    for (let at = 0; at < keys; at++) {
        await new Promise(requestAnimationFrame);
        const started = performance.now();
        field.value = "52.10".slice(0, 1 + (at % 5));
        field.dispatchEvent(new Event("input"));
        for (let turn = 0; turn < 10; turn++) await null;
        document.body.offsetHeight;
        taken.push(performance.now() - started);
    }
    return taken;
}"""


def desk_of(stage: Any, size: int) -> Page:
    """The hardest case: every CMU has a bid and a draft, and the table is searched and sorted."""
    server, auction_id, company = stage.server, f"a{size}", f"Firm {size}"
    ids = [f"U{number}" for number in range(size)]
    units = [
        {"cmu_id": key, "company": company, "mw": str(size - at), "price_maker": True}
        for at, key in enumerate(ids)
    ]
    server.create(capacity_file(id=auction_id, units=units))
    server.open_round(auction_id)
    bidder = server.user("bidder", company, auction_id)
    ok(
        bidder.post(
            "bids",
            {
                "bids": [
                    {"cmu_id": key, "exit_price": f"{20 + at % 5000 / 100:.2f}"} for at, key in enumerate(ids)
                ]
            },
        )
    )
    for first in range(0, size, DRAFTS_A_REQUEST):
        drafts = [
            {"cmu_id": key, "typed": "45", "revision": 1} for key in ids[first : first + DRAFTS_A_REQUEST]
        ]
        ok(bidder.post("draft-bids", {"drafts": drafts}))
    page: Page = stage.seat("bidder", company, auction_id=auction_id)
    page.get_by_label("Find a CMU").fill("u")
    for _ in range(2):
        press(page, "Capacity")
    expect(page.locator(".edits-bar")).to_contain_text(f"{size:,} drafts")
    return page


def main() -> int:
    with tempfile.TemporaryDirectory() as folder, open_chromium() as browser:
        server = LiveServer(Settings.model_construct(data_dir=Path(folder)), HandClock()).start()
        stage = Stage(browser, server)
        try:
            fields = [price(desk_of(stage, size), "U0") for size in (FEW, MANY)]
            # In turn, so that a busy spell on the machine falls on both.
            runs = [[median(field.evaluate(TYPE, KEYS)) for field in fields] for _ in range(RUNS)]
        finally:
            stage.close()
            server.stop()
    few_ms, many_ms = map(median, zip(*runs, strict=True))
    ratio = f"{many_ms:.1f} ms / {few_ms:.1f} ms = {many_ms / few_ms:.2f} (at most {MOST_RATIO})"
    print(f"A key press with {MANY:,} CMUs to one with {FEW}: {ratio}")
    return int(many_ms > MOST_RATIO * few_ms)


if __name__ == "__main__":
    sys.exit(main())
