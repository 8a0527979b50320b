"""A second verifier, written from docs/proof-formats.md. It uses none of Clockfall's code."""

import hashlib
import hmac
import json
from collections import defaultdict
from datetime import datetime, timedelta

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from tests.support.eventful import capacity_play, cfd_play
from tests.support.logs import Log
from tests.support.server import ok
from tests.support.vectors import DOCUMENTS, MONITOR_KEY, VECTORS

RECEIPTED = {
    *("bids_accepted", "sealed_bids_accepted", "applications_submitted", "application_withdrawn"),
    *("determination_disputed", "target_dates_varied"),
}
OCCASIONS = {
    "capacity_auction_created": "created",
    "cfd_round_created": "created",
    "round_closed": "round {round} closed",
    "cfd_window_closed": "{window} closed",
    "results_finalised": "final results",
}


def encoded(value):
    return json.dumps(value, ensure_ascii=False, sort_keys=True, separators=(",", ":")).encode()


def digest(data):
    return hashlib.sha256(data).digest()


def check_signature(document):
    signed = {key: value for key, value in document.items() if key != "signature"}
    key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(document["public_key"]))
    key.verify(bytes.fromhex(document["signature"]), encoded(signed))


def tree_root(nodes, levels, secret, name):
    for level in range(levels):
        pairs = {
            parent: [
                nodes.get(slot) or hmac.digest(secret, f"empty {level} {slot} {name}".encode(), "sha256")
                for slot in (2 * parent, 2 * parent + 1)
            ]
            for parent in {slot // 2 for slot in nodes} or {0}
        }
        nodes = {parent: digest(b"\x01" + min(pair) + max(pair)) for parent, pair in pairs.items()}
    return nodes[0]


def receipts_root(leaves, secret):
    roots = {}
    for company in sorted(leaves):
        slot = int(hmac.digest(secret, f"slot {company}".encode(), "sha256").hex(), 16) % 2**20
        while slot in roots:
            slot = (slot + 1) % 2**20
        roots[slot] = tree_root(dict(enumerate(leaves[company])), 28, secret, company)
    return tree_root(roots, 20, secret, "").hex()


@pytest.mark.parametrize(("make", "actions"), [(capacity_play, ["release-provisional"]), (cfd_play, [])])
def test_the_formats_are_as_the_docs_give_them(make, actions):
    play = make()
    for action in (*actions, "finalise"):
        play.act(action)
    log = Log(play.steps)
    heading, *entries, seal = map(json.loads, log.lines())
    assert heading == {"type": "audit_bundle", "version": 1, "auction": log.auction_id}
    head, leaves, receipts, roots = "0" * 64, defaultdict(list), iter(log.receipts()), []
    for sequence, entry in enumerate(entries, 1):
        data, common = entry["data"], {"version": 1, "auction": entry["auction"]}
        assert (entry["sequence"], entry["previous"]) == (sequence, head)
        if entry["type"] == "log_committed":
            check_signature({"kind": "commitment", **common, "at": entry["received_at"], **data})
            seed_sha256 = digest(entries[0]["data"]["lottery_seed"].encode()).hex()
            assert (data["head"], data["lottery_seed_sha256"]) == (head, seed_sha256)
            before = entries[sequence - 2]
            assert data["occasion"] == OCCASIONS[before["type"]].format(**before["data"])
            roots.append(data["receipts_root"])
        head = digest(encoded(entry)).hex()
        if entry["type"] in RECEIPTED:
            receipt = {"kind": "receipt", **common, "receipt_id": head, "by": entry["actor"]["name"], **data}
            receipt |= {key: entry[key] for key in ("type", "received_at", "channel", "call_id")}
            given = next(receipts)
            check_signature(receipt | {key: given[key] for key in ("public_key", "signature")})
            leaves[data["company"]].append(digest(b"\x00" + encoded(receipt)))
    check_signature(seal)
    assert (seal["entries"], seal["head"]) == (len(entries), head)
    assert roots == [*[None] * (len(roots) - 1), receipts_root(leaves, entries[0]["salt"].encode())]


def hash_of(value):
    return digest(value.encode() if isinstance(value, str) else encoded(value)).hex()


def topics(entry):
    names = set()
    for side in filter(None, (entry["before"], entry["after"])):
        companies = [side["name"], *side["companies"]] if "companies" in side else [side.get("company")]
        names |= {f"company {each}" for each in companies if each}
        names |= {f"auction {each}" for each in side.get("auctions", ())}
    return sorted(map(hash_of, names or {"staff"}))


def shown_entries(access, bearing):
    previous = "0" * 64
    for number, each in enumerate(access, 1):
        link, entry = each["link"], each["entry"]
        check_signature(link)
        assert (link["kind"], link["number"], link["previous"]) == ("access_link", number, previous)
        assert (entry is None) == set(map(hash_of, bearing)).isdisjoint(link["concerns"])
        previous = hash_of(link)
        if entry:
            assert (link["entry_sha256"], link["concerns"]) == (hash_of(entry), topics(entry))
            yield entry


def test_the_record_of_access_is_as_the_docs_give_it(sqlite_server):
    server = sqlite_server
    auctioneer, alder, monitor = server.create(), server.user("bidder", "Alder"), server.user("monitor")
    server.user("bidder", "Elm")
    ok(auctioneer.request("PUT", "/groups", {"name": "Wood", "companies": ["Birch"]}))
    server.open_round()
    receipt = ok(alder.bid("A1", "52.10"))
    ok(monitor.get("units"))
    _, *entries, seal = map(json.loads, monitor.get("audit").text.splitlines())
    check_signature(seal)
    bearing = ["staff", "auction t4", *(f"company {name}" for name in ("Alder", "Birch", "Cedar", "Wood"))]
    shown = list(shown_entries(seal["access"], bearing))
    assert len(seal["access"]) - len(shown) == 1, "Elm's token is withheld"
    assert {each["change"] for each in shown} == {"credential_issued", "group_changed", "bids_read"}
    issued = {each["after"]["id"]: each for each in shown if each["change"] == "credential_issued"}
    requests = [each for each in entries if each["actor"]["role"] != "system"]
    assert hash_of(requests[-1]) == receipt["receipt_id"]
    for entry in requests:
        actor, given = entry["actor"], issued[entry["credential"]]
        held = [given["after"][key] for key in ("holder", "role", "company")]
        assert held == [actor[key] for key in ("id", "role", "company")]
        since = datetime.fromisoformat(given["at"]) - timedelta(minutes=1)
        assert since <= datetime.fromisoformat(entry["received_at"])


def test_the_monitors_documents_and_a_statement_of_bids_are_as_the_docs_give_them():
    _, *entries, seal = map(json.loads, VECTORS["bundle"])
    data = {entry["type"]: entry["data"] for entry in entries}
    seed, results = entries[0]["data"]["lottery_seed"], DOCUMENTS["results"]["results"]
    filed = [
        data[kind]["document"] for kind in ("lottery_committed", "lottery_revealed", "attestation_filed")
    ]
    for document in filed:
        check_signature(document)
        assert (document["public_key"], document["lottery_seed_sha256"]) == (MONITOR_KEY, hash_of(seed))
    commitment, reveal, attestation = filed
    assert commitment["secret_sha256"] == hash_of(reveal["secret"])
    joint = hmac.digest(seed.encode(), f"joint {reveal['secret']}".encode(), "sha256").hex()
    ranked = data["auction_ended"]["result"]["calculation"]["ranked_bids"]
    numbers = {key: hmac.digest(joint.encode(), key.encode(), "sha256").hex() for key in ("B1", "B2")}
    assert {each["cmu_id"]: each["lottery"] for each in ranked} == numbers
    assert attestation["results_sha256"] == hash_of(results)
    assert attestation["result"] == {key: value for key, value in results.items() if key != "awards"}
    assert attestation["head"] in map(hash_of, entries)
    assert attestation["access_head"] == hash_of(seal["access"][-1]["link"])

    stood = {
        bid["cmu_id"]: bid | {"receipt_id": hash_of(entry)}
        for entry in entries
        if entry["type"] == "bids_accepted"
        for bid in entry["data"]["bids"]
    }
    check_signature(DOCUMENTS["statement"])
    assert DOCUMENTS["statement"]["bids"] == [stood[key] for key in sorted(stood)]
