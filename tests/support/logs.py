"""Logs and bundles made with no server, as an honest operator would make them or as a dishonest one would."""

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from app.auction_types import LIFE_CYCLES
from app.live.pending_entries import PendingEntries
from app.proofs import bundle
from app.proofs.commitments import commitment_of
from app.proofs.receipts import receipt_of
from app.proofs.signatures import Signer
from app.store.entries import THE_CLOCK, Actor, Origin
from clearing.signed import canonical
from clock.events import Outage, Tick
from clock.stored_events import is_receipted

OPERATOR = Signer(Ed25519PrivateKey.from_private_bytes(b"o" * 32))
STRANGER = Signer(Ed25519PrivateKey.from_private_bytes(b"s" * 32))
AUCTIONEER = Origin(Actor("auctioneer", "Auctioneer", "auctioneer"), "api")


def bidder(company):
    return Origin(Actor(company, f"{company} token", "bidder", company), "api")


def origin_of(command, events):
    if isinstance(command, Tick | Outage):
        return THE_CLOCK
    return bidder(events[0].company) if events and is_receipted(events[0]) else AUCTIONEER


def bundle_lines(entries, signer):
    last = entries[-1]
    seal = signer.sign(
        bundle.seal_statement(last.auction, last.sequence, last.hash, last.received_at.isoformat())
    )
    return [canonical(bundle.heading(last.auction)), *(entry.record for entry in entries), canonical(seal)]


class Log:
    def __init__(self, steps, signer=OPERATOR):
        """Each step is (events, origin, time), and is chained and signed whatever it says."""
        self.signer, self.auction_id = signer, steps[0][0][0].id
        pending = PendingEntries(LIFE_CYCLES, signer, self.auction_id)
        for step in steps:
            pending.add(*step)
        self.entries = pending.entries

    def lines(self):
        return bundle_lines(self.entries, self.signer)

    def receipts(self):
        return [self.signer.sign(receipt_of(e)) for e in self.entries if is_receipted(e.event)]

    def commitments(self):
        return [commitment_of(entry) for entry in self.entries if entry.type == "log_committed"]

    def first(self, kind):
        return next(entry.sequence for entry in self.entries if entry.type == kind)
