"""Makes the pictures in docs/images from a real server and browser: `python -m docs.make_screenshots`."""

import tempfile
from pathlib import Path

from playwright.sync_api import expect

from app.capacity.demo.sample import YOUR_COMPANY, generated_cmus, newcomers_group
from app.capacity.robots import robot_exit_pence
from app.cfd.demo import sample_round
from app.settings import Settings
from clearing.documents import write
from clearing.exact import decimal_text
from tests.browser.stage import Stage, dialog, open_chromium, press, price, tab, type_keys
from tests.support.clocks import HandClock
from tests.support.files import capacity_file
from tests.support.rounds import pass_deadline, to_bidding
from tests.support.server import LiveServer, ok

IMAGES = Path(__file__).parent / "images"
GROUP = newcomers_group(generated_cmus())


def take_pictures_of_getting_ready(stage):
    server, cmus = stage.server, generated_cmus()
    file = capacity_file(name="Sample T-4 capacity auction", parameters="t4-2027-28")
    server.create(file | {"units": [write(cmu) for cmu in cmus], "groups": [write(GROUP)]})
    own = server.user("bidder", GROUP.name)
    ok(own.post("entry-reviews", {}))
    ok(own.post("entry-reviews", {"cmu_ids": ["NEW-ENGINES"], "query": "This has a Price Maker Memorandum."}))
    auctioneer = stage.seat("auctioneer", name="Entry desk")
    tab(auctioneer, "Entry").get_by_label("Find a CMU").fill("newcomer")
    save(auctioneer, "entry")
    tab(auctioneer, "Readiness")
    save(auctioneer, "readiness")
    auctioneer.close()


def reach_round_three(server):
    cmus = generated_cmus()
    server.open_round()
    parameters = server.service.registry.runners["t4"].auction.state.parameters
    for company in sorted({cmu.company for cmu in cmus} - set(GROUP.companies)):
        exits = {cmu.cmu_id: robot_exit_pence(parameters, cmu, "x") for cmu in cmus if cmu.company == company}
        bids = [{"cmu_id": key, "exit_price": decimal_text(pence or 0, 2)} for key, pence in exits.items()]
        ok(server.user("bidder", company).post("bids", {"bids": bids}))
    own = server.user("bidder", GROUP.name)
    for cmu_id, pounds in (("NEW-DSR", "72.50"), ("NEW-BATTERY-2", "61.75"), ("NEW-CCGT", "18.00")):
        ok(own.bid(cmu_id, pounds))
    ok(own.amend("NEW-REFURB", {"price": "45", "years": 1, "to_pre_refurbishment": True}))
    for _ in range(2):
        server.close_round()
        server.open_round()
    server.advance(minutes=12)


def save(page, name):
    expect(page.locator(".loading:visible")).to_have_count(0)
    page.screenshot(path=IMAGES / f"{name}.png")


def take_pictures(stage):
    stage.signed_in("bidder", GROUP.name, "Second desk")
    bidder = stage.seat("bidder", GROUP.name, "Trading desk")
    price(bidder, "NEW-PEAKER").fill("63.40")
    price(bidder, "NEW-BATTERY-1").fill("52.10")
    expect(bidder.get_by_text("Saved and shared")).to_be_visible()
    bidder.set_viewport_size({"width": 1440, "height": 1180})
    bidder.evaluate("scrollTo(0, 0)")
    save(bidder, "bidder")
    press(bidder, "Review and submit")
    dialog(bidder).screenshot(path=IMAGES / "review.png")
    press(dialog(bidder), "Submit")

    auctioneer = stage.seat("auctioneer")
    expect(auctioneer.get_by_role("row", name=GROUP.name)).to_contain_text("Trading desk")
    save(auctioneer, "auctioneer")

    monitor = stage.seat("monitor")
    save(monitor, "monitor")
    stage.server.play_out()
    weighing = tab(monitor, "Calculation").locator("section").filter(has_text="Weigh the benefit")
    weighing.screenshot(path=IMAGES / "net-welfare.png")


def take_cfd_pictures(stage):
    server, (file, bids) = stage.server, sample_round(YOUR_COMPANY)
    to_bidding(
        server,
        file | {"id": "ar5", "name": "Sample CfD allocation round", "timetable": {"working_day_s": 600}},
    )
    for company, own in bids.items():
        ok(server.user("bidder", company, "ar5").post("sealed-bids", {"applications": own}))
    applicant = stage.seat("bidder", YOUR_COMPANY, auction_id="ar5")
    press(applicant, "Bid: NEW-WIND")
    type_keys(applicant, "47.50")
    press(applicant, "Add a flexible bid")
    type_keys(applicant, "49.125\t45")
    expect(dialog(applicant).locator(".years")).to_have_count(2)
    dialog(applicant).screenshot(path=IMAGES / "sealed-bids.png")
    press(applicant, "Review and submit")
    press(applicant, "Submit 2")
    expect(applicant.get_by_text("Your bids count.")).to_be_visible()
    pass_deadline(server)
    monitor = stage.seat("monitor", auction_id="ar5")
    press(tab(monitor, "Trace"), "To the end")
    press(monitor, "Step back")
    save(monitor, "trace")


def main():
    with tempfile.TemporaryDirectory() as folder, open_chromium() as browser:
        server = LiveServer(Settings.model_construct(data_dir=Path(folder)), HandClock(running=True)).start()
        stage = Stage(browser, server)
        try:
            take_pictures_of_getting_ready(stage)
            reach_round_three(server)
            take_pictures(stage)
            take_cfd_pictures(stage)
        finally:
            stage.close()
            server.stop()
    assert stage.errors == []


if __name__ == "__main__":
    main()
