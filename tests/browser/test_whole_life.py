from playwright.sync_api import expect

from bidding.prequalification.requirements import EVIDENCE
from tests.browser.stage import act, bar, check, dialog, enter, give, press, price, row, submit_edits, tab
from tests.browser.test_prequalification import answer, card, done, fill_in, keep_sessions, line
from tests.browser.test_register import command, instruct
from tests.prequalification.play import london
from tests.prequalification.samples import EXISTING, NEW_BUILD, ids
from tests.prequalification.test_service import FILE, apply
from tests.settlement.keeper import CPI
from tests.settlement.years import DEMAND, winter
from tests.support.server import ok

AGREEMENT = "CAN-2027-NEW-001"


def test_a_cmu_from_its_application_to_its_first_statement(stage, server, monkeypatch):
    keep_sessions(monkeypatch)
    server.clock.set(london("2023-07-26 09:00"))
    operator = server.create(FILE)
    birch = server.user("bidder", "Birch", "pq")
    apply(birch, "OLD", EXISTING)

    server.go_to(london("2023-07-26 10:00"))
    alder, desk = stage.seat("bidder", "Alder", auction_id="pq"), stage.seat("auctioneer", auction_id="pq")
    fill_in(alder, "NEW", NEW_BUILD)
    press(alder, "Submit the application")
    done(alder)
    for kind in ids(EVIDENCE, NEW_BUILD):
        press(alder, f"Attach: {EVIDENCE[kind].words}")
        give(dialog(alder), "File", kind.encode())
        press(dialog(alder), "Attach")
    expect(card(alder, "Assessment")).to_contain_text("ConditionalDe-rated capacity430.473 MW")

    server.go_to(london("2023-10-31 09:00"))
    act(desk, "Confirm the assessments")
    act(desk, "Release the results")
    press(alder, "Lodge credit cover")
    give(dialog(alder), "The receipt", b"Receipt")
    press(dialog(alder), "Lodge credit cover")
    done(alder)
    press(line(card(desk, "Waiting for an answer"), "Credit cover"), "NEW")
    press(desk, "Record credit cover")
    dialog(desk).get_by_label("All the cover").fill("4304730.00")
    answer(desk, "Record credit cover")

    server.go_to(london("2024-02-06 09:00"))
    tab(alder, "Entry").get_by_label("Term for NEW").select_option("15")
    press(alder, "Review and confirm")
    press(dialog(alder), "Confirm entry")
    assert "Enters for 15" in done(alder)

    server.go_to(london("2024-02-21 09:00"))
    tab(desk, "Console")
    act(desk, "Finalise the entrants")
    desk.get_by_role("link", name="Create the auction").click()
    expect(card(desk, "Entrants")).to_contain_text("2 CMUs, 860.946 MW")
    desk.get_by_label("Name", exact=True).fill("T-4 2027/28")
    desk.locator("[name=id]").fill("t4")
    desk.get_by_label("Demand curve").fill("400, 75\n860.946, 30\n1000, 0")
    check(desk, "auction-of-entrants")
    desk.get_by_label("Two-person control").select_option("off")
    press(desk, "Preview")
    press(desk, "Create this auction")
    expect(bar(desk)).to_contain_text("27 Feb 2024")

    # Demand meets the two CMUs at £30, before the exit bid is reached.
    server.open_round()
    enter(alder)
    price(alder, "NEW").fill("20")
    submit_edits(alder)
    assert server.play_out() == "cleared"
    act(desk, "Release provisional results")
    act(desk, "Finalise the results")
    expect(row(tab(alder, "Results"), "NEW").first).to_contain_text("15 years")
    alder.get_by_role("link", name="Capacity register", exact=True).click()
    expect(line(alder, AGREEMENT)).to_contain_text("Awarded2027/28 to 2041/42430.473 MW£30.00")

    server.go_to(london("2024-09-02 09:00"))
    desk.goto(f"/register/{AGREEMENT}")
    instruct(desk, "Record financial commitment: NEW", spent_gbp="90000000", declared_gbp="172189200")
    server.go_to(london("2027-11-02 09:00"))
    command(operator, "record-indices", cpi=CPI | winter(2026, "120"), demand_gwh=DEMAND)
    desk.goto("/register#deadlines")
    instruct(desk, "Record completion: NEW", operational_mw="430.473", on="2027-09-20")
    tab(desk, "Settlement")
    instruct(desk, "Run a month")

    # £30,000/MW, indexed by 1.2, for 430.473 MW, at October's factor of 0.08.
    tab(alder, "Statements")
    expect(alder.locator("tbody tr:visible")).to_have_count(1)
    press(alder, "October 2027")
    expect(card(alder, "Alder")).to_contain_text("Due to the provider£1,239,762.24")
    assert len(ok(operator.get("/register/statements"))["statements"]) == 2
