"""Checks an audit bundle in one pass, with no server."""

from collections.abc import Callable, Iterable, Iterator

from app.proofs.access_record import AccessRecord
from app.proofs.attested_heads import AttestedHeads, control_check
from app.proofs.bid_statements import StandingBids
from app.proofs.bundle_reader import BundleReader
from app.proofs.commitments import commitment_of, occasion_of, stated
from app.proofs.findings import Broken, Check, CheckName, Failure, Verification
from app.proofs.held import Held, signature_fault
from app.proofs.receipts import Receipts, receipt_of
from app.proofs.replay import Replay
from app.proofs.signed_results import results_statement
from app.store.entries import THE_CLOCK, LogEntry
from clearing.documents import Document, write
from clearing.signed import is_signed, without
from clock.auction import Auction, LifeCycles
from clock.events import Committed
from clock.stored_events import is_receipted

Observer = Callable[[LogEntry, Auction], None]

_NO_KEY = (
    "No trusted public key was given, so nothing shows that the operator signed this bundle. Anyone could"
    " have written the whole log and signed it with a key of their own."
)
_NO_RECEIPTS = "No receipt was given, so a bid that was acknowledged and then left out would not show."
_NO_COMMITMENTS = (
    "No earlier commitment was given, so the operator could have rewritten the log from its start."
)


def verify(
    life_cycles: LifeCycles,
    lines: Iterable[str],
    held: Held | None = None,
    observe: Observer | None = None,
    access: AccessRecord | None = None,
) -> Verification:
    """`observe` is shown each entry that passes, with the auction as it leaves it. `access` is filled in."""
    audit, failure = (
        _Audit(
            BundleReader(life_cycles.events, lines),
            Replay(life_cycles),
            held or Held(),
            access or AccessRecord(),
        ),
        None,
    )
    try:
        audit.run(observe)
    except Broken as broken:
        failure = broken.failure
    state = audit.replay.auction.state if audit.replay.auction else None
    return Verification(
        ok=failure is None,
        auction=audit.reader.auction_id,
        type=state.type if state else None,
        status=state.status if state else None,
        final=bool(state and state.is_final),
        entries=audit.entries,
        public_keys=tuple(sorted(audit.keys)),
        failure=failure,
        checks=tuple(_stopped(check, failure) if failure else check for check in audit.checks()),
        rules=audit.replay.rules_found(),
        result=None if failure else _headline(getattr(state, "result", None)),
    )


def _headline(result: object) -> Document | None:
    if not hasattr(result, "awards"):
        return None
    written = write(result)
    figures = {
        key: written[key] for key in ("cleared", "round", "price", "mw", "annual_cost") if key in written
    }
    return figures | {"awards": len(written["awards"])}


def _stopped(check: Check, failure: Failure) -> Check:
    if check.name == failure.check:
        return Check(check.name, "failed", failure.detail)
    return Check(check.name, "not_established", "Checking stopped at the failure.")


class _Audit:
    def __init__(self, reader: BundleReader, replay: Replay, held: Held, access: AccessRecord) -> None:
        self._access, self._attested = access, AttestedHeads()
        self.reader, self.replay = reader, replay
        self.entries = 0
        self.keys: set[str] = set()
        self._held, self._receipts = held, Receipts()
        self._commitments: list[Document] = []
        self._owed: Document | None = None
        self._sought: dict[str, list[Document]] = {}
        self._published: dict[str, list[Document]] = {}
        self._statements = [each for each in held.receipts if each.get("kind") == "bid_statement"]
        self._standing = [
            StandingBids(company) for company in {str(each.get("company")) for each in self._statements}
        ]

    def run(self, observe: Observer | None) -> None:
        for statement in self._statements:
            self._check_held(statement, "bid_statement", "receipts")
        for receipt in (each for each in self._held.receipts if each.get("kind") != "bid_statement"):
            self._check_held(receipt, "receipt", "receipts")
            self._sought.setdefault(str(receipt.get("receipt_id")), []).append(receipt)
        for published in self._held.results:
            self._check_held(published, "signed_results", "published_results")
            self._published.setdefault(str(published.get("head")), []).append(published)
        for entry in self.reader.entries():
            auction = self._take(entry)
            self.entries = entry.sequence
            if observe:
                observe(entry, auction)
        self.replay.finish(self.entries)
        if self._owed:
            raise Broken("commitments", "The log ends without a commitment that was due.", self.entries + 1)
        self._check_key(self.reader.seal["public_key"], None)
        if last := self.replay.auction:
            self._access.finish(self.reader.seal.get("access"), last.state.created.id, last.state.companies)
            self._attested.finish(self._access.link_hashes)
        for statement in self._statements:
            raise Broken(
                "receipts", f"The log does not give the statement of bids for {statement.get('occasion')}."
            )
        for receipt_id, (receipt, *_) in self._sought.items():
            detail = f"The log has no entry for receipt {receipt_id}, given at {receipt.get('received_at')}."
            raise Broken("receipts", detail)
        for published, *_ in self._published.values():
            detail = f"The log lacks the entry for which results were signed, of {published.get('at')}."
            raise Broken("published_results", f"{detail} They are of another log, or the bundle is older.")
        for commitment in self._held.commitments:
            self._check_held(commitment, "commitment", "earlier_commitments")
            if commitment not in self._commitments:
                detail = f"The log lacks the commitment that was made at {commitment.get('at')}."
                raise Broken(
                    "earlier_commitments", f"{detail} It has been rewritten, or the bundle is older."
                )

    def _check_held(self, document: Document, kind: str, check: CheckName) -> None:
        if fault := signature_fault(document, kind, self._held.keys):
            raise Broken(check, fault)

    def _take(self, entry: LogEntry) -> Auction:
        if self._owed or isinstance(entry.event, Committed):
            self._check_commitment(entry)
        auction = self.replay.take(entry)
        self._receipts.add(entry)
        self._access.take(entry, is_mock=auction.state.created.mock)
        self._attested.take(entry, auction)
        for standing in self._standing:
            if due := standing.take(entry, auction.life_cycle.voids_bids):
                self._statements = [
                    each for each in self._statements if without(each, "public_key", "signature") != due
                ]
        for receipt in self._sought.pop(entry.hash, ()):
            if not is_receipted(entry.event) or without(receipt, "public_key", "signature") != receipt_of(
                entry
            ):
                raise Broken(
                    "receipts",
                    "It differs from the receipt that was given for it.",
                    entry.sequence,
                    entry.type,
                )
        for published in self._published.pop(entry.hash, ()):
            if without(published, "public_key", "signature") != results_statement(entry, auction):
                detail = "The results that were signed for it are not those that the log gives."
                raise Broken("published_results", detail, entry.sequence, entry.type)
        self._owed = stated(entry, auction, lambda: self._receipts) if occasion_of(entry, auction) else None
        return auction

    def _check_commitment(self, entry: LogEntry) -> None:
        def broken(check: CheckName, detail: str) -> Broken:
            return Broken(check, detail, entry.sequence, entry.type)

        if not (self._owed and isinstance(entry.event, Committed) and entry.origin == THE_CLOCK):
            raise broken(
                "commitments", "A commitment was due here." if self._owed else "No commitment was due here."
            )
        if not is_signed(commitment := commitment_of(entry)):
            raise broken("signatures", "The commitment does not match its signature.")
        self._check_key(entry.event.public_key, entry)
        if commitment["lottery_seed_sha256"] != self._owed["lottery_seed_sha256"]:
            raise broken("lottery", "The lottery seed in the log is not the one whose hash was published.")
        for key, value in self._owed.items():
            if commitment[key] != value:
                raise broken("commitments", f"Its {key} is not that of the log before it.")
        self._commitments.append(commitment)

    def _check_key(self, public_key: str, entry: LogEntry | None) -> None:
        self.keys.add(public_key)
        if self._held.keys and public_key not in self._held.keys:
            detail = f"{'It' if entry else 'The seal'} is signed by {public_key}, which is not a trusted key."
            raise Broken("trusted_key", detail, *((entry.sequence, entry.type) if entry else ()))

    def checks(self) -> Iterator[Check]:
        held, state = self._held, self.replay.auction.state if self.replay.auction else None
        receipted = sum(map(len, self._receipts.sequences.values()))
        yield Check("chain", "passed", f"{self.entries:,} entries are whole and in order, up to the seal.")
        yield Check("signatures", "passed", "The seal and every commitment match their signatures.")
        yield Check(
            "commitments", "passed", f"{len(self._commitments):,} were due, and each matches the log."
        )
        yield Check("lottery", "passed", "The seed matches the hash that was published at the creation.")
        yield Check("conduct", "passed", "Every opening, close, action and call was allowed, at its time.")
        yield Check(
            "bids", "passed", f"All {receipted:,} accepted requests were in time and within the rules."
        )
        yield Check("announcements", "passed", "Each was recomputed from the bids.")
        if self.replay.auction and self.replay.auction.life_cycle.never_ends:
            yield Check("result", "passed", "Every entry and statement was recomputed from its command.")
        else:
            result = getattr(state, "result", None)
            yield _outcome("result", result, "It was recomputed from the log.", "The log holds no result.")
        yield _outcome("trusted_key", held.keys, "Every signature is by a key that you trust.", _NO_KEY)
        found = f"All {len(held.receipts):,} that you gave are in the log as they were signed."
        yield _outcome("receipts", held.receipts, found, _NO_RECEIPTS)
        found = f"All {len(held.commitments):,} that you gave are in the log."
        yield _outcome("earlier_commitments", held.commitments, found, _NO_COMMITMENTS)
        if access := self._access.check(held.keys):
            yield access
        if controlled := self.replay.auction and self.replay.auction.under_control:
            yield control_check(controlled)
        if held.results:
            yield Check(
                "published_results", "passed", f"All {len(held.results):,} that you gave match the log."
            )


def _outcome(name: CheckName, subject: object, passed: str, absent: str) -> Check:
    return Check(name, "passed", passed) if subject else Check(name, "not_established", absent)
