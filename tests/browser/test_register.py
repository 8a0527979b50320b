import csv
import io

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from settlement.register.commands import COMMANDS
from tests.browser.stage import HTML, check, check_tabs, dialog, give, press, saved, tab
from tests.browser.test_prequalification import card, done, line
from tests.settlement.keeper import AUCTION, CPI, DSR, NEW, OLD, cmu, moment
from tests.settlement.test_service import finalised
from tests.settlement.years import DEMAND
from tests.support.files import ROOT, capacity_file
from tests.support.server import ok

CHECKED_IN_USE = ("DSR", "Credit", "Documents", "Entrants", "T-1 volume")


@pytest.fixture
def operator(server):
    server.go_to(moment("2024-03-08"))
    user = server.user("auctioneer")
    awards = [*AUCTION["awards"], cmu("ODD", HTML, "5", technology=HTML)]
    command(user, "create-agreements", **AUCTION | {"awards": awards})
    return user


def command(user, name, /, **document):
    return ok(user.post(f"/register/commands/{name}", document))


def reader(stage, role, company=None, at=""):
    page = stage.window() if role == "public" else stage.signed_in(role, company)
    page.goto(f"/register{at}")
    expect(page.get_by_role("heading", level=1)).to_be_visible()
    return page


def fill(page, **typed):
    for name, value in typed.items():
        control = dialog(page).locator(f"[name={name}]").first
        (control.select_option if control.evaluate("e => e.localName") == "select" else control.fill)(value)


def confirm(page):
    dialog(page).locator("button:not([type])").click()


def instruct(page, label, **typed):
    press(page, label)
    fill(page, **typed)
    confirm(page)
    expect(page.locator(".outcome")).to_contain_text("It is in the register.")
    expect(dialog(page)).to_have_count(0)


def test_a_correction_and_the_public_register_as_at_a_date(stage, server, operator):
    command(operator, "correct", agreement_id=NEW, particulars={"meters": "M-1"}, reason="Given late")
    server.go_to(moment("2024-06-03"))
    page = reader(stage, "auctioneer", at=f"/{NEW}")
    press(page, "Correct the entry")
    dialog(page).get_by_text("Particulars, optional").click()
    fill(page, mw="90.0001", description=HTML, reason=HTML)
    confirm(page)
    expect(dialog(page).get_by_role("alert")).to_contain_text("Capacity, MW: ")
    check(page, "register-correct")
    fill(page, mw="90")
    confirm(page)
    expect(card(page, "History")).to_contain_text("Corrected mw from 100.000 to 90.000; particulars")
    expect(card(page, "Agreement")).to_contain_text("MetersM-1")
    instruct(page, "Record financial commitment: NEW", spent_gbp="1,000,000", declared_gbp="2000000")
    expect(card(page, "Deadlines")).not_to_contain_text("half of the declared capital")
    check(page, "register-agreement")

    public = reader(stage, "public")
    expect(public.locator("tbody tr")).to_have_count(5)
    check(public, "register-public")
    public.get_by_label("Find an ID").fill("birch")
    expect(public.locator("tbody tr")).to_have_count(1)
    expect(line(public, NEW)).to_contain_text("90.000 MW")
    public.get_by_label("As at").fill("2024-06-02")
    expect(line(public, NEW)).to_contain_text("100.000 MW")
    [row] = csv.DictReader(io.StringIO(saved(public, "Agreements: CSV").read_text("utf-8-sig")))
    assert row["Auction Acquired Capacity Obligation"] == "100.000"
    public.get_by_role("link", name=NEW).click()
    expect(public.get_by_role("main")).to_contain_text("Capacity100.000 MW")
    expect(public.get_by_role("heading", level=2)).to_have_text(["Agreement"])


def test_a_transfer_a_stress_event_and_the_statements(stage, server, operator):
    server.go_to(moment("2027-12-18"))
    stale = {"agreement_id": OLD, "from_provider": "Alder", "to_provider": "Elm", "first_day": "2027-12-20"}
    command(server.user("bidder", "Alder"), "request-transfer", **stale)
    server.go_to(moment("2027-12-20"))
    alder, elm = reader(stage, "bidder", "Alder"), reader(stage, "bidder", "Elm")
    expect(line(elm, "LOSER")).to_contain_text("£61.37exit bid")
    alder.get_by_role("link", name=OLD).click()
    with alder.expect_popup() as notice:
        alder.get_by_role("link", name="Open the notice").click()
    expect(notice.value.locator("body")).to_contain_text("£24.00 per kW per year")
    notice.value.close()
    terms = {"to_provider": "Elm", "to_cmu_id": "LOSER", "first_day": "2028-01-01", "last_day": "2028-01-31"}
    for mw in ("30", "40"):
        press(alder, "Transfer part of an obligation")
        fill(alder, mw=mw, **terms)
        if mw == "30":
            check(alder, "register-transfer")
        confirm(alder)
        assert "It waits for the other side" in done(alder)
    alder.goto("/register#transfers")
    press(alder, "Withdraw: 30.000")
    confirm(alder)
    done(alder)
    elm.reload()
    expect(tab(elm, "Transfers 1 to answer").get_by_role("listitem")).to_contain_text(
        ["can no longer be agreed", "40.000 MW"]
    )
    check(elm, "register-requests")
    press(elm, "Agree:")
    confirm(elm)
    assert "so it is entered" in done(elm)

    server.go_to(moment("2028-02-02"))
    page = reader(stage, "auctioneer", at="#settlement")
    press(page, "Run a month")
    confirm(page)
    expect(dialog(page).get_by_role("alert")).to_contain_text("Demand is missing")
    press(page, "Go back")
    header = saved(page, "CPI template: CSV").read_text("utf-8-sig")
    metering = "CMU ID,Date,Period,Delivered (MWh),Load reduction (MWh),Warning at\n" + "".join(
        f"{cmu_id},2028-01-10,35,{mwh},1000,2028-01-10 11:00\n"
        for cmu_id, mwh in {"OLD": 30, "LOSER": 15, "ODD": 2.5, "REFURB": 50, "DSR": 5}.items()
    )
    sheets = {
        "63 months of CPI": header + "".join(f"{month},{value}\n" for month, value in CPI.items()),
        "1 warning, 1 stress period": metering,
    }
    demand = b'Month,Demand\n2021-06,"17,000"\n'
    give(page, "Spreadsheet", sheets["63 months of CPI"].encode(), demand)
    expect(card(page, "Upload inputs")).to_contain_text("63 months of CPI, 1 month of demand")
    expect(card(page, "Upload inputs")).to_contain_text("file1: Under 'Demand', '17,000' is read as 17000")
    check(page, "register-files")
    for found, text in sheets.items():
        give(page, "Spreadsheet", text.encode())
        expect(card(page, "Upload inputs")).to_contain_text(found)
        if text is metering:
            check(page, "register-upload")
        press(page, "Record these")
        expect(card(page, "Upload inputs")).not_to_contain_text(found)
    command(operator, "record-indices", demand_gwh=DEMAND)
    instruct(page, "Run a month")
    expect(line(card(page, "Runs"), "January 2028")).to_contain_text("1 stress period")
    expect(line(tab(page, "Stress events"), "35")).to_contain_text("Binding")
    check_tabs(page, but=("Agreements", "Transfers", "Messages", "Settlement", "Events", *CHECKED_IN_USE))

    expect(line(tab(page, "Events"), "Period run")).to_contain_text("January 2028, revision 1.")
    expect(line(page, "Elm: January 2028")).to_contain_text("revision 1. Due to the provider: £91,000.00.")
    page.get_by_label("Kind").select_option("Requests")
    expect(page.get_by_role("tabpanel").locator("tbody tr")).to_have_count(5)
    expect(tab(page, "Messages")).to_contain_text("All providers")

    # 40 MW at £24,000 and a factor of 0.1, less 5 MWh short at £1,000.
    elm = reader(stage, "bidder", "Elm", "#statements")
    press(elm, "January 2028")
    expect(card(elm, "Elm")).to_contain_text("Penalties£5,000.00Net amount£91,000.00")
    issued = ok(operator.get("/register/statement?period=2028-01&provider=Elm"))["statement"]
    shown = card(elm, "How it is worked out").locator("tbody tr")
    for column, key in ((3, "formula"), (5, "paragraph")):
        expect(shown.locator(f"td:nth-child({column})")).to_have_text(
            [each[key] for each in issued["figures"]][::-1]
        )
    expect(shown.first).to_contain_text("payment = 96,000")
    check(elm, "register-statement")
    sheet = CalamineWorkbook.from_path(saved(elm, "Download as Excel")).get_sheet_by_index(0)
    assert 91000 in [row[4] for row in sheet.to_python()]

    monitor = reader(stage, "monitor")
    for name in ("Deadlines", "Transfers", "Settlement", "Stress events"):
        expect(tab(monitor, name).locator(".card").first).to_be_visible()
        expect(monitor.locator(".loading:visible")).to_have_count(0)
        expect(monitor.get_by_role("tabpanel").locator("button:not(.pager *), [type=file]")).to_have_count(0)
    monitor.goto(f"/register/{OLD}")
    expect(card(monitor, "Transfers")).to_contain_text("T1: 40.000 MW")
    expect(monitor.get_by_role("main").get_by_role("button")).to_have_count(0)


def test_awards_that_are_held_up_are_entered_with_their_terms(stage, server):
    live = finalised(server, capacity_file())
    page = reader(stage, "auctioneer")
    instruct(page, "Enter the awards: t4", auction="T-1", delivery_year="2027/28")
    expect(page.locator("tbody tr").get_by_role("link")).to_have_count(5)
    expect(card(page, "Awards that are held up")).to_have_count(0)
    assert ok(live.public.get("/register"))["providers"] == ["Alder", "Birch", "Cedar"]


def test_lists_and_months_are_typed_in_fields(stage, server, operator):
    server.go_to(moment("2028-07-01"))
    page = reader(stage, "auctioneer", at="#stress")
    press(page, "Record stress periods")
    press(page, "Add meter row 1")
    press(page, "Add warning 1")
    fill(page, date="2028-06-01", period="35", cmu_id="OLD", delivered_mwh="12,5", load_reduction_mwh="9")
    page.get_by_label("Warning 1, London time").fill("2028-06-01T12:00")
    confirm(page)
    expect(dialog(page).get_by_role("alert")).to_contain_text(
        "Stress period 1, Meter row 1, Delivered, MWh: "
    )
    check(page, "register-lists")
    fill(page, delivered_mwh="12.5")
    confirm(page)
    expect(card(page, "Capacity Market Warnings")).to_contain_text("12:00:00 BST")
    expect(line(page, "Binding")).to_contain_text("351")
    instruct(page, "Strike out: Thu 1 Jun", reason="An error")
    expect(line(page, "No warning")).to_be_visible()

    tab(page, "Settlement")
    press(page, "Record monthly figures")
    confirm(page)
    expect(dialog(page).get_by_role("alert")).to_contain_text("Nothing is filled in.")
    press(page, "Add CPI month 1")
    fill(page, month="2028-01", figure="131.5")
    confirm(page)
    expect(line(page, "January 2028")).to_contain_text("131.5")


def test_every_command_is_offered_to_its_own_role_and_named_by_a_page(server, operator):
    assert ok(server.public.get("/register"))["providers"] == [HTML, "Alder", "Birch", "Cedar", "Damson"]
    assert "Elm" in ok(operator.get("/register"))["providers"]
    users = {"operator": operator, "provider": server.user("bidder", "Elm"), None: server.user("monitor")}
    for role, user in users.items():
        offered = ok(user.get("/register/commands"))["commands"]
        assert list(offered) == [name for name, each in COMMANDS.items() if each.given_by == role]
    scripts = (ROOT / "app/pages/static/register").glob("*.js")
    offers = "".join(path.read_text() for path in scripts if path.name != "commands.js")
    by_people = [name for name, each in COMMANDS.items() if each.given_by != "server"]
    assert [name for name in by_people if f'"{name}"' not in offers] == []


def test_a_missed_milestone_from_its_sanction_to_its_fee(stage, server, operator):
    command(operator, "record-indices", cpi=CPI)
    for name in ("suspend-payments", "resume-payments"):
        command(operator, name, cmu_id="NEW", ground="metering", reason="An error")
    server.go_to(moment("2025-04-01"))
    birch = reader(stage, "bidder", "Birch", "#deadlines")
    press(birch, "Report progress: NEW")
    fill(birch, earliest_completion="2027-06-01", latest_completion="2027-09-01")
    confirm(birch)
    assert "Latest completion: 2027-09-01" in done(birch)
    page = reader(stage, "auctioneer", at=f"/{NEW}")
    expect(card(page, "Record")).to_contain_text("complete between 1 Jun 2027 and 1 Sept 2027")
    expect(card(page, "Record")).to_contain_text("Metering: From 8 Mar 2024, but set aside")
    instruct(page, "Apply the sanction", reason="Nothing came")
    server.go_to(moment("2025-08-01"))
    page = reader(stage, "auctioneer", at=f"/{NEW}")
    instruct(page, "Charge termination fee: NEW")
    # Half of net CONE, £49/kW, for 100 MW.
    expect(card(page, "Termination fee")).to_contain_text("£2,450,000.00")
    expect(card(page, "Actions").get_by_role("button")).to_have_text(
        ["Record arrears", "Suspend payments", "Correct the entry", "Record a provider's details"]
    )


def test_an_auction_held_elsewhere_is_typed_in(stage, server):
    page = reader(stage, "auctioneer", at="#commands")
    typed = {"auction_id": "t1", "auction_name": "T-1", "auction": "T-1", "delivery_year": "2024/25"}
    instruct(page, "Enter an auction", **typed, price="35.79", cmu_id="X1", company="Alder", mw="1,200.5")
    expect(line(tab(page, "Agreements"), "CAN-2024-X1-001")).to_contain_text("1,200.500 MW£35.79")


def test_the_evidence_of_a_new_build_and_of_a_dsr_test(stage, server, operator):
    dates = {"earliest_completion": "2027-06-01", "latest_completion": "2028-01-01"}
    command(server.user("bidder", "Birch"), "report-progress", agreement_id=NEW, **dates)
    page = reader(stage, "auctioneer", at=f"/{NEW}")
    for label, typed, entry in (
        ("Record a remedial plan", {}, "Remedial plan received on 2024-03-08"),
        ("Record connection offer", {"state": "deferred"}, "Connection offer deferred to 2026-04-01"),
        ("Certify capital expenditure", {"gbp_per_kw": "200"}, "the term in years is 3"),
        ("Extend the long-stop date", {"days": "10", "reason": "Late"}, "the term to 2030-10-10"),
        ("Record completion", {"operational_mw": "95", "on": "2024-03-07"}, "95.000 MW operational"),
        ("Give termination notice", {"ground": "insolvency", "reason": "Wound up"}, "Wound up"),
        ("Withdraw termination notice", {"reason": "Rescued"}, "Rescued"),
    ):
        amend(page, label, entry, **typed)
    page.goto(f"/register/{DSR}")
    press(card(page, "Actions"), "Record a DSR test")
    press(page, "Add response 1")
    dialog(page).get_by_label("Response 1, MWh").fill("4.5")
    confirm(page)
    expect(card(page, "History")).to_contain_text("DSR test certificate of 2024-03-08 for 9.000 MW")


def amend(page, label, entry, **typed):
    press(card(page, "Actions"), label)
    fill(page, **typed)
    confirm(page)
    expect(card(page, "History")).to_contain_text(entry)
    expect(dialog(page)).to_have_count(0)


def test_a_failed_spot_test_and_what_follows(stage, server, operator):
    server.go_to(moment("2028-04-28"))
    alder = reader(stage, "bidder", "Alder", f"/{OLD}")
    press(card(alder, "Actions"), "Notify a performance day")
    fill(alder, date="2028-04-27", delivered_mwh="50")
    confirm(alder)
    assert "Date: 2028-04-27" in done(alder)
    page = reader(stage, "auctioneer", at=f"/{OLD}")
    amend(page, "Reject a performance day", "2028-04-27 rejected", date="2028-04-27", reason="No data")
    amend(page, "Call a spot test", "called for 2028-05-02 period 20", date="2028-05-02", period="20")
    server.go_to(moment("2028-05-03"))
    page = reader(stage, "auctioneer", at=f"/{OLD}")
    amend(page, "Record a spot test", "Spot test of 2028-05-02 failed", delivered_mwh="49.999")
    alder = reader(stage, "bidder", "Alder", f"/{OLD}")
    press(card(alder, "Actions"), "Ask for a spot test")
    confirm(alder)
    done(alder)
    expect(card(alder, "History")).to_contain_text("Another spot test requested")
    for label, typed, entry in (
        ("Scale payments", {"delivery_year": "2027/28", "payable_percent": "62.5"}, "scaled to 62.50%"),
        ("Resume payments", {"ground": "spot_test"}, "Payments resumed from 2028-05-03"),
        ("Suspend payments", {"ground": "data"}, "Payments suspended from 2028-05-03"),
        ("Record arrears", {"amount_gbp": "1,250.50"}, "Arrears of £1,250.50"),
        ("Terminate for biomass", {}, "Terminated for conversion to biomass"),
    ):
        amend(page, label, entry, reason="Decided", **typed)


def test_entrants_warnings_a_cancelled_transfer_and_over_delivery(stage, server, operator):
    server.go_to(moment("2027-12-20"))
    page = reader(stage, "auctioneer", at="#commands")
    entrant = {"cmu_id": "LATE", "provider": "Elm", "delivery_year": "2027/28", "de_rated_mw": "50"}
    instruct(page, "Admit a secondary entrant", **entrant, reason="Qualified")
    instruct(page, "Record a T-1 auction", delivery_year="2028/29", concluded_on="2027-12-01")
    instruct(page, "Record a provider's details", provider="Elm", acceptable_transferee="true")
    events = tab(page, "Events")
    expect(events).to_contain_text("Elm is an Acceptable Transferee.")
    expect(line(events, "T-1 auction concluded")).to_contain_text("2028/29")
    terms = {"agreement_id": OLD, "from_provider": "Alder", "to_provider": "Elm", "to_cmu_id": "LATE"}
    terms |= {"mw": "40", "first_day": "2028-01-01", "last_day": "2028-01-31"}
    for company in ("Alder", "Elm"):
        command(server.user("bidder", company), "request-transfer", **terms)
    page.goto(f"/register/{OLD}")
    instruct(page, "Cancel transfer: T1", reason="An error")
    expect(card(page, "History")).to_contain_text("Cancelled")
    expect(card(page, "Transfers")).to_have_count(0)

    server.go_to(moment("2028-10-02"))
    command(operator, "record-indices", cpi=CPI, demand_gwh=DEMAND)
    meters = [{"cmu_id": "OLD", "delivered_mwh": "1"}]
    period = {"date": "2028-06-01", "period": 35, "load_reduction_mwh": "9", "units": meters}
    command(operator, "record-stress-event", stress_periods=[period])
    page = reader(stage, "auctioneer", at="#stress")
    page.get_by_label("Delivery year").select_option("2027/28")
    expect(line(page, "No warning")).to_be_visible()
    instruct(page, "Record a warning", published_at="2028-06-01T12:00")
    expect(line(page, "Binding")).to_be_visible()
    instruct(page, "Strike out: 1 Jun 2028, period 35", reason="An error")
    expect(line(page, "Binding")).to_have_count(0)
    tab(page, "Settlement")
    instruct(page, "Run a year's over-delivery", delivery_year="2027/28")
    expect(card(page, "Runs")).to_contain_text("2027/28")
