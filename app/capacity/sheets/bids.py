"""Exit bids and duration bid amendments: a row for each CMU, with its amendments side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from app.shapes import shape_named
from app.sheets.kinds import CAPACITY_PRICE, DELETE, MW, TEXT, WHOLE, YEARS, YES_NO, or_delete, spelling
from app.sheets.reader import read_table
from app.sheets.reports import Difference, id_advice
from app.sheets.shared_columns import CMU_ID
from app.sheets.sheet import Column, Sheet
from app.sheets.table import Row, Table
from app.sheets.writer import Format, write_table
from bidding.capacity.book import Bid, BidChange, Book, judge_changes
from bidding.capacity.checks import falling
from clearing.capacity.offer import Amendment, Cmu, Offer
from clearing.capacity.parameters import CapacityParameters
from clearing.company_names import Identifiers
from clearing.documents import Document, read, record, write
from clearing.exact import Pence, decimal_text, pounds
from clearing.refusal import Refusal, quoted

_MOST_AMENDMENTS = 15
_PRICE = or_delete(CAPACITY_PRICE)
_EXIT = Column("exit_price", "Exit price (£/kW/year)", _PRICE, ("Exit bid", "Exit bid price", "Price", "Bid"))
_REVISION = Column("revision", "Revision", WHOLE)
_TERM = Column("years", "Years", YEARS)
# For the bidder's eyes. They change nothing.
_ABOUT = (
    Column("company", "Company", TEXT),
    Column("mw", "MW", MW),
    _TERM,
    Column("price_maker", "Price maker", YES_NO),
    Column("state", "State", TEXT),
)


def _slot(number: int) -> tuple[Column, ...]:
    parts = (
        ("price", "price", _PRICE),
        ("years", "years", YEARS),
        ("to_pre_refurbishment", "to pre-refurbishment", YES_NO),
    )
    return tuple(
        Column(
            f"amendment_{number}_{key}",
            f"Amendment {number} {words}",
            kind,
            (f"Amendment {words}",) * (number == 1),
        )
        for key, words, kind in parts
    )


_SLOTS = [_slot(number) for number in range(1, _MOST_AMENDMENTS + 1)]


def _sheet(slots: int) -> Sheet:
    amendments = (column for slot in _SLOTS[:slots] for column in slot)
    return Sheet("bids", (CMU_ID, *_ABOUT, _EXIT, *amendments, _REVISION), one_of=(_EXIT, _SLOTS[0][0]))


_BIDS = _sheet(_MOST_AMENDMENTS)


@record
class BidUpload:
    # The body for POST /auctions/{id}/bids, or None if the sheet changes nothing. It names the round and
    # each revision, so it is refused if it would no longer do what the preview says.
    request: Annotated[Document, shape_named("Bids")] | None
    differences: tuple[Difference, ...]
    notes: tuple[str, ...]


def bids_template(units: Document, file_format: Format) -> bytes:
    """`units` is the answer to GET /auctions/{id}/units. There is room for one more amendment."""
    rows = [
        unit
        | {
            f"amendment_{number}_{key}": value or None
            for number, amendment in enumerate(unit["amendments"], 1)
            for key, value in amendment.items()
        }
        for unit in units["units"]
    ]
    return write_table(
        _sheet(1 + max((len(row["amendments"]) for row in rows), default=0)), rows, file_format
    )


def read_bid_changes(data: bytes, units: Document, auction: Document) -> BidUpload:
    """What a sheet would change, judged by the rules that will judge the request.

    `units` and `auction` are the bidder's answers to GET /auctions/{id}/units and GET /auctions/{id}.
    """
    parameters, round_number = read(CapacityParameters, auction["parameters"]), auction["round"]["number"]
    book = _book(units["units"])
    table = _table(data, book)
    changes = []
    differences: list[Difference] = []
    for row, before, after in _offers(table, book, "one of your company's CMUs in this auction"):
        cmu_id, revision = before.cmu.cmu_id, row[_REVISION]
        if after == before:
            continue
        change = _change(before, after, book.revision(cmu_id) if revision is None else revision)
        for amendment in before.amendments:
            if (
                amendment.price_pence > parameters.cap_pence(round_number)
                and amendment not in after.amendments
            ):
                detail = (
                    f"The amendment at {pounds(amendment.price_pence)} is in effect, and cannot be changed."
                )
                row.refuse(_SLOTS[before.amendments.index(amendment)][0], "amendment_in_effect", detail)
        _judge(row, book, parameters, round_number, change)
        changes.append(change)
        differences += _differences(row, before, after)
    table.check()
    request = {"bids": changes, "if_round": round_number} if changes else None
    if changes and auction["status"] != "open":
        table.notes.append("No round is open, and bids are taken only while one is.")
    return BidUpload(request, tuple(differences), tuple(table.notes))


def read_filed_bids(
    data: bytes, cmus: Sequence[Cmu], parameters: CapacityParameters
) -> tuple[Document, tuple[str, ...]]:
    """The `exit_bids` and `amendments` of an auction file, and the reader's notes."""
    book = Book.of(cmus)
    table = _table(data, book)
    filed: Document = {"exit_bids": [], "amendments": []}
    for row, before, after in _offers(table, book, "among the CMUs"):
        if after != before:
            change = _change(before, after, 0)
            _judge(row, book, parameters, 1, change)
            about = {"cmu_id": change["cmu_id"]}
            filed["amendments"] += [about | amendment for amendment in change.get("amendments", ())]
            if "exit_price" in change:
                filed["exit_bids"].append(about | {"price": change["exit_price"]})
    table.check()
    return filed, tuple(table.notes)


def _table(data: bytes, book: Book) -> Table:
    table = read_table(data, _BIDS, known_ids=book.cmus)
    heading = table.header.headings[table.indexes[_EXIT]] if _EXIT in table.indexes else "exit"
    if "exit" not in spelling(heading) and _TERM in table.indexes:
        detail = f"Beside a term in years, {quoted(heading)} could be an exit bid or an amendment."
        raise Refusal("ambiguous_column", f"{detail} Head the column 'Exit price' or 'Amendment 1 price'.")
    return table


def _book(units: Sequence[Mapping[str, Any]]) -> Book:
    cmu_keys = ("cmu_id", "company", "mw", "years", "price_maker", "pre_refurbishment")
    bid_keys = ("cmu_id", "exit_price", "amendments", "revision")
    book = Book.of(read(Cmu, {key: unit[key] for key in cmu_keys}) for unit in units)
    return book.with_bids(read(Bid, {key: unit[key] for key in bid_keys} | {"changed": ()}) for unit in units)


def _offers(table: Table, book: Book, known: str) -> Iterator[tuple[Row, Offer, Offer]]:
    """Each sound row, with its CMU's bids as they stand and as the row would have them."""
    slots = [slot for slot in _SLOTS if any(column in table.indexes for column in slot)]
    ids: Identifiers | None = None
    for row in table.rows:
        cmu_id, price = row[CMU_ID], row[_EXIT]
        table.once(row, CMU_ID, cmu_id)
        given = {_SLOTS.index(slot): _amendment(row, slot) for slot in slots}
        if cmu_id is not None and cmu_id not in book.cmus:
            ids = ids or Identifiers(book.cmus)
            row.refuse(CMU_ID, "unknown_cmu", f"{quoted(cmu_id)} is not {known}. {id_advice(cmu_id, ids)}")
        if row.faults:
            continue
        before = book.offer(cmu_id)
        if row.text(_TERM).isdecimal() and row.text(_TERM) != str(before.cmu.years):
            row.note(f"The Years column changes nothing. To shorten the term of {cmu_id}, give an amendment.")
        after = replace(before, amendments=_amended(row, before.amendments, given))
        if price is not None:
            after = replace(after, exit_price_pence=None if price == DELETE else read(Pence, price))
        elif before.exit_price_pence is not None and _EXIT in table.indexes:
            _note_kept(row, f"exit bid of {pounds(before.exit_price_pence)}")
        yield row, before, after


def _note_kept(row: Row, bid: str) -> None:
    row.note(f"The price is blank, so {row.text(CMU_ID)} keeps its {bid}. To delete it, type {DELETE}.")


def _amendment(row: Row, slot: tuple[Column, ...]) -> Amendment | str | None:
    price, years, switch = slot
    if price not in row.cells and years not in row.cells and not row[switch]:
        return None
    if (given := row.need(price)) == DELETE:
        return DELETE
    switches = bool(row[switch])
    term = 1 if switches and years not in row.cells else row.need(years)
    return row.record(
        Amendment, {"price": given, "years": term, "to_pre_refurbishment": switches}, {"years": years}
    )


def _amended(
    row: Row, standing: tuple[Amendment, ...], given: Mapping[int, Amendment | str | None]
) -> tuple[Amendment, ...]:
    """The first amendment's columns speak for the first that stands, and so on."""
    amendments = [each for each in given.values() if isinstance(each, Amendment)]
    for index, amendment in enumerate(standing):
        if given.get(index) is None and amendment not in amendments:
            amendments.append(amendment)
            if given:
                _note_kept(row, f"amendment at {pounds(amendment.price_pence)}")
    return falling(amendments)


def _change(before: Offer, after: Offer, revision: int) -> Document:
    change: Document = {"cmu_id": before.cmu.cmu_id}
    if after.exit_price_pence != before.exit_price_pence:
        price_pence = after.exit_price_pence
        change["exit_price"] = None if price_pence is None else decimal_text(price_pence, 2)
    if after.amendments != before.amendments:
        change["amendments"] = [write(amendment) for amendment in after.amendments]
    return change | {"if_revision": revision}


def _judge(row: Row, book: Book, parameters: CapacityParameters, round_number: int, change: Document) -> None:
    if request := row.record(BidChange, change, {"if_revision": _REVISION}):
        try:
            judge_changes(book, parameters, round_number, book.cmus[request.cmu_id].company, [request])
        except Refusal as refusal:
            if refusal.code == "stale_edit":
                detail = f"The bids for {request.cmu_id} have changed since this sheet was downloaded."
                row.refuse(_REVISION, refusal.code, f"{detail} Download it again.")
            else:
                row.refuse(_blamed(row, change, refusal), refusal.code, refusal.detail, refusal.rule)


def _blamed(row: Row, change: Document, refusal: Refusal) -> Column:
    """The rules name the price that is at fault, and that leads back to its cell."""
    for column in (_EXIT, *(slot[0] for slot in _SLOTS)):
        if row[column] not in (None, DELETE) and f"£{row[column]}" in refusal.detail.partition(" Give ")[
            0
        ].replace(",", ""):
            return column
    return _EXIT if "exit_price" in change else _SLOTS[0][0]


def _differences(row: Row, before: Offer, after: Offer) -> Iterator[Difference]:
    for what, old, new in (
        ("Exit bid", _exit_words(before), _exit_words(after)),
        ("Amendments", amendment_words(before.amendments), amendment_words(after.amendments)),
    ):
        if old != new:
            yield Difference(row.number, before.cmu.cmu_id, what, old, new)


def _exit_words(offer: Offer) -> str:
    return "none" if offer.exit_price_pence is None else pounds(offer.exit_price_pence)


def amendment_words(amendments: Sequence[Amendment]) -> str:
    def term(amendment: Amendment) -> str:
        years = f"{amendment.years} year{'s' * (amendment.years > 1)}"
        return f"pre-refurbishment for {years}" if amendment.to_pre_refurbishment else years

    return "; ".join(f"{term(each)} below {pounds(each.price_pence)}" for each in amendments) or "none"
