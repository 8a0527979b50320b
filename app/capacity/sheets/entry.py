"""Correcting an auction's CMUs by sheet. A blank, a missing column and a missing row all change nothing."""

from collections.abc import Iterator
from dataclasses import replace

from app.capacity.sheets import cmu_columns as columns
from app.sheets.grid import tidy
from app.sheets.kinds import TEXT, YES_NO
from app.sheets.reader import read_table
from app.sheets.reports import Difference, id_advice
from app.sheets.shared_columns import CMU_ID
from app.sheets.sheet import Column, Sheet
from app.sheets.table import Row
from app.sheets.writer import Format, write_table
from clearing.capacity.offer import Cmu
from clearing.company_names import Identifiers, lookalike_ids, lookalikes
from clearing.documents import Document, record, write
from clearing.refusal import Refusal, quoted

_COMPANY, _CAPACITY = replace(columns.COMPANY, required=False), replace(columns.CAPACITY, required=False)
_NEEDED = (_COMPANY, _CAPACITY, columns.PRICE_MAKER)
_DETAILS = (
    *(*_NEEDED, columns.TERM, columns.PRE_MW, columns.PRE_MAKER),
    *(columns.TECHNOLOGY, columns.CATEGORY, columns.DSR_DE_RATED),
)
_REMOVE = Column("remove", "Remove", YES_NO)
# For the reader's information. They are not read back.
_STANDING = (
    Column("group", "Bidding group", TEXT),
    Column("review", "Review", TEXT),
    Column("query", "Query", TEXT),
)
_ENTRY = Sheet("entry", (CMU_ID, *_DETAILS, _REMOVE, *_STANDING), one_of=(*_DETAILS, _REMOVE))
_PRE = "pre_refurbishment"


@record
class EntryChanges:
    units: tuple[Cmu, ...]
    remove: tuple[str, ...]


@record
class EntryUpload:
    # None if the sheet changes nothing.
    request: EntryChanges | None
    differences: tuple[Difference, ...]
    notes: tuple[str, ...]
    # Of each new company or CMU whose name or ID is near another's. Ask before sending the request.
    queries: tuple[str, ...]


def _flat(unit: Document) -> Document:
    inner = {f"{_PRE}_{key}": value for key, value in (unit.get(_PRE) or {}).items()}
    return {key: value for key, value in unit.items() if key != _PRE} | inner


def _nested(flat: Document) -> Document:
    inner = {key.removeprefix(f"{_PRE}_"): value for key, value in flat.items() if key.startswith(_PRE)}
    outer = {key: value for key, value in flat.items() if not key.startswith(_PRE)}
    # A pre-refurbishment capacity of zero takes that state away.
    has_state = inner.get("mw") != "0.000" and any(inner.values())
    return outer | {_PRE: {"price_maker": False} | inner if has_state else None}


def entry_template(entry: Document, file_format: Format) -> bytes:
    """`entry` is the answer to GET /auctions/{id}/entry."""
    group_of = {company: group["name"] for group in entry["groups"] for company in group["companies"]}
    rows = (_flat(unit) | {"group": group_of.get(unit["company"])} for unit in entry["units"])
    return write_table(_ENTRY, rows, file_format)


def read_entry_changes(data: bytes, cmus: dict[str, Cmu]) -> EntryUpload:
    table = read_table(data, columns.REGISTER, _ENTRY, known_ids=cmus)
    if table.header.sheet is columns.REGISTER:
        detail = "This is a register. To correct an auction, download its own sheet of CMUs and edit that."
        raise Refusal("wrong_sheet", detail)
    units, remove, differences = [], [], []
    known = Identifiers(cmus)
    for row in table.rows:
        table.once(row, CMU_ID, cmu_id := row[CMU_ID])
        before = cmus.get(cmu_id)
        if row[_REMOVE]:
            if before:
                remove.append(cmu_id)
                differences.append(Difference(row.number, cmu_id, "CMU", "entered", "removed"))
            else:
                advice = id_advice(row.text(CMU_ID), known)
                row.refuse(CMU_ID, "unknown_cmu", f"{quoted(cmu_id)} is not in this auction. {advice}")
        elif (after := _corrected(row, before)) and after != before:
            units.append(after)
            differences += _differences(row, before, after)
    table.check()
    queries = lookalikes((cmu.company for cmu in units), (cmu.company for cmu in cmus.values()))
    queries += lookalike_ids((cmu.cmu_id for cmu in units), cmus.keys() - remove)
    request = EntryChanges(tuple(units), tuple(remove)) if differences else None
    return EntryUpload(request, tuple(differences), tuple(table.notes), tuple(queries))


def _corrected(row: Row, before: Cmu | None) -> Cmu | None:
    standing = _flat(write(before)) if before else {column.key: row.need(column) for column in _NEEDED}
    given = row.document((CMU_ID, *_DETAILS))
    # A sheet's reader tidies spaces, and that must not make a second company of one that is there.
    if before and given.get("company") == tidy(before.company):
        del given["company"]
    return row.record(Cmu, _nested(standing | given))


def _said(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else str(value)


def _differences(row: Row, before: Cmu | None, after: Cmu) -> Iterator[Difference]:
    now = _flat(write(after))
    if before is None:
        status = "price maker" if after.price_maker else "price taker"
        yield Difference(
            row.number, after.cmu_id, "CMU", "none", f"{after.company}, {now['mw']} MW, {status}"
        )
        return
    was = _flat(write(before))
    for column in _DETAILS:
        if (old := was.get(column.key)) != (new := now.get(column.key)):
            yield Difference(row.number, after.cmu_id, column.heading, _said(old), _said(new))
