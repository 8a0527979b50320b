import asyncio
import json
import re
import threading

from playwright.sync_api import expect

from app.cfd import keeper
from app.files.named_sets import FOLDER_VARIABLE
from clearing.cfd.frameworks import published_frameworks
from clearing.cfd.tiebreak import effort
from tests.browser.stage import (
    HTML,
    act,
    bar,
    check,
    check_tabs,
    connection,
    dialog,
    give,
    press,
    row,
    saved,
    tab,
    type_keys,
)
from tests.cfd_live.test_longer_search import POTS, TIED
from tests.support.files import ROOT
from tests.support.rounds import APPLICATIONS, pass_deadline, phases, quick_round_file, seal, to_bidding
from tests.support.server import ok


def seat(stage, role, company=None):
    return stage.seat(role, company, auction_id="ar5")


def line(page, application_id):
    return page.get_by_role("row").filter(has=page.get_by_role("button", name=application_id, exact=True))


def bid(page, number):
    return dialog(page).get_by_role("group", name=f"Bid {number}")


def confirm(page, label):
    """Returns the receipt's text."""
    press(dialog(page).last, label)
    expect(dialog(page).last).to_contain_text("Receipt ID")
    text = dialog(page).last.inner_text()
    press(dialog(page).last, "Done")
    expect(dialog(page)).to_have_count(0)
    return text


def move_on(server):
    """Passes the deadline, and lets each page hear the time."""
    pass_deadline(server)
    server.run(server.service.presence.beat())


def bids_of(user):
    return {
        a["id"]: [bid["price"] for bid in a["bids"]] for a in ok(user.get("applications"))["applications"]
    }


def test_a_round_from_the_notice_to_the_notifications(stage, server):
    named = [{**each, "name": HTML} if each["id"] == "A1" else each for each in APPLICATIONS]
    desk = server.create(quick_round_file(applications=named, note=HTML))
    pass_deadline(server)
    ok(desk.act("determine"))
    alder, auctioneer, monitor = (
        seat(stage, "bidder", "Alder"),
        seat(stage, "auctioneer"),
        seat(stage, "monitor"),
    )
    act(auctioneer, "Value the applications")
    expect(auctioneer.get_by_text("Next: issue the notice of auction. The wait")).to_be_visible()
    expect(line(alder, "A1")).to_contain_text("Not open yet")
    move_on(server)
    expect(bar(alder)).to_contain_text("Notice of auctionAwaited")
    act(auctioneer, "Issue the notice of auction")
    expect(bar(alder)).to_contain_text(re.compile("Sealed bids.*Closes in"))

    # Each bid is valued as it is typed, and a fault names its rule.
    press(alder, "Bid: A1")
    type_keys(alder, "53.01")
    expect(bid(alder, 1)).to_contain_text("Give £53.00 or less. (Rule 11.1(c)(i))")
    bid(alder, 1).get_by_label("Price").fill("48.76")
    api = server.user("bidder", "Alder", "ar5")
    [impact] = ok(api.post("applications/A1/valuations", {"bids": [{"price": "48.76"}]}))[
        "budget_impacts_gbp"
    ]
    expect(bid(alder, 1)).to_contain_text(f"2029/30£{float(impact['2029/30']):,.2f}")
    press(alder, "Add a flexible bid")
    type_keys(alder, "5.1\t40")
    alder.keyboard.press("Escape")
    alder.on("dialog", lambda leaving: leaving.accept())
    alder.reload()
    press(alder, "Go on with A1")
    expect(bid(alder, 2)).to_contain_text("2029/30£0.00")
    check(alder, "bid-form")
    press(alder, "Review and submit")
    expect(dialog(alder).last).to_contain_text("did you mean £51.00, not £5.10?")
    check(alder, "bid-review")
    press(alder, "Go back")
    bid(alder, 2).get_by_label("Price").fill("50.255")
    alder.keyboard.press("Enter")
    expect(dialog(alder).last).to_contain_text(
        re.compile("If that does not win, it offers 40.00.MW.*£50.255 or more")
    )
    assert "£48.76 for 100.00" in confirm(alder, "Submit 2 sealed bids")
    expect(line(alder, "A1")).to_contain_text("£50.255 for 40.00")
    expect(alder.locator(".edits-bar")).to_have_count(0)
    check_tabs(alder, but=("Results", "Notifications", "Messages", "Telephone codes"))

    # By telephone and keyboard. The operator sees what they type, and no bid that stands.
    call = tab(auctioneer, "Telephone desk")
    call.get_by_label("Company").select_option("Alder")
    call.get_by_label("Verification code").fill(ok(api.get("verification-codes"))["codes"][0])
    press(call, "Check the code")
    expect(auctioneer.get_by_label("Find an application")).to_be_focused()
    type_keys(auctioneer, "a2\n41,37\n")
    expect(dialog(auctioneer).last).to_contain_text(
        re.compile("I will read back 1.sealed bid for Alder.*£41.37")
    )
    assert "Your reference is" in confirm(auctioneer, "Caller confirms")
    tab(alder, "Applications")
    expect(line(alder, "A2")).to_contain_text("£41.37")
    expect(line(auctioneer, "A1")).to_contain_text("Sealed")
    expect(monitor.get_by_text("Sealed until the close.")).to_have_count(2)
    for page in (auctioneer, monitor):
        assert not re.search(r"48\.76|50\.255|41\.37", page.content())
    check(auctioneer, "call")
    press(call, "End the call")
    ok(seal(server.user("bidder", "Birch", "ar5"), "B1", "47.00"))

    pass_deadline(server)
    expect(monitor.get_by_text("A1: Sealed bids: £48.76")).to_be_visible()
    trace = tab(monitor, "Trace")
    press(trace, "To the end")
    result = ok(desk.get("results"))
    expect(trace.get_by_role("status")).to_contain_text(result["trace"][-1]["detail"])
    expect(trace.locator("polygon.bid")).to_have_count(len(result["bids"]))
    expect(trace.locator("polygon.bid.accepted")).to_have_count(len(result["awards"]))
    press(trace, "Step back")
    expect(tab(alder, "Results")).not_to_contain_text("Capacity awarded")
    tab(auctioneer, "Console")
    act(auctioneer, "Finalise and notify")

    won = {award["id"]: award["strike_price"] for award in result["awards"]}
    assert won == {"A1": "50.255", "A2": "47.000", "B1": "50.255", "C1": "47.000"}
    expect(tab(alder, "Notifications")).to_contain_text(re.compile(r"\(A1\).*Strike price£50.255.*40.00.MW"))
    check(alder, "notifications")
    expect(tab(alder, "Results").get_by_role("table", name="Your bids")).to_contain_text("Unsuccessful")
    expect(alder.get_by_role("tabpanel").get_by_role("heading").first).to_have_text("Your awards")
    expect(alder.get_by_role("table", name="Your awards").locator("tbody tr")).to_contain_text(["A1", "A2"])
    check(alder, "cfd-results")
    check_tabs(monitor, but=("Budget and terms", "Notifications"))
    check(auctioneer, "console")
    public = seat(stage, "public")
    expect(row(public, "B1")).to_contain_text("£50.255")
    assert not re.search(r"48\.76|41\.37", public.content())
    check(public, "public")
    public.goto("/")
    expect(public.get_by_role("row").last).to_contain_text("Allocated£47.00 to £50.255per MWh")


def test_a_round_is_created_and_an_application_goes_through_review_and_appeal(stage, server):
    page = stage.signed_in("auctioneer")
    page.goto("/new-round")
    page.get_by_label("Name", exact=True).fill("Autumn round")
    page.get_by_role("textbox", name=re.compile("^ID")).fill("ar5")
    page.get_by_label("This is a mock").check()
    page.get_by_label("Seconds in a working day").fill("600")
    page.get_by_label("Offshore wind", exact=True).check()
    give(
        page,
        "Register or sheet",
        b"Application ID,Company,Technology,MW,Window start\nS1,Birch,Solar PV,60,1/4/2027\n",
    )
    expect(page.get_by_text("No pot of this round takes solar_pv")).to_be_visible()
    page.get_by_label("Solar PV", exact=True).check()
    expect(page.get_by_text(re.compile("1.application,"))).to_be_visible()
    press(page, "Preview")
    expect(page.get_by_role("alert")).to_contain_text("a budget for at least one year")
    page.get_by_label("2029/30").fill("£1,000,000")
    expect(page.get_by_role("alert")).to_have_count(0)
    press(page, "Add a maximum")
    limit = page.get_by_role("group", name="Maximum 1")
    limit.get_by_label("Its name").fill("solar")
    limit.get_by_label("Amount").fill("50")
    limit.get_by_label("Solar PV").check()
    press(page, "Add a maximum")
    limit = page.get_by_role("group", name="Maximum 2")
    limit.get_by_label("Its name").fill("reduced")
    limit.get_by_label("Amount").fill("900")
    limit.get_by_label("Offshore wind").check()
    limit.get_by_label("with this label").fill(HTML)
    check(page, "new-round")
    press(page, "Preview")
    press(page, "Create this round")
    expect(connection(page)).to_have_text("Connected")
    [pot] = ok(server.public.at("ar5").get())["pots"]
    assert (pot["budget_gbp"], pot["maxima"][0]["mw"]) == ({"2029/30": "1000000.00"}, "50.00")

    applicant, api = seat(stage, "bidder", HTML), server.user("bidder", HTML, "ar5")
    press(applicant, "New application")
    form = dialog(applicant)
    form.get_by_label("Project name").fill(HTML)
    form.get_by_label("Technology").select_option("offshore_wind")
    form.get_by_role("combobox", name=re.compile("^Label")).select_option(HTML)
    press(form, "Add a phase")
    for number, mw, start in ((1, "10", "2027-04-01"), (2, "300", "2028-04-01")):
        form.get_by_label(f"Phase {number} capacity").fill(mw)
        form.get_by_label(f"Phase {number} window").fill(start)
    form.get_by_text("Particulars").click()
    form.get_by_label("Coordinates").fill(HTML)
    press(form, "Submit the application")
    expect(form.get_by_role("alert")).to_contain_text("Rule 4.1(a)(ii)")
    check(applicant, "apply")
    form.get_by_label("Phase 1 capacity").fill("300")
    key = re.search(r"APP-\w+", confirm(applicant, "Submit the application"))[0]
    press(applicant, f"Revise: {key}")
    form.get_by_label("Phase 2 capacity").fill("200")
    assert "Revised" in confirm(applicant, "Submit the application")
    [applied] = ok(api.get("applications"))["applications"]
    assert (applied["particulars"]["coordinates"], applied["labels"]) == (HTML, [HTML])

    pass_deadline(server)
    tab(page, "Applications")
    for kind, step in (("determination", "Ask for a review"), ("review", "Give notice of appeal")):
        if kind == "review":
            expect(line(page, key)).to_contain_text("Under review")
        press(page, f"Decide: {key}")
        for outcome in dialog(page).get_by_role("combobox").all():
            outcome.select_option("Passed")
        dialog(page).get_by_label("Supply chain").select_option("Failed")
        dialog(page).get_by_label("Reason").fill(HTML)
        if kind == "review":
            expect(dialog(page)).to_contain_text(f"Label{HTML}")
            check(page, "decide")
        press(dialog(page), f"Record the {kind}")
        press(applicant, f"{step}: {key}")
        form.get_by_label("Grounds").fill("The plan was approved.")
        confirm(applicant, step)
    expect(line(page, key)).to_contain_text("Under appeal")
    check(page, "applications")
    applicant.get_by_role("button", name=key, exact=True).click()
    expect(form).to_contain_text("Checks failedSupply chain")
    press(form, "Close")

    tab(page, "Console")
    act(page, "Qualify all that await a decision")
    act(page, "Invite new target dates", "The appeal has delayed us")
    press(applicant, f"Give new dates: {key}")
    form.get_by_label("Phase 1 window").fill("2027-06-01")
    assert re.search("New dates: 300.00.MW from 1.Jun.2027", confirm(applicant, "Submit the dates"))
    expect(tab(applicant, "Budget and terms")).to_contain_text("The appeal has delayed us")
    pass_deadline(server)
    act(page, "Value the applications")
    press(page, "Revise the budget")
    dialog(page).get_by_label("Amount").first.fill("60")
    for year in ("2027/28", "2028/29", "2029/30"):
        dialog(page).get_by_label(year).fill("9000000")
    dialog(page).get_by_label("Reason").fill("More room")
    check(page, "revise")
    press(dialog(page), "Revise the budget")
    expect(row(tab(page, "Results"), "S1").first).to_contain_text("£47.00")
    assert ok(server.public.at("ar5").get())["pots"][0]["maxima"][1]["label"] == HTML
    press(tab(page, "Trace"), "To the end")
    expect(page.locator("polygon.bid.accepted")).to_have_count(1)


def test_a_rounds_file_fills_in_the_form_and_loses_nothing(stage, server):
    page = stage.signed_in("auctioneer")
    for name in ("cfd-ar5", "cfd-2014"):
        file = json.loads((ROOT / f"examples/{name}.json").read_text()) | {"id": name, "mock": True}
        file["applications"] = [each | {"bids": []} for each in file["applications"]]
        page.goto("/new-round")
        give(page, "Round file", json.dumps(file).encode())
        expect(page.get_by_text("The file gives")).to_be_visible()
        press(page, "Preview")
        press(page, "Create this round")
        expect(connection(page)).to_have_text("Connected")
        monitor = server.user("monitor", auction_id=name)
        made, meant = ok(monitor.get()), ok(server.user("auctioneer").post("/auction-previews", file))
        for key in ("note", "framework", "pots", "overall_budget", "budget_inflator"):
            assert made[key] == meant[key]
        assert len(ok(monitor.get("applications"))["applications"]) == len(file["applications"])


def test_sealed_bids_by_sheet_a_colleagues_change_and_withdrawals(stage, server):
    rules = published_frameworks()["ar5"] | {"most_bids_by_technology": {"onshore_wind": 1}}
    to_bidding(server, quick_round_file(framework=rules))
    page, api = seat(stage, "bidder", "Alder"), server.user("bidder", "Alder", "ar5")
    press(page, "Bid by spreadsheet")
    template = saved(page, "Template: CSV").read_bytes()
    give(page, "Spreadsheet", template.replace(b"A1,,", b"A1,,48.10").replace(b"A2,,", b"A2,,41"))
    press(page, "Review these bids")
    confirm(page, "Submit 2 sealed bids")
    assert bids_of(api) == {"A1": ["48.100"], "A2": ["41.000"]}

    press(page, "Change bids: A1")
    expect(dialog(page)).to_contain_text("You may make one bid.")
    expect(page.get_by_role("button", name="Add a flexible bid")).to_have_count(0)
    bid(page, 1).get_by_label("Price").fill("47")
    ok(seal(api, "A1", {"price": "49.00", "phases": phases("90")}))
    expect(dialog(page)).to_contain_text("They are now: £49.00 for 90.00")
    press(page, "Review and submit")
    expect(page.get_by_role("button", name="Keep mine")).to_be_focused()
    press(page, "Keep mine")
    press(page, "Review and submit")
    confirm(page, "Submit 1 sealed bid")
    press(page, "Withdraw bids: A2")
    expect(dialog(page)).to_contain_text("the default bid of £47.00")
    confirm(page, "Submit the withdrawal")
    assert bids_of(api) == {"A1": ["47.000"], "A2": []}
    press(page, "Change bids: A1")
    type_keys(page, "9")
    press(dialog(page), "Close")
    expect(page.get_by_role("button", name="Change bids: A1")).to_be_focused()
    press(page, "Withdraw application: A2")
    confirm(page, "Withdraw for good")
    expect(line(page, "A2")).to_contain_text("Withdrawn")
    pass_deadline(server)
    expect(page.get_by_text("What you typed for A1 was not submitted")).to_be_visible()


def test_the_other_actions_are_logged_and_a_rerun_seals_the_bids_again(stage, server):
    desk, cedar = server.create(quick_round_file()), server.user("bidder", "Cedar", "ar5")
    pass_deadline(server)
    for step in ("review", "appeal"):
        ok(desk.act("determine", applications=["C1"], failed=["incorporation"]))
        ok(cedar.post(f"applications/C1/{step}", {"grounds": "It exists."}))
    ok(desk.act("determine"))
    ok(desk.act("start-allocation"))
    pass_deadline(server)
    ok(desk.act("issue-notice"))
    ok(seal(cedar, "C1", "41.23"))
    ok(seal(server.user("bidder", "Alder", "ar5"), "A1", "48.76"))
    page, monitor = seat(stage, "auctioneer"), seat(stage, "monitor")
    for label in ("Extend the deadline", "Suspend", "Resume"):
        act(page, label, f"Why: {label}")
    pass_deadline(server)
    expect(monitor.get_by_text("£48.76")).to_be_visible()
    expect(tab(page, "Results")).to_contain_text(re.compile(r"1.application under appeal.*£48\.76"))
    assert "41.23" not in page.content()
    check(page, "withheld")
    tab(page, "Console")
    act(page, "Re-run the allocation", "Why: Re-run")
    expect(monitor.get_by_text("Sealed until the close.")).to_have_count(2)
    expect(monitor.get_by_text("£48.76")).to_have_count(0)
    expect(monitor.get_by_text("The allocation is being run again")).to_be_visible()
    press(page, "Cancel the round")
    type_keys(page, "Why: Cancel\tar5\n")
    expect(monitor.get_by_text("This round has been cancelled.")).to_be_visible()
    taken = [event["type"] for event in desk.events() if event.get("reason", "").startswith("Why")]
    assert taken == [
        "deadline_extended",
        "suspended",
        "cfd_round_resumed",
        "applications_valued",
        "cancelled",
    ]


def test_a_stopped_search_goes_on_and_shows_its_progress(monkeypatch, stage, server):
    may_end = threading.Event()

    async def held_search(search, on_steps):
        on_steps(61_000_000)
        await asyncio.to_thread(may_end.wait, 60)
        return search.run()

    monkeypatch.setattr(effort, "MOST_STEPS", 1)
    monkeypatch.setattr(keeper, "search_apart", held_search)
    to_bidding(server, quick_round_file(applications=TIED, pots=POTS))
    pass_deadline(server)
    page = seat(stage, "auctioneer")
    expect(page.get_by_text("The allocation stopped with no result.")).to_be_visible()
    press(page, "Go on with a higher limit")
    dialog(page).get_by_label("Times the usual limit").fill("100000")
    dialog(page).get_by_label("Reason").fill("A result is owed")
    press(dialog(page), "Go on with a higher limit")
    expect(page.get_by_text("61,000,000 steps so far")).to_be_visible()
    check(page, "searching")
    may_end.set()
    expect(page.get_by_role("button", name="Finalise and notify")).to_be_visible()
    expect(page.get_by_role("progressbar")).to_have_count(0)


def test_the_forms_offer_the_operators_own_sets(stage, server, tmp_path, monkeypatch):
    for name, document in {
        "cfd/next": published_frameworks()["ar5"] | {"name": "<b>Next</b>", "most_bids": 7},
        "cfd/broken": {"name": "Broken"},
        "prequalification/next": {
            "name": "Next",
            "terms": {"term_steps": [{"years": 9, "threshold": "205"}]},
        },
    }.items():
        (path := tmp_path / f"{name}.json").parent.mkdir(exist_ok=True)
        path.write_text(json.dumps(document))
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    page = stage.signed_in("auctioneer")
    page.goto("/new-round")
    expect(page.get_by_text("The framework 'broken', in the folder cfd, cannot be used.")).to_be_visible()
    give(page, "Round file", json.dumps(quick_round_file()).encode())
    expect(page.get_by_role("textbox", name=re.compile("^ID"))).to_have_value("ar5")
    page.get_by_label("Framework").select_option(label="<b>Next</b> (from your folder)")
    check(page, "own-framework")
    press(page, "Preview")
    press(page, "Create this round")
    expect(page).to_have_url(re.compile("/auctions/ar5"))
    assert ok(server.public.at("ar5").get())["framework"]["most_bids"] == 7

    page.goto("/new-prequalification")
    page.get_by_label("Name").fill("Next")
    page.get_by_role("textbox", name=re.compile("^ID")).fill("pq")
    page.get_by_label("Set of terms").select_option("next")
    expect(page.get_by_label("Capital expenditure")).to_have_value("9, 205.00")
    press(page, "Preview")
    expect(page.get_by_text("£205.00 per kW for 9 years")).to_be_visible()
