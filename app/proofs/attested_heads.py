"""Checks what the rules cannot: that each attestation names an entry of this log, with its result in it."""

from collections.abc import Collection

from app.proofs.findings import Broken, Check
from app.store.entries import LogEntry
from clock.auction import Auction
from clock.control import AttestationFiled
from clock.control_decisions import UnderControl, final_results
from clock.monitor_documents import attested


class AttestedHeads:
    def __init__(self) -> None:
        self._since_the_result: set[str] = set()
        self._access_heads: list[tuple[str, int]] = []

    def take(self, entry: LogEntry, auction: Auction) -> None:
        if isinstance(event := entry.event, AttestationFiled):
            if event.document.head not in self._since_the_result:
                raise Broken(
                    "two_person_control", "It attests another log than this.", entry.sequence, entry.type
                )
            if event.document.access_head:
                self._access_heads.append((event.document.access_head, entry.sequence))
        if auction.control and isinstance(event, auction.life_cycle.results):
            self._since_the_result = {entry.hash}
        elif self._since_the_result:
            self._since_the_result.add(entry.hash)

    def finish(self, link_hashes: Collection[str]) -> None:
        for head, sequence in self._access_heads:
            if head not in link_hashes:
                detail = "The record of access has been rewritten since the monitor attested it."
                raise Broken("two_person_control", detail, sequence, "attestation_filed")


def control_check(controlled: UnderControl) -> Check:
    control, said = controlled.control, "Two named auctioneers agreed to each action that needs it."
    if control.attestation:
        said += f" The monitor attested the result, with the key {control.terms.monitor_key}."
        standing = attested(final_results(controlled.life_cycle, controlled.state))
        if standing["results_sha256"] != control.attestation.results_sha256:
            said += " An appeal has changed the result since, and that is not attested."
    elif control.waiver:
        said += " They went on without the monitor's attestation."
    return Check("two_person_control", "passed", said)
