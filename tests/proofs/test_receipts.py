import hashlib
import json

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from app.auction_types import LIFE_CYCLES
from app.proofs.held import Held, proof_fault
from app.proofs.receipts import PATH_LENGTH
from app.proofs.verify import verify
from tests.support.commands import clockfall
from tests.support.server import eventually, ok, refused


def finish(server, auctioneer):
    server.play_out()
    ok(auctioneer.act("release-provisional"))
    ok(auctioneer.act("finalise"))


@pytest.fixture
def ended(sqlite_server):
    auctioneer, alder = sqlite_server.create(), sqlite_server.user("bidder", "Alder")
    birch = sqlite_server.user("bidder", "Birch")
    sqlite_server.open_round()
    receipts = [ok(alder.bid("A1", "30"))]
    for price in ("74", "73", "72"):
        ok(birch.bid("B1", price))
    receipts.append(ok(alder.bid("A1", "61.50")))
    refused(alder.get("proofs"), 409, "no_results")
    finish(sqlite_server, auctioneer)
    return sqlite_server, alder, birch, receipts


def test_a_proof_checks_by_the_specification_alone(ended):
    """This uses none of the product's code, only what docs/proof-formats.md says."""
    server, alder, _, receipts = ended
    [key] = ok(server.public.get("/keys"))["keys"]

    def encoded(document, *left_out):
        kept = {name: value for name, value in document.items() if name not in left_out}
        return json.dumps(kept, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()

    proof = ok(alder.get(f"receipts/{receipts[1]['receipt_id']}/proof"))
    assert proof["receipt"] == receipts[1]
    assert proof["commitment"] == ok(server.public.get("commitments"))["commitments"][-1]
    for signed in (proof["receipt"], proof["commitment"]):
        public_key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(key["public_key"]))
        public_key.verify(bytes.fromhex(signed["signature"]), encoded(signed, "signature"))
    node = hashlib.sha256(b"\0" + encoded(proof["receipt"], "signature", "public_key")).digest()
    for sibling in proof["path"]:
        node = hashlib.sha256(b"\1" + b"".join(sorted([node, bytes.fromhex(sibling)]))).digest()
    assert node.hex() == proof["commitment"]["receipts_root"]


def test_a_proof_tells_neither_the_length_of_the_log_nor_a_place_in_it(ended):
    _, alder, birch, _ = ended
    first, second = (proof["path"] for proof in ok(alder.get("proofs"))["proofs"])
    rivals = [proof["path"] for proof in ok(birch.get("proofs"))["proofs"]]
    # No branch is seen to be empty, and the three rival bids between Alder's two leave no trace.
    assert {len(set(path)) for path in (first, second, *rivals)} == {PATH_LENGTH}
    assert first[1:] == second[1:]


def test_a_proof_fails_for_another_bid_or_path(ended):
    _, alder, birch, _ = ended
    mine, theirs = ok(alder.get("proofs"))["proofs"][0], ok(birch.get("proofs"))["proofs"][0]
    assert proof_fault(mine, Held()) is None
    for change in ({"path": theirs["path"]}, {"path": mine["path"][1:]}, {"receipt": theirs["receipt"]}):
        assert "path" in proof_fault(mine | change, Held())
    assert "signature" in proof_fault(mine | {"receipt": mine["receipt"] | {"round": 2}}, Held())
    assert "trusted" in proof_fault(mine, Held(frozenset({"0" * 64})))
    assert "among those" in proof_fault(mine, Held(commitments=[{}]))


def test_receipts_are_for_their_own_company(ended):
    server, alder, birch, receipts = ended
    assert ok(alder.get("receipts")) == {"receipts": receipts, "count": 2}
    for receipt_id in (receipts[0]["receipt_id"], "zz", "00"):
        refused(birch.get(f"receipts/{receipt_id}"), 404, "no_such_receipt")
    for user, status in ((alder, 403), (server.user("auctioneer"), 403), (server.public, 401)):
        assert user.get("audit").status_code == status


def test_the_commands_check_a_bundle_and_a_proof_offline(ended, tmp_path):
    server, alder, _, _ = ended
    bundle = server.user("monitor").get("audit").text
    for name, text in {
        "keys": server.public.get("/keys").text,
        "kept": server.public.get("commitments").text,
        "proofs": alder.get("proofs").text,
        "changed": bundle.replace('"61.50"', '"61.40"'),
        "short": bundle[: bundle.rindex("\n", 0, -1)],
    }.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "bundle").write_bytes(bundle.replace("\n", "\r\n").encode("utf-16"))
    held = ("--key", tmp_path / "keys", "--commitment", tmp_path / "kept")
    found = json.loads(
        clockfall("verify", tmp_path / "bundle", "--json", "--receipt", tmp_path / "proofs", *held).out
    )
    assert {check["outcome"] for check in found["checks"]} == {"passed"}
    assert "No trusted public key" in clockfall("verify", tmp_path / "bundle").out
    assert "(bids_accepted)" in clockfall("verify", tmp_path / "changed", status=1).out
    assert "cut short" in clockfall("verify", tmp_path / "short", status=1).out
    assert "not an audit bundle" in clockfall("verify", tmp_path / "keys", status=2).err
    assert clockfall("check-receipt", tmp_path / "proofs", *held).out.count("in the final log") == 2
    assert (
        "not a trusted key"
        in clockfall("check-receipt", tmp_path / "proofs", "--key", "0" * 64, status=1).out
    )


def test_a_rotation_spoils_no_receipt_and_the_bundle_holds_no_secret(server):
    auctioneer, alder = server.create(), server.user("bidder", "Alder")
    server.open_round()
    old, codes = ok(alder.bid("A1", "61")), ok(alder.get("verification-codes"))["codes"]
    ok(auctioneer.post("telephone-calls", {"company": "Alder", "code": codes[0]}))
    keys = clockfall("key", "--rotate", store=server.settings).out.split()
    eventually(lambda: server.service.key.signer.public_key == keys[1])
    new = ok(alder.bid("A3", "71"))
    assert [old["public_key"], new["public_key"]] == keys
    assert [key["public_key"] for key in ok(server.public.get("/keys"))["keys"]] == keys
    finish(server, auctioneer)
    bundle = server.user("monitor").get("audit").text
    assert verify(LIFE_CYCLES, bundle.split("\n"), Held(frozenset(keys), [old, new])).ok
    assert not verify(LIFE_CYCLES, bundle.split("\n"), Held(frozenset(keys[1:]))).ok
    assert [secret for secret in (*codes, alder.token, auctioneer.token) if secret in bundle] == []
    assert (server.settings.data_dir / "signing-key.pem").stat().st_mode & 0o077 == 0
