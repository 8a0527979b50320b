import json
from datetime import timedelta
from types import SimpleNamespace

import pytest
from icalendar import Calendar
from playwright.sync_api import expect

from app.accounts.credentials import LIFETIMES
from bidding.prequalification.requirements import DECLARATIONS
from clock.prequalification.documents import MOST_DOCUMENT_BYTES
from tests.browser.stage import HTML, act, bar, check, check_tabs, dialog, give, press, saved, tab
from tests.prequalification.play import TABLE_1, london
from tests.prequalification.samples import EXISTING, NEW_BUILD, REFURBISHING, UNPROVEN, complete, ids
from tests.prequalification.test_service import FILE, apply, cases, release
from tests.support.server import ok


def keep_sessions(monkeypatch):
    """The clock is about to jump by months or years."""
    monkeypatch.setitem(LIFETIMES, "session", timedelta(days=3650))


@pytest.fixture
def operator(server, monkeypatch):
    keep_sessions(monkeypatch)
    server.clock.set(london("2023-07-26 09:00"))
    return server.create(FILE | {"name": HTML})


def line(page, text):
    return page.get_by_role("row").filter(has_text=text)


def card(page, title):
    return page.locator(".card:visible").filter(has=page.get_by_role("heading", name=title, exact=True))


def done(page):
    """Closes a receipt, and returns its text."""
    expect(dialog(page).get_by_role("heading")).to_have_text("Receipt")
    text = dialog(page).inner_text()
    press(dialog(page), "Done")
    return text


def open_case(page, cmu_id):
    panel = tab(page, "Applications")
    expect(panel.get_by_role("heading").first).to_be_visible()
    if panel.get_by_role("button", name="All applications").count():
        press(panel, "All applications")
    panel.get_by_role("button", name=cmu_id, exact=True).click()


def fill_in(page, cmu_id, kind):
    press(page, "New application")
    page.get_by_label("CMU ID").fill(cmu_id)
    page.locator("select[name=category]").select_option(kind["category"])
    for name, value in (kind | complete(kind)["details"]).items():
        if name != "category":
            page.locator(f"[name={name}]").fill(value)
    for key in ids(DECLARATIONS, kind):
        page.get_by_role("checkbox", name=DECLARATIONS[key].words).check()


def test_the_auctioneer_creates_one_and_anyone_gets_its_calendar(stage, server):
    server.clock.set(london("2023-07-20 09:00"))
    page = stage.signed_in("auctioneer")
    page.goto("/")
    page.get_by_role("link", name="Create a prequalification").click()
    page.get_by_label("Name", exact=True).fill(HTML)
    page.locator("[name=id]").fill("pq")
    for name, day in (TABLE_1 | {"results_day": "2023-09-01"}).items():
        page.locator(f"[name={name}]").fill(day)
    page.get_by_label("To lodge credit cover").fill("7")
    press(page, "Preview")
    expect(page.get_by_role("alert")).to_contain_text("must come before")
    check(page, "prequalification-new")
    page.get_by_label("Results day", exact=True).fill(TABLE_1["results_day"])
    press(page, "Preview")
    expect(line(page, "Confirmation of entry closes")).to_contain_text("Tue 13 Feb 202417:00:00")
    press(page, "Create this prequalification")
    expect(bar(page)).to_contain_text("Opens in")

    public = stage.seat("public", auction_id="pq")
    expect(card(public, "Terms")).to_contain_text("To lodge credit cover7 working days")
    assert len(Calendar.from_ical(saved(public, "Download the calendar").read_bytes()).walk("VEVENT")) == 10
    check_tabs(public)


def test_no_refusal_loses_what_was_typed(stage, server, operator):
    apply(server.user("bidder", "Birch", "pq"), "TAKEN", EXISTING, evidence=False)
    page = stage.seat("bidder", "Alder", auction_id="pq")
    fill_in(page, "TAKEN", REFURBISHING | {"technology": "CCTG"})
    page.get_by_label("CMU name").fill(HTML)
    expect(card(page, "Assessment")).to_contain_text("Combined Cycle Gas Turbine")
    press(page, "Submit the application")
    expect(page.get_by_role("alert")).to_contain_text("has an application or opt-out already")
    page.get_by_label("CMU ID").fill("MINE")
    press(page, "Submit the application")
    expect(page.get_by_role("alert")).to_contain_text("is not a technology class")

    page.reload()
    press(page, "Continue: MINE")
    expect(page.get_by_label("CMU name")).to_have_value(HTML)
    page.locator("[name=technology]").fill("CCGT, OCGT")
    for number, mw in enumerate(("400", "70"), 1):
        press(page, "Add a component")
        page.get_by_label(f"Component {number}: MW").fill(mw)
    # 400 MW at 91.59% and 70 MW at 94.35%.
    expect(card(page, "Assessment")).to_contain_text("432.405 MW")
    expect(card(page, "Assessment")).to_contain_text("Complete but for its documents")
    page.get_by_role("checkbox", name="biomass co-firing").check()
    expect(card(page, "Evidence")).to_contain_text("A transfer notice")
    check(page, "prequalification-form")
    press(page, "Submit the application")
    assert "Application: Refurbishing Generating CMU" in done(page)
    alder = server.user("bidder", "Alder", "pq")
    declared = cases(alder)["MINE"]["application"]["declarations"]
    assert ("co_firing" in declared, "no_low_carbon_support" in declared) == (True, False)
    assert ok(alder.get("applications"))["drafts"] == []

    press(page, "Revise")
    page.get_by_label("Capital expenditure").fill("170.001")
    page.get_by_label("Reason for the revision").fill("A new estimate")
    press(page, "Submit the revision")
    expect(page.get_by_role("alert")).to_contain_text("Capital expenditure, £/kW: '170.001'")
    page.get_by_label("Capital expenditure").fill("170")
    ok(alder.post("applications", {"applications": [complete(EXISTING, "MINE")], "reason": "A colleague's"}))
    press(page, "Submit the revision")
    expect(page.get_by_role("alert")).to_contain_text("has changed since this was begun")
    server.go_to(london("2023-09-19 17:00"))
    press(page, "Submit the revision")
    expect(page.get_by_role("alert")).to_contain_text("The time for applications ended")
    [draft] = ok(alder.get("applications"))["drafts"]
    kept = json.loads(draft["text"])
    assert (kept["capex_gbp_per_kw"], kept["if_revision"]) == ("170", 2)


def test_documents_sheets_withdrawal_and_opting_out(stage, server, operator, tmp_path):
    alder = server.user("bidder", "Alder", "pq")
    for cmu_id in ("A1", "A2"):
        apply(alder, cmu_id, EXISTING, evidence=False)
    page = stage.seat("bidder", "Alder", auction_id="pq")
    expect(page.get_by_role("main")).to_contain_text("2 applications would be rejected")
    open_case(page, "A1")
    press(page, "Attach: Bank details")
    press(page, "Choose the 1")
    with (large := tmp_path / "large.pdf").open("wb") as file:
        file.truncate(MOST_DOCUMENT_BYTES + 1)
    dialog(page).get_by_label("File").first.set_input_files(large)
    press(dialog(page), "Attach")
    expect(dialog(page).get_by_role("alert")).to_contain_text("20 MB")
    check(page, "prequalification-attach")
    document = {"name": "Bänk & co.html", "mimeType": "text/html", "buffer": b"<b>\x00\xff"}
    dialog(page).get_by_label("File").first.set_input_files(document)
    press(dialog(page), "Attach")
    found = saved(page, "Download: Bänk")
    assert (found.name, found.read_bytes()) == (document["name"], document["buffer"])
    press(page, "Remove: Bänk")
    press(dialog(page), "Remove the document")
    expect(page.get_by_role("button", name="Attach: Bank details")).to_be_visible()
    assert [len(each["documents"]) for each in cases(alder).values()] == [0, 1]

    press(page, "Withdraw")
    press(dialog(page), "Withdraw A1")
    assert "Application withdrawn" in done(page)
    press(page, "All applications")
    sheet = saved(page, "Your applications: CSV").read_bytes()
    press(page, "Upload a sheet")
    give(dialog(page), "Spreadsheet", sheet.replace(b"470.000", b"100"))
    expect(line(dialog(page), "Connection capacity")).to_contain_text("470.000100.000")
    press(dialog(page), "Submit these")
    done(page)
    expect(line(page, "A2")).to_contain_text("91.590 MW")

    press(page, "Opt a CMU out")
    typed = {"cmu_id": "A1", "mw": "1,200", "reasons": HTML} | complete(EXISTING)["details"]
    for name, value in typed.items():
        dialog(page).locator(f"[name={name}]").fill(value)
    dialog(page).get_by_label("In the delivery year").select_option("closing")
    for box in dialog(page).get_by_role("checkbox").all():
        box.check()
    check(page, "prequalification-opt-out")
    press(page, "Send the opt-out")
    assert "Opt-out of 1,200.000" in done(page)
    open_case(page, "A1")
    expect(card(page, "Opt-out notification")).to_contain_text(HTML)
    expect(line(tab(page, "Receipts"), "Application withdrawn")).to_contain_text("Web")


def test_decisions_what_is_lodged_and_confirmation_of_entry(stage, server, operator):
    user = server.user("bidder", HTML, "pq")
    for cmu_id, kind in {"OLD": EXISTING, "NEW": NEW_BUILD, "REF": REFURBISHING, "DSR": UNPROVEN}.items():
        apply(user, cmu_id, kind)
    apply(user, "BARE", EXISTING, evidence=False)
    server.go_to(london("2023-10-31 09:00"))
    page, desk = stage.seat("bidder", HTML, auction_id="pq"), stage.seat("auctioneer", auction_id="pq")
    open_case(desk, "DSR")
    press(desk, "Decide")
    dialog(desk).get_by_label("Credit cover, £").fill("0")
    dialog(desk).get_by_label("Reason").fill("Cover is held already")
    check(desk, "prequalification-override")
    press(dialog(desk), "Decide")
    expect(card(desk, "Decision, not yet released")).to_contain_text("Prequalified")
    tab(desk, "Console")
    act(desk, "Confirm the assessments")
    expect(line(page, "DSR")).to_contain_text("Assessed as conditional")
    act(desk, "Release the results")

    expect(page.get_by_role("main")).to_contain_text("Credit cover is due for 1 CMU. Lodge it by Tue 7 Nov")
    open_case(page, "NEW")
    press(page, "Lodge credit cover")
    give(dialog(page), "The receipt", b"Receipt")
    press(dialog(page), "Lodge credit cover")
    done(page)
    open_case(page, "OLD")
    press(page, "Lodge a certificate")
    give(dialog(page), "The receipt", b"Receipt")
    give(dialog(page), "The price-maker certificate", b"Certificate")
    press(dialog(page), "Lodge a certificate")
    done(page)
    open_case(page, "BARE")
    expect(card(page, "Decision")).to_contain_text(
        "Not attached: bank details for capacity payments. (Rule 3.5.1(d))"
    )
    check(page, "prequalification-rejected")
    press(page, "Ask for reconsideration")
    dialog(page).get_by_label("Grounds").fill(HTML)
    press(dialog(page), "Ask for reconsideration")
    done(page)

    monitor = stage.seat("monitor", auction_id="pq")
    expect(card(monitor, "Waiting for an answer").locator("tbody tr")).to_have_count(3)
    expect(monitor.get_by_role("tabpanel").get_by_role("button")).to_have_text(
        ["OLD", "BARE", "NEW", "Previous", "Next"]
    )
    press(card(monitor, "Waiting for an answer"), "NEW")
    expect(card(monitor, "Documents")).to_contain_text("The receipt for the credit cover")
    expect(monitor.get_by_role("tabpanel").get_by_role("button")).to_have_text(["All applications"])

    check(desk, "prequalification-console")
    press(card(desk, "Waiting for an answer"), "NEW")
    assert saved(desk, "Download: file").read_bytes() == b"Receipt"
    press(desk, "Record credit cover")
    dialog(desk).get_by_label("All the cover").fill("4,304,730.00")
    answer(desk, "Record credit cover")
    open_case(desk, "OLD")
    press(desk, "Answer the certificate")
    dialog(desk).get_by_role("combobox").select_option("Accepted")
    answer(desk, "Answer the certificate")
    open_case(desk, "BARE")
    act(desk, "Uphold the decision", "Nothing new came")
    expect(card(page, "Where it stands")).to_contain_text("The decision stands. Reason: Nothing new came")

    server.go_to(london("2024-02-06 09:00"))
    tab(page, "Entry")
    expect(line(page.get_by_role("tabpanel"), "REF Prequalified")).to_contain_text(
        "Entry is not confirmed yet"
    )
    page.get_by_label("Entry for NEW").select_option("Enter")
    page.get_by_label("DSR capacity in MW for DSR").fill("9.4")
    page.get_by_label("Refurbishment for REF").select_option("pre")
    press(page, "Review and confirm")
    expect(page.get_by_role("alert")).to_contain_text("Choose a term for NEW.")
    page.get_by_label("Term for NEW").select_option("12 years")
    check(page, "prequalification-entry")
    press(page, "Review and confirm")
    press(dialog(page), "Confirm entry")
    expect(dialog(page).get_by_role("alert")).to_contain_text("9.362 MW")
    press(dialog(page), "Go back")
    page.get_by_label("DSR capacity in MW for DSR").fill("9")
    press(page, "Review and confirm")
    press(dialog(page), "Confirm entry")
    done(page)
    units = ok(operator.get("results"))["units"]
    assert {each["cmu_id"]: (each["mw"], each["years"], each["price_maker"]) for each in units} == {
        "DSR": ("9.000", 1, True),
        "NEW": ("430.473", 12, True),
        "OLD": ("430.473", 1, True),
        "REF": ("366.360", 1, False),
    }
    check_tabs(page, but=("Applications", "Entry", "Timetable", "Requirements", "Messages", "Records"))
    expect(tab(monitor, "Entrants")).to_contain_text("4 CMUs, 1,236.306 MW")
    check(monitor, "prequalification-entrants")
    expect(line(tab(monitor, "Events"), "Entries confirmed")).to_contain_text("NEW: Enters for 12 years.")
    monitor.get_by_label("Kind").select_option("Auctioneer's actions")
    expect(line(monitor, "Decision upheld")).to_be_visible()
    expect(line(monitor, "Applications submitted")).to_have_count(0)
    expect(tab(page, "Messages")).to_contain_text("No other applicant sees it.")


def answer(page, label):
    dialog(page).get_by_label("Reason").fill("Because")
    press(dialog(page), label)
    expect(dialog(page)).to_have_count(0)


def test_striking_out_suspending_extending_and_deciding_again(stage, server, operator):
    alder = server.user("bidder", "Alder", "pq")
    for cmu_id in ("ERROR", "BARE"):
        apply(alder, cmu_id, EXISTING, evidence=False)
    apply(alder, "LATE", REFURBISHING)
    desk = stage.seat("auctioneer", auction_id="pq")
    act(desk, "Extend the timetable")
    expect(bar(desk)).to_contain_text("Wed 20 Sept 2023")
    act(desk, "Suspend")
    expect(bar(desk)).to_contain_text("until the auctioneer resumes")
    act(desk, "Resume")
    expect(bar(desk)).to_contain_text("Thu 21 Sept 2023")
    open_case(desk, "ERROR")
    act(desk, "Strike out")
    expect(desk.get_by_role("tabpanel")).to_contain_text("ERROR is no longer listed.")
    release(SimpleNamespace(server=server, auctioneer=operator))
    open_case(desk, "BARE")
    expect(card(desk, "Decision")).to_be_visible()
    act(desk, "Extend its deadlines")
    assert cases(alder)["BARE"]["lodge_by"]["reconsideration"] == "2023-11-08T17:00:00+00:00"
    ok(alder.post("applications/BARE/lodgings", {"matter": "reconsideration", "grounds": "Sent by post"}))
    press(desk, "Decide again")
    dialog(desk).locator("[name=decision]").select_option("prequalified")
    dialog(desk).get_by_label("De-rated capacity").fill("400")
    answer(desk, "Decide again")
    assert [(each["standing"], each["unit"] and each["unit"]["mw"]) for each in cases(alder).values()] == [
        ("prequalified", "400.000"),
        ("struck_out", None),
        ("prequalified", None),
    ]
    server.go_to(london("2024-02-15 09:00"))
    open_case(desk, "LATE")
    expect(card(desk, "Where it stands")).to_contain_text("Stays out: entry was not confirmed in time")
