"""A second verifier, written from docs/proofs.md. It uses none of Clockfall's code."""

import hashlib
import hmac
import json
from collections import defaultdict

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from tests.support.eventful import capacity_play, cfd_play
from tests.support.logs import Log

RECEIPTED = {
    *("bids_accepted", "sealed_bids_accepted", "applications_submitted", "application_withdrawn"),
    *("determination_disputed", "target_dates_varied"),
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
