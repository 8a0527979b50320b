"""Which receipts have been overtaken by later ones. A receipt alone never shows that its bid still stands."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from clearing.documents import Document, record

# By a receipt's type, its list of bids and the key that names each one's subject.
SUBJECTS = {"bids_accepted": ("bids", "cmu_id"), "sealed_bids_accepted": ("applications", "application_id")}
_Subject = tuple[str, str, str]


@record
class Replacement:
    """A later receipt, and the CMUs or applications for which it stands in place of the earlier."""

    receipt_id: str
    subjects: tuple[str, ...]


def _revisions(receipt: Document) -> Iterator[tuple[_Subject, int]]:
    listed, key = SUBJECTS.get(str(receipt.get("type")), ("", ""))
    for bid in bids if isinstance(bids := receipt.get(listed), list) else ():
        if isinstance(bid, dict) and isinstance(bid.get("revision"), int):
            yield (
                (str(receipt.get("auction")), str(receipt.get("company")), str(bid.get(key))),
                bid["revision"],
            )


class Replacements:
    def __init__(self, receipts: Iterable[Document]) -> None:
        """Their signatures must have been checked."""
        self._latest: dict[_Subject, tuple[int, str]] = {}
        for receipt in receipts:
            for subject, revision in _revisions(receipt):
                found = revision, str(receipt.get("receipt_id"))
                self._latest[subject] = max(found, self._latest.get(subject, found))

    def of(self, receipt: Document) -> tuple[Replacement, ...]:
        by_receipt: defaultdict[str, list[str]] = defaultdict(list)
        for subject, revision in _revisions(receipt):
            latest, receipt_id = self._latest.get(subject, (revision, ""))
            if latest > revision:
                by_receipt[receipt_id].append(subject[2])
        return tuple(Replacement(receipt_id, tuple(subjects)) for receipt_id, subjects in by_receipt.items())
