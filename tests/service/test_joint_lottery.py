"""The monitor's half of the lottery, and their attestation."""

import hashlib
import hmac
import json

import pytest

from tests.support.commands import clockfall
from tests.support.control import (
    TIED_UNITS,
    MonitorsMachine,
    agree,
    awaiting,
    close_every_round,
    controlled,
    report_of,
)
from tests.support.files import capacity_file
from tests.support.rounds import pass_deadline, round_file, seal
from tests.support.server import ok, refused


@pytest.fixture
def machine(tmp_path):
    return MonitorsMachine(tmp_path)


def file_with(user, document):
    return user.post("monitor-documents", document)


def played(server, machine, birch_price, **changes):
    live = controlled(server, capacity_file(units=TIED_UNITS, **changes), monitor_key=machine.key)
    refused(live.monitor.get("audit"), 409, "commitment_awaited")
    live.commitment = machine.commit(live.public)
    refused(file_with(live.monitor, live.commitment), 403, "forbidden")
    assert ok(file_with(live.auctioneer, live.commitment))["control"]["lottery"] == "committed"
    server.open_round(live.public.auction_id)
    ok(live.alder.bid("A1", "50"))
    ok(live.birch.bid("B1", birch_price))
    return live


def mac(key, text):
    return hmac.digest(key.encode(), text.encode(), "sha256").hex()


def test_a_tie_waits_for_the_secret_and_is_drawn_from_both(server, machine):
    live = played(server, machine, "50")
    assert "keep your secret" in machine.reveal(live.monitor, status=2)
    assert close_every_round(live)["control"]["lottery"] == "awaiting_reveal"
    server.advance(days=3)
    refused(live.auctioneer.get("results"), 409, "no_results")
    assert "no more rounds" in refused(live.alder.bid("A1", "49"), 409, "window_closed")["detail"]
    # A secret that is withheld leaves no way to another draw.
    assert ok(live.auctioneer.get())["actions"] == ["cancel"]
    refused(live.auctioneer.act("disqualify", company="Birch"), 409, "action_not_possible")
    refused(file_with(live.auctioneer, live.commitment), 409, "action_not_possible")

    reveal = machine.reveal(live.monitor)
    refused(file_with(live.auctioneer, reveal | {"secret": "0" * 64}), 422, "not_the_monitors")
    assert ok(file_with(live.auctioneer, reveal))["status"] == "cleared"
    ok(live.auctioneer.act("release-provisional"))
    assert reveal["secret"] not in live.public.get().text + live.alder.get("events").text
    refused(live.auctioneer.act("finalise"), 409, "attestation_needed")
    ok(file_with(live.auctioneer, attestation := machine.attest(live.monitor)))
    assert ok(live.public.get())["control"]["attestation"] is None
    agree(live, "finalise")

    signed, result = ok(live.public.get("signed-results")), ok(live.public.get("results"))
    assert (signed["control"]["attestation"], signed["control"]["monitor_secret"]) == (
        attestation,
        reveal["secret"],
    )
    published = json.dumps(signed["results"], sort_keys=True, separators=(",", ":"))
    assert attestation["results_sha256"] == hashlib.sha256(published.encode()).hexdigest()
    seed = mac(result["lottery_seed"], f"joint {reveal['secret']}")
    ranked = ok(live.monitor.get("results"))["calculation"]["ranked_bids"]
    assert {bid["cmu_id"]: bid["lottery"] for bid in ranked} == {key: mac(seed, key) for key in ("A1", "B1")}
    assert {award["cmu_id"] for award in result["awards"]} == {
        min("A1", "B1", key=lambda key: mac(seed, key)),
        "C1",
    }
    bundle, results = (machine.saved(live.monitor.get(part), part) for part in ("audit", "signed-results"))
    assert "The monitor attested the result" in clockfall("verify", bundle, "--results", results).out


def test_with_no_tie_nothing_waits_and_two_can_go_on_without_the_attestation(sqlite_server, machine):
    live = played(sqlite_server, machine, "51")
    assert close_every_round(live)["status"] == "cleared"
    ok(live.auctioneer.act("release-provisional"))
    asked = awaiting(live.auctioneer.act("waive-attestation", "The monitor cannot be reached"))
    refused(live.auctioneer.act("finalise"), 409, "attestation_needed")
    ok(live.second.post(asked))
    agree(live, "finalise")
    assert (
        ok(live.public.get("signed-results"))["control"]["attestation_waived"]
        == "The monitor cannot be reached"
    )
    assert "The monitor cannot be reached" in live.monitor.get("report").text


def test_a_document_counts_only_for_its_own_key_auction_and_time(sqlite_server, machine, tmp_path):
    other = controlled(sqlite_server, capacity_file(id="other"), monitor_key=machine.key)
    live = controlled(sqlite_server, monitor_key=machine.key)
    (tmp_path / "stranger").mkdir()
    refused(
        file_with(live.auctioneer, MonitorsMachine(tmp_path / "stranger").commit(live.public)),
        422,
        "not_the_monitors",
    )
    refused(file_with(live.auctioneer, machine.commit(other.public)), 422, "wrong_auction")
    for malformed in ([], {"kind": "receipt"}, {"kind": ["attestation"]}):
        refused(file_with(live.auctioneer, malformed), 422, "invalid_value")
    sqlite_server.open_round()
    refused(file_with(live.auctioneer, machine.commit(live.public)), 409, "action_not_possible")
    assert report_of(live.monitor)["control"]["lottery"] == "servers_alone"
    assert "no result to attest" in machine.attest(live.monitor, status=2)
    sqlite_server.play_out()
    bundle = machine.saved(live.monitor.get("audit"), "altered.jsonl")
    bundle.write_text(bundle.read_text().replace('"300.000"', '"301.000"'))
    assert "FAILED" in machine.run("attest", bundle, status=1)


def test_a_cfd_tie_waits_too_and_a_rerun_keeps_the_draw_and_needs_a_new_attestation(sqlite_server, machine):
    server = sqlite_server
    live = controlled(server, round_file(), monitor_key=machine.key)
    ok(file_with(live.auctioneer, machine.commit(live.public)))
    pass_deadline(server)
    ok(live.auctioneer.act("determine"))
    ok(live.auctioneer.act("start-allocation"))

    def bid():
        pass_deadline(server)
        ok(live.auctioneer.act("issue-notice"))
        ok(seal(live.alder, "A1", "50.00"))
        ok(seal(live.birch, "B1", "50.00"))
        pass_deadline(server)
        return ok(live.auctioneer.get())

    assert (seen := bid())["stage"] == "lottery"
    assert seen["actions"] == ["cancel"]
    ok(file_with(live.auctioneer, machine.reveal(live.monitor)))
    first = ok(live.auctioneer.get("results"))
    assert first["lottery_decided"]
    ok(file_with(live.auctioneer, attestation := machine.attest(live.monitor)))
    finalise = awaiting(live.auctioneer.act("finalise"))
    agree(live, "rerun")
    assert bid()["control"]["awaits_attestation"]
    assert ok(live.auctioneer.get("results"))["awards"] == first["awards"]
    refused(live.second.post(finalise), 404, "no_such_approval")
    refused(file_with(live.auctioneer, attestation), 409, "stale_attestation")
