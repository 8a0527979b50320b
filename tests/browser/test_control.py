"""An auction under two-person control, from its form to its attestation."""

import json

from playwright.sync_api import expect

from tests.browser.offline_checker import OfflineChecker
from tests.browser.stage import HTML, check, connection, dialog, give, press, price, saved, submit_edits, tab
from tests.support.control import TIED_UNITS, MonitorsMachine
from tests.support.files import capacity_file
from tests.support.server import ok


def ask(page, label):
    press(page, label)
    dialog(page).get_by_label("Reason").fill(HTML)
    press(dialog(page), label)
    expect(dialog(page)).to_contain_text("Sent for approval")
    press(dialog(page), "Done")


def file_for_the_monitor(page, name, document):
    press(page, f"File the monitor's {name}")
    give(dialog(page), "The file", json.dumps(document).encode())
    press(dialog(page), "File it")
    expect(dialog(page)).to_have_count(0)


def test_a_tie_is_drawn_jointly_attested_and_finalised_by_two(stage, server, tmp_path):
    machine, first = MonitorsMachine(tmp_path), stage.signed_in("auctioneer", name="First desk")
    first.goto("/new-auction")
    expect(first.get_by_text("needs a second auctioneer first")).to_be_visible()
    second, monitor = stage.signed_in("auctioneer", name="Second desk"), stage.signed_in("monitor")
    first.reload()
    give(first, "Auction file", json.dumps(capacity_file(units=TIED_UNITS)).encode())
    expect(first.get_by_text("The file gives 3 CMUs.")).to_be_visible()
    first.get_by_label("The monitor's public key").fill(machine.key)
    press(first, "Preview")
    expect(first.get_by_text("Two-person control is on.")).to_be_visible()
    press(first, "Create this auction")
    for page in (second, monitor):
        expect(connection(first)).to_have_text("Connected")
        page.goto("/auctions/t4")
    expect(second.get_by_text("The database is not encrypted.")).to_be_visible()

    expect(monitor.get_by_text("clockfall commit-lottery")).to_be_visible()
    records = tab(monitor, "Records")
    commitments = saved(monitor, "Download the commitments")
    file_for_the_monitor(first, "commitment", machine.run("commit-lottery", commitments))
    server.open_round()
    bidder = stage.seat("bidder", "Alder")
    price(bidder, "A1").fill("50")
    submit_edits(bidder)
    ok(server.user("bidder", "Birch").bid("B1", "50"))
    while (seen := ok(server.public.get()))["control"]["lottery"] == "committed":
        (server.close_round if seen["status"] == "open" else server.open_round)()
    expect(bidder.get_by_text("the lottery must decide a tie")).to_be_visible()
    file_for_the_monitor(second, "secret", machine.run("reveal-lottery", saved(monitor, "Audit bundle")))

    press(first, "Release provisional results")
    dialog(first).get_by_label("Reason").fill("It has cleared")
    press(dialog(first), "Release provisional results")
    expect(records.get_by_role("link", name="Provisional results: Open")).to_be_visible()
    file_for_the_monitor(first, "attestation", machine.run("attest", saved(monitor, "Audit bundle")))
    ask(first, "Finalise the results")
    expect(first.get_by_role("button", name="Withdraw: Finalise")).to_be_visible()
    expect(first.get_by_role("button", name="Approve: Finalise")).to_have_count(0)
    press(second, "Approve: Finalise")
    expect(dialog(second)).to_contain_text(HTML)
    check(second, "approval")
    press(dialog(second), "Approve")
    expect(bidder.get_by_text("The monitor has attested this result.")).to_be_visible()

    tab(bidder, "Records")
    keys, proofs, results = (
        json.loads(saved(bidder, label).read_text())
        for label in ("Download the keys", "Inclusion proofs", "Download the signed results")
    )
    checker, [proof] = OfflineChecker(stage).trust(keys, machine.key), proofs["proofs"]
    assert [each.fault for each in checker.check(proof, results) if each.fault] == []
    cheaper = json.loads(json.dumps(proof).replace('"50.00"', '"49.00"'))
    dearer = results | {"results": results["results"] | {"price": "74.00"}}
    for altered in (cheaper, proof | {"path": proof["path"][::-1]}, dearer):
        assert any(each.fault for each in checker.check(altered))


def test_a_reset_is_approved_on_the_people_page_and_shown_to_the_company(stage, server):
    first, second = (stage.signed_in("auctioneer", name=name) for name in ("First desk", "Second desk"))
    colleague = stage.signed_in("bidder", "Alder")
    stage.signed_in("bidder", "Alder", name=HTML)
    server.create(capacity_file(dual_control=True))
    first.goto("/people")
    press(first, f"Reset access: {HTML}")
    press(dialog(first), "Reset access")
    expect(dialog(first)).to_contain_text("Sent for approval")
    second.goto("/people")
    expect(second.get_by_text("Waiting for a second auctioneer")).to_be_visible()
    check(second, "waiting")
    press(second, "Approve: Change accounts")
    expect(dialog(second)).to_contain_text(f"Reset the access of {HTML}")
    press(dialog(second), "Approve")
    expect(dialog(second).get_by_role("textbox", name="Link")).to_be_visible()
    colleague.goto("/account")
    history = colleague.get_by_role("table", name="History of access")
    expect(history).to_contain_text("First desk, approved by Second desk Not your own people")
    check(colleague, "own-history")
