"""What an import says about itself: the rows that it left out, and what it would change."""

from collections.abc import Sequence

from app.sheets.grid import shown, tidy
from app.sheets.sheet import Column
from app.sheets.table import Row
from clearing.company_names import Identifiers
from clearing.documents import record
from clearing.refusal import Refusal, quoted

_MOST_NAMES_LISTED = 50


@record
class LeftOut:
    reason: str
    count: int
    rows: tuple[int, ...]


@record
class Difference:
    """One line of a preview, in words."""

    row: int
    subject: str
    what: str
    before: str
    after: str


class NotPicked(Refusal):
    """The file holds several auctions or rounds, and these are their names."""

    def __init__(self, code: str, detail: str, choices: Sequence[str]) -> None:
        super().__init__(code, detail)
        self.choices = choices


class Omissions:
    def __init__(self) -> None:
        self._rows: dict[str, list[int]] = {}

    def add(self, row: Row, reason: str) -> None:
        row.excuse()
        self._rows.setdefault(reason, []).append(row.number)

    def listed(self) -> tuple[LeftOut, ...]:
        return tuple(LeftOut(reason, len(rows), tuple(rows)) for reason, rows in self._rows.items())

    def pick(self, rows: Sequence[Row], column: Column, part: str | None, thing: str) -> list[Row]:
        """The rows of the one auction or round whose name holds `part`."""
        names = {row.text(column).casefold(): row.text(column) for row in rows if row[column]}
        wanted = shown(tidy(part or "")).casefold()
        if not names and not wanted:
            return list(rows)
        if not names:
            raise Refusal(
                "no_such_auction", f"No row has an {quoted(column.heading)}, so none can be picked."
            )
        found = [wanted] if wanted in names else [name for name in names if wanted in name]
        if len(found) != 1:
            choices = sorted(names[name][:200] for name in found or names)[:_MOST_NAMES_LISTED]
            cause = f"The file holds {len(names):,} {thing}{'s' * (len(names) > 1)}"
            if wanted:
                cause += f", and {len(found) or 'none'} of them match {quoted(part)}"
            detail = f"{cause}. Pick one by part of its name: {'; '.join(map(repr, choices))}."
            raise NotPicked("several_auctions" if found else "no_such_auction", detail, choices)
        picked = []
        for row in rows:
            if row.need(column) is None:
                continue
            if row.text(column).casefold() == found[0]:
                picked.append(row)
            else:
                self.add(row, f"in another {thing}")
        return picked


def id_advice(given: str, known: Identifiers) -> str:
    """For an ID that is not among those known."""
    return f"Write {quoted(near)} if that is meant." if (near := known.near(given)) else "Check the ID."
