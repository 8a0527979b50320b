"""A small auction under two-person control, with a tie and a record of access. Every run is alike."""

import random
from unittest.mock import patch

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from app.accounts.access_chain import SERVICE, link_statement
from app.auction_types import LIFE_CYCLES
from app.proofs import bundle, monitor_signing
from app.proofs.access_extract import topics_of
from app.proofs.held import Held
from app.proofs.signatures import Signer
from app.store.entries import NO_HASH, THE_CLOCK, Actor, Origin
from clearing.documents import read
from clearing.signed import canonical, sha256
from clock import control
from clock.monitor_documents import BY_KIND
from tests.support.files import PARAMETERS, capacity_file
from tests.support.logs import OPERATOR, Log
from tests.support.play import Play

MONITOR = Signer(Ed25519PrivateKey.from_private_bytes(b"m" * 32))
SEED = sha256("The seed of the test vectors")
FIRST, SECOND = (
    Actor(f"token:{name}", f"The {name} auctioneer", "auctioneer") for name in ("first", "second")
)
# Its name tries every rule of the encoding.
BIRCH = Actor("token:birch", 'Birch’s "£" desk \\ \U0001f333', "bidder", "Birch")
STRANGER = Actor("token:elm", "Elm's desk", "bidder", "Elm")


def _credential(actor):
    return actor.id.removeprefix("token:")


class ControlledLog:
    """Birch's two CMUs tie at £26.00."""

    def __init__(self):
        file = capacity_file(parameters=PARAMETERS | {"decrement": "25"})
        self._play = play = Play(file, seed=SEED)
        self._began = play.now
        named = tuple(control.Named(each.id, each.name) for each in (FIRST, SECOND))
        play.do(control.EstablishControl(named, (), MONITOR.public_key))
        self.lottery_commitment = self._file(
            monitor_signing.lottery_commitment(MONITOR, self.log().commitments()[0])
        )
        play.step()
        play.bid("B1", "61.37")
        play.wait(seconds=30)
        play.change(*({"cmu_id": each, "exit_price": "26"} for each in ("B1", "B2")))
        play.play_out()
        self.lottery_reveal = self._file(monitor_signing.lottery_reveal(MONITOR, self._verified()))
        play.act("release-provisional")
        self.attestation = self._file(monitor_signing.attestation(MONITOR, self._verified()))
        play.do(control.RequestApproval("approval", FIRST.id, "finalise", {"reason": "Attested"}))
        play.do(control.Approve("approval", SECOND.id))

    def _file(self, document):
        self._play.do(control.FileDocument(read(BY_KIND[document["kind"]], document)))
        return document

    def _verified(self):
        found = monitor_signing.verified(LIFE_CYCLES, self.lines(), Held())
        assert found.verification.ok, found.verification.failure
        return found

    def log(self):
        def with_credential(events, origin, at):
            if origin == THE_CLOCK:
                return events, origin, at
            approves = isinstance(events[0], control.ApprovalGiven)
            actor = BIRCH if origin.actor.company else SECOND if approves else FIRST
            return events, Origin(actor, "api", credential=_credential(actor)), at

        with patch("app.store.entries.os") as system:
            system.urandom = random.Random("salts").randbytes
            return Log([with_credential(*step) for step in self._play.steps])

    def _access(self):
        previous, access = NO_HASH, []
        topics = topics_of("t4", self._play.life.companies, ())
        for number, actor in enumerate((FIRST, SECOND, STRANGER, BIRCH), 1):
            issued = {"id": _credential(actor), "kind": "token", "holder": actor.id, "expires_at": None}
            entry = {
                "number": number,
                "at": self._began.isoformat(),
                "change": "credential_issued",
                "actor": SERVICE._asdict(),
                "before": None,
                "after": issued | {"name": actor.name, "role": actor.role, "company": actor.company},
                "salt": sha256(f"salt {number}")[:32],
            }
            link = OPERATOR.sign(link_statement(entry, previous))
            access.append({"link": link, "entry": None if topics.isdisjoint(link["concerns"]) else entry})
            previous = sha256(canonical(link))
        return access

    def lines(self):
        *entries, last = self.log().entries
        seal = bundle.seal_statement("t4", last.sequence, last.hash, last.received_at.isoformat())
        return [
            canonical(bundle.heading("t4")),
            *(each.record for each in (*entries, last)),
            canonical(OPERATOR.sign(seal | {"access": self._access()})),
        ]
