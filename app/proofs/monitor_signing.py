"""What the monitor signs with their own key, on their own machine."""

import hmac
from collections.abc import Iterable
from typing import NamedTuple

from app.proofs.access_record import AccessRecord
from app.proofs.findings import Verification
from app.proofs.held import Held
from app.proofs.signatures import Signer
from app.proofs.verify import verify
from app.store.entries import LogEntry
from clearing.documents import Document
from clearing.lottery import seed_sha256
from clearing.refusal import Refusal
from clearing.signed import canonical
from clock.auction import Auction, LifeCycles
from clock.control_decisions import UnderControl, final_results, not_controlled
from clock.monitor_documents import attested


class Verified(NamedTuple):
    verification: Verification
    # None if not even the first entry passes.
    auction: Auction | None
    head: str
    access_head: str | None


def verified(life_cycles: LifeCycles, lines: Iterable[str], held: Held) -> Verified:
    last: tuple[Auction | None, str] = None, ""
    access = AccessRecord()

    def keep(entry: LogEntry, auction: Auction) -> None:
        nonlocal last
        last = auction, entry.hash

    verification = verify(life_cycles, lines, held, keep, access)
    return Verified(verification, *last, access.link_hashes[-1] if access.link_hashes else None)


def _about(auction_id: str, server_seed_sha256: str) -> Document:
    return {"version": 1, "auction": auction_id, "lottery_seed_sha256": server_seed_sha256}


def _secret(signer: Signer, about: Document) -> str:
    """It comes from the key, so there is nothing more to keep, and it is another for every auction."""
    return hmac.digest(signer.private_hex, f"lottery {canonical(about)}".encode(), "sha256").hex()


def lottery_commitment(signer: Signer, servers_commitment: Document) -> Document:
    about = _about(servers_commitment["auction"], servers_commitment["lottery_seed_sha256"])
    secret_sha256 = seed_sha256(_secret(signer, about))
    return signer.sign({"kind": "lottery_commitment", **about, "secret_sha256": secret_sha256})


def _own_auction(signer: Signer, found: Verified) -> tuple[UnderControl, Document]:
    if found.auction is None or (controlled := found.auction.under_control) is None:
        raise not_controlled()
    if controlled.control.terms.monitor_key != signer.public_key:
        raise Refusal("not_the_monitors", f"This auction does not name your key, {signer.public_key}.")
    created = controlled.state.created
    return controlled, _about(created.id, seed_sha256(created.lottery_seed))


def lottery_reveal(signer: Signer, found: Verified) -> Document:
    controlled, about = _own_auction(signer, found)
    if not controlled.state.lottery.is_awaited:
        raise Refusal("not_awaited", "No result in this bundle waits for the lottery, so keep your secret.")
    return signer.sign({"kind": "lottery_reveal", **about, "secret": _secret(signer, about)})


def attestation(signer: Signer, found: Verified) -> Document:
    controlled, about = _own_auction(signer, found)
    said = attested(final_results(controlled.life_cycle, controlled.state))
    heads = {"head": found.head, "access_head": found.access_head}
    return signer.sign({"kind": "attestation", **about, **heads, **said})
