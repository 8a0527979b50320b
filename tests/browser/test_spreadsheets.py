import json
import re

from playwright.sync_api import expect

from clearing.documents import write
from tests.browser.stage import HTML, check, connection, dialog, give, press, saved
from tests.support.rounds import round_file
from tests.support.server import ok
from tests.support.sheets import as_csv, as_xlsx, cfd_example, rows_of
from tests.support.workbooks import Page, xlsx

T4, T1 = "2027-28 (T-4) Four Year Ahead Capacity Auction", "2024-25 (T-1) One Year Ahead Capacity Auction"
HEADER = [
    *("Auction Name", "CMU ID", "Name of Applicant", "CM Unit Category", "CMU Technology"),
    *("Pre Qualification Decision", "De Rated Capacity", "CMU confirmed entry into Auction"),
    *("Duration of Capacity Agreement in First Bidding Round", "Capacity Agreement Awarded"),
]


def register():
    def entry(auction, cmu_id, company, decision="Prequalified", entered="Yes"):
        return [
            auction,
            cmu_id,
            company,
            "New Build Generating CMU",
            "Gas",
            decision,
            250.125,
            entered,
            15,
            "",
        ]

    rows = [entry(T4, f"{number:05}", "Alder") for number in range(200)]
    rows += [entry(T4, "B1", HTML), entry(T4, "B2", HTML, "Rejected", "No"), entry(T1, "B1", HTML)]
    return as_xlsx([["Capacity Market Register"], HEADER, *rows])


def test_a_register_makes_an_auction_and_a_bidder_downloads_edits_and_uploads_200_bids(stage, server):
    page = stage.signed_in("auctioneer")
    page.goto("/new-auction")
    page.get_by_label("Name").fill("From the register")
    page.get_by_role("textbox", name=re.compile("^ID")).fill("t4")
    page.get_by_label("Round 1 opens").fill("2024-07-01T09:00")
    give(page, "Register or sheet", register())
    page.get_by_label("Which auction?").select_option(T4)
    expect(page.get_by_text(re.compile("201.CMUs, 50,275.125.MW"))).to_be_visible()
    expect(page.get_by_text(re.compile(r"Rejected at prequalification: 1.row \(204\)"))).to_be_visible()
    check(page, "register")
    press(page, "Preview")
    press(page, "Create this auction")
    expect(connection(page)).to_have_text("Connected")
    server.open_round()

    bidder, api = stage.seat("bidder", "Alder"), server.user("bidder", "Alder")
    press(bidder, "Bid by spreadsheet")
    give(bidder, "Spreadsheet", saved(bidder, "Template: Excel").read_bytes())
    expect(dialog(bidder)).to_contain_text("No changes.")
    header, *rows = rows_of(saved(bidder, "Template: CSV").read_bytes())
    column = header.index("Exit price (£/kW/year)")
    meant = {f"{number:05}": f"{20 + number // 4}.{number % 100:02}" for number in range(200)} | {
        "00199": "5.21"
    }

    def upload(prices):
        edited = [[*row[:column], price, *row[column + 1 :]] for row, price in zip(rows, prices, strict=True)]
        give(bidder, "Spreadsheet", as_csv([header, *edited]))

    upload(["75.01", HTML, *list(meant.values())[2:]])
    expect(dialog(bidder).get_by_role("listitem")).to_contain_text(["Row 2, column G", "Row 3, column G"])
    check(bidder, "faults")
    upload(meant.values())
    expect(dialog(bidder)).to_contain_text(re.compile("200.changes."))
    check(bidder, "changes")
    assert api.prices() == {}
    press(bidder, "Review these bids")
    expect(dialog(bidder)).to_contain_text("did you mean £52.10, not £5.21?")
    press(bidder, "Submit 200 bids")
    expect(dialog(bidder)).to_contain_text("Receipt ID")
    assert api.prices() == meant


def test_people_are_added_from_a_sheet_and_their_links_can_be_saved(stage, server):
    page = stage.signed_in("auctioneer")
    page.goto("/people")
    press(page, "Add by spreadsheet")
    give(page, "Spreadsheet", as_csv([["Email", "Name", "Company"], ["desk@example.org", "=Desk", HTML]]))
    press(page, "Add them all")
    _, (email, name, company, link) = rows_of(saved(page, "Download the links").read_bytes())
    assert (email, name, company) == ("desk@example.org", "'=Desk", HTML)
    check(page, "links")
    invited = stage.window()
    invited.goto(link)
    expect(invited.get_by_label("New password again")).to_be_visible()


def test_an_applicant_applies_by_sheet(stage, server):
    server.create(round_file())
    page = stage.seat("bidder", "Damson", auction_id="ar5")
    press(page, "Apply by spreadsheet")
    give(page, "Spreadsheet", b"Name;Technology;MW;Window start\nVale;Solar PV;9,5;1/5/2027\n")
    press(page, "Submit these applications")
    expect(dialog(page)).to_contain_text(re.compile("APP-.*Vale, Solar PV, 9.50.MW from 1.May.2027"))
    [made] = ok(server.user("bidder", "Damson", "ar5").get("applications"))["applications"]
    assert made["name"] == "Vale"


def test_a_round_with_its_own_framework_takes_a_workbook_and_shows_its_notes(stage, server):
    framework = write(cfd_example().framework)
    del framework["above_mw"]["solar_pv"]
    page = stage.signed_in("auctioneer")
    page.goto("/new-round")
    give(page, "Round file", json.dumps(round_file() | {"framework": framework}).encode())
    expect(page.get_by_role("textbox", name=re.compile("^ID"))).to_have_value("ar5")
    rows = [["Application ID", "Company", "Technology", "MW", "Window start"]]
    rows += [["SMALL", "Alder", "Solar PV", 3, "2026-04-01"]]
    give(page, "Register or sheet", xlsx(Page(rows, hidden_rows=[1])))
    expect(page.get_by_text("Hidden or filtered out in 'Data', but read: row 2.")).to_be_visible()
