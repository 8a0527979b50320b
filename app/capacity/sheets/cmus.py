"""CMUs, from the Capacity Market Register as it is published or from a simple sheet."""

from collections.abc import Iterable, Iterator, Sequence

from app.capacity.sheets.cmu_columns import (
    AUCTION,
    CAPACITY,
    CATEGORY,
    COMPANY,
    DE_RATED,
    DECISION,
    DSR_DE_RATED,
    DSR_MW,
    ENTERED,
    FIRST_TERM,
    LONGEST_TERM,
    LOTTERY,
    OPT_OUT,
    PARENT,
    POST_MW,
    PRE_MAKER,
    PRE_MW,
    PRICE_MAKER,
    REGISTER,
    SIMPLE,
    STATE,
    TECHNOLOGY,
    TEMPLATE,
    TERM,
)
from app.capacity.sheets.proposed_groups import proposed_groups
from app.sheets.kinds import spelling
from app.sheets.notes import rows_named
from app.sheets.numbers import figure_in
from app.sheets.reader import read_table
from app.sheets.reports import LeftOut, Omissions
from app.sheets.shared_columns import CMU_ID
from app.sheets.sheet import Column
from app.sheets.table import Row
from app.sheets.writer import Format, write_table
from clearing.capacity.award_class import PRE_REFURBISHMENT
from clearing.capacity.offer import Cmu
from clearing.company_names import lookalike_ids, lookalikes
from clearing.documents import Document, record
from clearing.exact import megawatts
from clearing.groups import Group
from clearing.refusal import Refusal, quoted
from clock.capacity.auction_file import MOST_CMUS

# What stands in for a blank in the register.
_STAND_INS = {FIRST_TERM: LONGEST_TERM, DSR_MW: DE_RATED}


@record
class CmuList:
    units: tuple[Cmu, ...]
    auction: str | None = None
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[str, ...] = ()
    # From 'Parent Company'. Grouping discloses bids, so nothing takes these up unasked.
    proposed_groups: tuple[Group, ...] = ()
    inferred_price_takers: tuple[str, ...] = ()


def read_cmus(data: bytes, auction: str | None = None, *, worksheet: str | None = None) -> CmuList:
    """`auction` is part of the name of the one that is wanted, where the file holds several."""
    table = read_table(data, REGISTER, SIMPLE, worksheet=worksheet)
    omissions, is_register = Omissions(), table.header.sheet is REGISTER
    if is_register and ENTERED not in table.indexes:
        raise Refusal("missing_column", f"A register needs the column {quoted(ENTERED.heading)}.")
    rows = omissions.pick(table.rows, AUCTION, auction, "auction")
    name = rows[0].text(AUCTION) if rows else ""
    if is_register:
        rows = [row for row in rows if _entered(row, omissions)]
    elif rows and PRICE_MAKER not in table.indexes:
        table.notes.append("No column is headed 'Price Maker', so every CMU is taken to be a price maker.")
    if len(rows) > MOST_CMUS:
        detail = f"An auction holds at most {MOST_CMUS:,} CMUs, not {len(rows):,}."
        raise Refusal("limit_exceeded", detail, kind="too_large")
    cmus = []
    for row in rows:
        document = _from_register(row) if is_register else _from_simple(row)
        table.once(row, CMU_ID, document.get("cmu_id"))
        if cmu := row.record(Cmu, document, {"years": _given(row, FIRST_TERM)} if is_register else None):
            cmus.append(cmu)
    table.check()
    if not cmus:
        why = "".join(f" Left out: {each.count:,} {each.reason}." for each in omissions.listed())
        raise Refusal("no_rows", f"No row gives a CMU that is in the auction.{why}")
    takers = _inferred_takers(rows, cmus) if is_register else []
    notes = [
        *table.notes,
        *(_stand_in_notes(rows) if is_register else ()),
        *([_inference(takers)] if takers else []),
        *lookalike_ids(cmu.cmu_id for cmu in cmus),
        *lookalikes(cmu.company for cmu in cmus),
    ]
    groups = proposed_groups(rows, notes) if PARENT in table.indexes else ()
    inferred = tuple(cmu.cmu_id for cmu in takers)
    return CmuList(tuple(cmus), name or None, omissions.listed(), tuple(notes), groups, inferred)


def cmus_template(units: Iterable[Document], file_format: Format) -> bytes:
    """`units` are as in an auction file."""
    rows = (
        unit
        | {f"pre_refurbishment_{key}": value for key, value in (unit.get("pre_refurbishment") or {}).items()}
        for unit in units
    )
    return write_table(TEMPLATE, rows, file_format)


def _entered(row: Row, omissions: Omissions) -> bool:
    if (entered := row[ENTERED]) or row.faults:
        return bool(entered)
    if spelling(row.text(OPT_OUT)) == "optout":
        omissions.add(row, "opted out")
    elif spelling(row.text(DECISION)) in ("rejected", "notprequalified"):
        omissions.add(row, "rejected at prequalification")
    else:
        omissions.add(row, "did not confirm entry")
    return False


def _capacity(row: Row, column: Column) -> str | None:
    mw: str | None = row.need(column)
    if mw == "0.000":
        row.refuse(column, "invalid_value", "The capacity must be above zero.")
    return mw


def _pre_refurbishment(row: Row) -> Document:
    return {"mw": _capacity(row, PRE_MW), "price_maker": bool(row[PRE_MAKER])}


def _from_simple(row: Row) -> Document:
    document = row.document((CMU_ID, COMPANY, TERM, LOTTERY, TECHNOLOGY, CATEGORY, DSR_DE_RATED))
    document["mw"] = _capacity(row, CAPACITY)
    document["price_maker"] = row.need(PRICE_MAKER) if PRICE_MAKER in row.table.indexes else True
    if PRE_MW in row.cells or row[PRE_MAKER]:
        document["pre_refurbishment"] = _pre_refurbishment(row)
    return document


def _is_dsr(row: Row) -> bool:
    return "dsr" in spelling(row.text(CATEGORY))


def _is_blank(row: Row, column: Column) -> bool:
    return row.text(column).upper() in ("", "-", "N/A")


def _given(row: Row, column: Column) -> Column:
    stand_in = _STAND_INS[column]
    return stand_in if _is_blank(row, column) and not _is_blank(row, stand_in) else column


def _stand_in_notes(rows: Sequence[Row]) -> Iterator[str]:
    for column, among in ((FIRST_TERM, rows), (DSR_MW, filter(_is_dsr, rows))):
        if numbers := [row.number for row in among if _given(row, column) is not column]:
            yield (
                f"{quoted(column.heading)} is blank in {len(numbers):,} row{'s' * (len(numbers) > 1)}, so"
                f" {quoted(_STAND_INS[column].heading)} was read in its place ({rows_named(numbers)})."
            )


def _from_register(row: Row) -> Document:
    document = row.document((CMU_ID, COMPANY, TECHNOLOGY, CATEGORY))
    category, state, capacity = spelling(row.need(CATEGORY) or ""), None, DE_RATED
    if _is_dsr(row):
        capacity = _given(row, DSR_MW)
        if not _is_blank(row, DE_RATED) and figure_in(row.cells[DE_RATED]) != 0:
            document["de_rated_mw"] = row[DE_RATED]
    elif "refurbishing" in category:
        state = row.need(STATE)
        capacity = PRE_MW if state == "pre" else POST_MW
    elif category and not category.startswith(("existing", "newbuild")):
        advice = "is not an existing, new build, refurbishing or DSR category."
        row.refuse(CATEGORY, "invalid_value", f"{quoted(row.text(CATEGORY))} {advice}")
    # The register has no price-maker status, so the default stands unless a column is added for it.
    stated, by_default = row[PRICE_MAKER], not (category.startswith("existing") or state == "pre")
    document["price_maker"] = by_default if stated is None else stated
    document["mw"], document["years"] = _capacity(row, capacity), row.need(_given(row, FIRST_TERM))
    if state == "pre" and stated:  # As a refurbishing price maker, it would be held to works it never bid.
        document["category"] = PRE_REFURBISHMENT
    if state == "both":
        document["pre_refurbishment"] = _pre_refurbishment(row)
    return document


def _inferred_takers(rows: Iterable[Row], cmus: Iterable[Cmu]) -> list[Cmu]:
    stated = {row.text(CMU_ID) for row in rows if PRICE_MAKER in row.cells}
    return [cmu for cmu in cmus if not cmu.price_maker and cmu.cmu_id not in stated]


def _inference(takers: Sequence[Cmu]) -> str:
    total = megawatts(sum(cmu.capacity_kw for cmu in takers))
    return (
        f"Inferred to be price takers: {len(takers):,} CMU{'s' * (len(takers) > 1)} ({total}). The register"
        " gives no status, so existing plant is taken to be a price taker and the rest a price maker. Correct"
        " any that has a Price Maker Memorandum before round 1, or add a 'Price Maker' column."
    )
