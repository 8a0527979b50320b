"""CfD sealed bids: a row for each bid. An application's rows, together, replace its bids."""

import re
from collections import defaultdict
from collections.abc import Sequence

from app.sheets.cfd_columns import APPLICATION_ID, PHASE_COLUMNS, phase_cells, phase_words, phases_in
from app.sheets.grid import tidy
from app.sheets.kinds import DELETE, TEXT, money, or_delete
from app.sheets.reader import read_table
from app.sheets.reports import Difference
from app.sheets.sheet import Column, Sheet
from app.sheets.table import Row
from app.sheets.writer import Format, write_table
from bidding.cfd.rule_11_sealed_bids import bid_faults
from clearing.cfd.application import Application, Bid
from clearing.cfd.framework import Framework
from clearing.cfd.quantities import price_text
from clearing.documents import Document, read, record, write
from clearing.refusal import quoted

_PRICE = Column(
    "price", "Price (£/MWh)", or_delete(money("/MWh", places=3)), ("Strike price", "Bid price", "Bid")
)
_BIDS = Sheet(
    "sealed bids", (APPLICATION_ID, Column("name", "Name", TEXT), _PRICE, *PHASE_COLUMNS), one_of=(_PRICE,)
)


@record
class SealedBidUpload:
    # By application ID, for those whose bids would change: its whole `bids`, as in an auction file.
    bids: dict[str, tuple[Document, ...]]
    differences: tuple[Difference, ...]
    notes: tuple[str, ...]


def sealed_bids_template(applications: Sequence[Document], file_format: Format) -> bytes:
    """An application with no bid has a row with no price."""
    rows = (
        {"id": each["id"], "name": each.get("name"), "price": bid.get("price")}
        | phase_cells(bid.get("phases"))
        for each in applications
        for bid in each.get("bids") or [{}]
    )
    return write_table(_BIDS, rows, file_format)


def read_sealed_bids(data: bytes, framework: Framework, applications: Sequence[Document]) -> SealedBidUpload:
    """`applications` are those that the user may bid for, as in an auction file, with the bids that stand."""
    table = read_table(data, _BIDS)
    known = {tidy(each.id): each for each in (read(Application, document) for document in applications)}
    grouped = defaultdict(list)
    for row in table.rows:
        if (application_id := row[APPLICATION_ID]) in known:
            grouped[application_id].append(row)
        elif application_id is not None:
            detail = f"{quoted(application_id)} is not one of your applications. Check the ID."
            row.refuse(APPLICATION_ID, "unknown_application", detail)
    changed, differences = {}, []
    for application_id, rows in grouped.items():
        application = known[application_id]
        bids = _bids(framework, application, rows)
        before, after = _words(application, application.bids), _words(application, bids)
        if before != after:
            changed[application.id] = tuple(map(write, bids))
            differences.append(Difference(rows[0].number, application.id, "Sealed bids", before, after))
    table.check()
    return SealedBidUpload(changed, tuple(differences), tuple(table.notes))


def _bids(framework: Framework, application: Application, rows: Sequence[Row]) -> Sequence[Bid]:
    blank = [row for row in rows if _PRICE not in row.cells]
    if len(blank) == len(rows) and application.bids:
        rows[0].note(f"The price is blank, so {application.id} keeps its bids. To delete one, type {DELETE}.")
        return application.bids
    for row in blank:
        if len(rows) - len(blank) < len(application.bids) or not row.cells.keys().isdisjoint(PHASE_COLUMNS):
            row.refuse(_PRICE, "missing_value", f"This is blank. Give a price, or {DELETE} to drop the bid.")
    priced = [row for row in rows if _PRICE in row.cells and row[_PRICE] != DELETE]
    found = [row.record(Bid, {"price": row[_PRICE], "phases": phases_in(row) or None}) for row in priced]
    bids = [bid for bid in found if bid]
    if len(bids) == len(found) and _words(application, bids) != _words(application, application.bids):
        for fault in bid_faults(framework, application, bids):
            index = re.search(r"\[([0-9]+)\]", fault.where)
            column = _PRICE if "price" in fault.code or "pence" in fault.code else None
            priced[int(index[1]) if index else -1].refuse(column, fault.code, fault.detail, fault.rule)
    return bids


def _words(application: Application, bids: Sequence[Bid]) -> str:
    """All that the bids mean, so two lists with the same words are the same bids."""
    ranked = sorted(bids, key=lambda bid: bid.price_mills)
    each = (f"{price_text(bid.price_mills)} for {phase_words(application.phases_of(bid))}" for bid in ranked)
    return "; ".join(each) or "none"
