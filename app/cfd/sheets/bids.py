"""CfD sealed bids: a row for each bid. An application's rows, together, replace its bids."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from app.cfd.sheets.columns import (
    APPLICATION_ID,
    PHASE_COLUMNS,
    REVISION,
    STRIKE_PRICE,
    phase_cells,
    phase_words,
    phases_in,
)
from app.cfd.sheets.swapped_dates import fitting_swap, is_about_dates, swap_advice
from app.shapes import shape_named
from app.sheets.grid import shown, tidy
from app.sheets.kinds import DELETE, TEXT, or_delete
from app.sheets.reader import read_table
from app.sheets.reports import Difference, id_advice
from app.sheets.sheet import Column, Sheet
from app.sheets.table import Row
from app.sheets.writer import Format, write_table
from bidding.cfd.rule_11_sealed_bids import bid_faults
from clearing.cfd.application import Application, Bid, Phase
from clearing.cfd.framework import Framework
from clearing.cfd.quantities import price_text
from clearing.company_names import Identifiers
from clearing.documents import Document, read, record, write
from clearing.refusal import Refusal, quoted

_PRICE = Column("price", "Price (£/MWh)", or_delete(STRIKE_PRICE), ("Strike price", "Bid price", "Bid"))
_COLUMNS = (APPLICATION_ID, Column("name", "Name", TEXT), _PRICE, *PHASE_COLUMNS, REVISION)
_BIDS = Sheet("sealed bids", _COLUMNS, one_of=(_PRICE,))
_KEYS = ("id", "company", "technology", "phases", "varied_phases", "bids")


def sealed_bids_template(seen: Document, file_format: Format) -> bytes:
    """`seen` is the answer to GET /auctions/{id}/applications. One with no bid has a row with no price."""
    rows = (
        {"id": each["id"], "name": each["name"], "price": bid.get("price"), "revision": each["bids_revision"]}
        | phase_cells(bid.get("phases"))
        for each in _with_bids(seen)
        for bid in each["bids"] or [{}] * each["may_bid"]
    )
    return write_table(_BIDS, rows, file_format)


def _with_bids(seen: Document) -> list[Document]:
    applications: list[Document] = seen["applications"]
    if any("bids" not in each for each in applications):  # A blank price would say that there was no bid.
        detail = "Only its applicant can read a sealed bid, and the auction monitor after the close."
        raise Refusal("bids_sealed", detail, "Rule 11", kind="conflict")
    return applications


@record
class SealedBidUpload:
    # None if the sheet changes nothing.
    request: Annotated[Document, shape_named("BidSets")] | None
    differences: tuple[Difference, ...]
    notes: tuple[str, ...]


def read_sealed_bids(data: bytes, framework: Framework, seen: Document) -> SealedBidUpload:
    """The request is for POST /auctions/{id}/sealed-bids."""
    known = {shown(tidy(each["id"])): each for each in _with_bids(seen)}
    table, ids = read_table(data, _BIDS, known_ids=known), Identifiers(known)
    grouped = defaultdict(list)
    for row in table.rows:
        if (application_id := row[APPLICATION_ID]) in known:
            grouped[application_id].append(row)
        elif application_id is not None:
            detail = (
                f"{quoted(application_id)} is not one of your applications. {id_advice(application_id, ids)}"
            )
            row.refuse(APPLICATION_ID, "unknown_application", detail)
    sets, differences = [], []
    for application_id, rows in grouped.items():
        standing = known[application_id]
        application = read(Application, {key: standing[key] for key in _KEYS})
        bids = _bids(framework, application, rows)
        before, after = _words(application, application.bids), _words(application, bids)
        if before != after:
            _check_may_change(rows, standing)
            placed = {"application_id": application.id, "bids": [write(bid) for bid in bids]}
            sets.append(placed | {"if_revision": standing["bids_revision"]})
            differences.append(Difference(rows[0].number, application.id, "Sealed bids", before, after))
    table.check()
    return SealedBidUpload({"applications": sets} if sets else None, tuple(differences), tuple(table.notes))


def _check_may_change(rows: Sequence[Row], standing: Document) -> None:
    if not standing["may_bid"]:
        detail = (
            f"{standing['id']} is not in the auction: it has no notice of auction, or has left the round."
        )
        rows[0].refuse(APPLICATION_ID, "not_invited", detail, "Rule 10.3(b)")
    for row in rows:
        if row[REVISION] not in (None, standing["bids_revision"]):
            detail = f"The bids for {standing['id']} have changed since this sheet was downloaded."
            row.refuse(REVISION, "stale_edit", f"{detail} Download it again.")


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
            at = int(index[1]) if index else -1
            advice = _swap_advice(framework, application, bids[at]) if is_about_dates(fault.code) else ""
            priced[at].refuse(column, fault.code, fault.detail + advice, fault.rule)
    return bids


def _swap_advice(framework: Framework, application: Application, bid: Bid) -> str:
    def codes_of(phases: tuple[Phase, ...]) -> list[str]:
        return [fault.code for fault in bid_faults(framework, application, [replace(bid, phases=phases)])]

    return swap_advice(fitting_swap(bid.phases or (), codes_of))


def _words(application: Application, bids: Sequence[Bid]) -> str:
    """All that the bids mean, so two lists with the same words are the same bids."""
    ranked = sorted(bids, key=lambda bid: bid.price_mills)
    each = (f"{price_text(bid.price_mills)} for {phase_words(application.phases_of(bid))}" for bid in ranked)
    return "; ".join(each) or "none"
