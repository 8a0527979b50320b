"""Credit support, documents, entrants, DSR and transitional auctions, each through its pages."""

import pytest
from playwright.sync_api import expect

from bidding.prequalification.requirements import DETAILS
from tests.browser.stage import HTML, check, dialog, press, tab
from tests.browser.test_prequalification import card, done, line
from tests.browser.test_register import command, confirm, fill, instruct, reader
from tests.prequalification.samples import EXISTING
from tests.prequalification.test_service import apply, seats_at
from tests.settlement.keeper import AUCTION, OLD, REFURB, auction_of, cmu, moment, t1
from tests.settlement.test_dsr import DAY, FLAT_MW, readings
from tests.settlement.test_service import finalised
from tests.settlement.test_service_across_logs import TRANSITIONAL
from tests.support.files import PARAMETERS, capacity_file


@pytest.fixture
def operator(server):
    server.go_to(moment("2024-03-08"))
    user = server.user("auctioneer")
    command(user, "create-agreements", **AUCTION)
    return user


def request(page, label, **typed):
    press(page, label)
    fill(page, **typed)
    confirm(page)
    return done(page)


def test_credit_support_is_required_lodged_and_downgraded(stage, server, operator):
    page = reader(stage, "auctioneer", at="#credit")
    required = {"cmu_id": "NEW", "provider": "Birch", "purpose": "performance_collateral", "auction": "T-4"}
    required |= {"delivery_year": "2027/28", "mw": "100", "gbp_per_mw": "24,500"}
    instruct(page, "Require credit support", notified_on="2023-10-31", auction_on="2024-02-27", **required)
    press(page, "CS-2027-NEW-001")
    press(page, "Record an instrument")
    letter = {"form": "letter_of_credit", "amount_gbp": "2,450,000", "issuer": HTML, "rating": "A-"}
    fill(page, valid_from="2023-11-01", valid_to="2025-10-26", **letter)
    confirm(page)
    expect(dialog(page).get_by_role("alert")).to_contain_text("must be valid to 2025-10-27")
    fill(page, valid_to="2025-10-27")
    confirm(page)
    expect(page.get_by_role("tabpanel")).to_contain_text(HTML)

    birch = reader(stage, "bidder", "Birch", "#credit")
    press(birch, "CS-2027-NEW-001")
    request(birch, "Give notice of a downgrade", rating="BBB+", reason="Downgraded today")
    expect(birch.get_by_role("tabpanel")).to_contain_text("Downgraded on 8 Mar 2024")
    check(birch, "register-credit")
    expect(tab(birch, "Deadlines")).to_contain_text("Replace £2,450,000.00 of credit support")


def test_a_notice_is_served_disputed_and_overturned(stage, server, operator):
    command(operator, "give-termination-notice", agreement_id=OLD, ground="insolvency", reason="Wound up")
    alder = reader(stage, "bidder", "Alder", "#documents")
    request(alder, "Give an address", address=HTML, country="Wales")
    page = reader(stage, "auctioneer", at="#documents")
    served = {
        "provider": "Alder",
        "title": "Termination Notice",
        "matter": "termination_notice",
        "cmu_id": "OLD",
    }
    served |= {"dated": "2024-03-08", "method": "left_at_address", "delivered_at": "2024-03-08T09:00"}
    instruct(page, "Record a document as given", **served)
    alder.reload()
    request(alder, "Dispute it", grounds="The order was rescinded")
    page.reload()
    instruct(page, "Decide the dispute", outcome="overturned", reason="So it was")
    expect(card(page, "Disputes")).to_contain_text("overturned on 8 Mar 2024")
    check(page, "register-documents")
    page.goto(f"/register/{OLD}")
    expect(card(page, "History")).to_contain_text("Termination notice withdrawn")


def test_an_entrant_applies_and_is_decided(stage, server, operator):
    server.go_to(moment("2027-04-15"))
    command(operator, "record-t1-auction", delivery_year="2027/28", concluded_on="2027-03-10")
    hazel = reader(stage, "bidder", "Hazel", "#entrants")
    press(hazel, "Apply as an entrant")
    applied = {"cmu_id": "FLEX", "category": "Proven DSR CMU", "technology": "DSR", "connection_mw": "10"}
    fill(hazel, delivery_year="2027/28", **applied, **dict.fromkeys(DETAILS, "Stated"))
    for box in dialog(hazel).get_by_role("checkbox").all():
        box.check()
    check(hazel, "register-entrant-form")
    confirm(hazel)
    done(hazel)
    expect(line(hazel, "E1: FLEX")).to_contain_text("To be decided by 15 Jul 2027")
    page = reader(stage, "auctioneer", at="#entrants")
    instruct(page, "Decide the application", terms="t4-2027-28", reason="Checked")
    expect(line(page, "E1: FLEX")).to_contain_text("Prequalified 7.902 MW")
    check(page, "register-entrants")


def test_demand_control_gives_periods_and_dsr_is_measured_against_its_baseline(stage, server, operator):
    server.go_to(moment("2025-02-03"))
    command(operator, "create-agreements", **t1("2024/25", cmu("D", "Damson", "10", "Proven DSR CMU")))
    command(operator, "record-dsr-metering", dsr_metering=readings(FLAT_MW | {DAY: 2.52}))
    page = reader(stage, "auctioneer", at="#stress")
    times = {"started_at": f"{DAY}T17:20", "ended_at": f"{DAY}T17:36"}
    instruct(page, "Record demand control", cause="shortage", volume_mw="500", **times)
    expect(line(page, "No warning")).to_have_count(2)
    check(page, "register-demand-control")

    damson = reader(stage, "bidder", "Damson", "#baselines")
    damson.get_by_label("Day").fill(DAY)
    damson.get_by_label("Settlement period").fill("35")
    press(damson, "Work out the baseline")
    expect(card(damson, "Baseline")).to_contain_text("Baseline10 MWDelivered3.7 MWhProves7.400 MW")
    check(damson, "register-baseline")


def test_the_public_sees_what_returns_to_a_t1_auction(stage, server, operator):
    server.go_to(moment("2027-04-01"))
    command(
        operator, "apply-sanction", agreement_id=REFURB, milestone="financial_commitment", reason="Missed"
    )
    page = reader(stage, "public", at="#t1-volume")
    page.get_by_label("Delivery year").select_option("2028/29")
    expect(line(page, REFURB)).to_contain_text("100.000 MWYes, by Rule 6.8.4")
    check(page, "register-t1-volume")


def test_the_operator_sees_a_bar_before_deciding(stage, server):
    live = seats_at(server)
    command(live.auctioneer, "create-agreements", **auction_of(cmu("OLD", "Alder", "100")))
    apply(live.alder, "OLD", EXISTING)
    page = stage.seat("auctioneer", auction_id="pq")
    press(tab(page, "Applications"), "OLD")
    expect(page.get_by_role("tabpanel")).to_contain_text(f"has had, the agreement {OLD}")


def test_the_auctioneer_creates_the_time_banded_sub_auction(stage, server):
    finalised(server, capacity_file(parameters=PARAMETERS | {"agreements": TRANSITIONAL}))
    page = stage.seat("auctioneer")
    press(page, "Create the time-banded sub-auction")
    fill(page, demand_curve="250, 75\n300, 0", start="2024-03-05T09:00")
    check(page, "time-banded")
    press(dialog(page), "Create it")
    expect(page.get_by_role("heading", level=1)).to_contain_text("time-banded")
