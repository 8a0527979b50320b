"""CMUs, from the Capacity Market Register as it is published or from a simple sheet."""

from collections.abc import Iterable
from dataclasses import replace

from app.sheets.kinds import MW, TEXT, WHOLE, YEARS, YES_NO, choice, spelling
from app.sheets.reader import read_table
from app.sheets.reports import LeftOut, Omissions
from app.sheets.shared_columns import CMU_ID
from app.sheets.sheet import Column, Sheet
from app.sheets.table import Row
from app.sheets.writer import Format, write_table
from clearing.capacity.offer import Cmu
from clearing.documents import Document, record
from clearing.refusal import Refusal, quoted
from clock.capacity.auction_file import MOST_CMUS

_COMPANY = Column(
    "company", "Company", TEXT, ("Name of Applicant", "Applicant", "Bidder", "Company Name"), required=True
)
_AUCTION = Column("auction_name", "Auction Name", TEXT)
_PRICE_MAKER = Column("price_maker", "Price Maker", YES_NO)
_DE_RATED = Column("de_rated_mw", "De Rated Capacity", MW)
_PRE_MW = Column(
    "pre_refurbishment_mw", "Pre-refurbishment MW", MW, ("Pre Refurbishing De Rated Capacity", "Pre MW")
)
_PRE_MAKER = Column("pre_refurbishment_price_maker", "Pre-refurbishment Price Maker", YES_NO)

_MW = Column("mw", "MW", MW, ("Capacity", "Bidding Capacity", _DE_RATED.heading), required=True)
_YEARS = Column("years", "Years", YEARS, ("Term", "Duration", "Agreement Length"))
_LOTTERY = Column("lottery", "Lottery", WHOLE, ("Lottery Number",))
_TECHNOLOGY = Column("technology", "CMU Technology", TEXT)
_CATEGORY = Column("category", "CM Unit Category", TEXT, ("CMU Category",))
_TEMPLATE = Sheet("CMUs", (CMU_ID, _COMPANY, _MW, _PRICE_MAKER, _YEARS, _PRE_MW, _PRE_MAKER, _LOTTERY))

_ENTERED = Column("entered", "CMU confirmed entry into Auction", YES_NO)
_DECISION = Column("decision", "Pre Qualification Decision", TEXT)
_OPT_OUT = Column("opt_out", "Opt Out Status", TEXT)
_DSR_MW = Column("dsr_mw", "DSR Bidding Capacity", MW)
_POST_MW = Column("post_refurbishment_mw", "Post Refurbishing De Rated Capacity", MW)
_FIRST_TERM = Column("first_term", "Duration of Capacity Agreement in First Bidding Round", YEARS)
_STATES = {"Pre-Refurbishing Only": "pre", "Post-Refurbishing Only": "post"} | dict.fromkeys(
    ("Pre & Post Refurbishing", "Pre and Post Refurbishing"), "both"
)
_STATE = Column("state", "Pre Refurbishment Bidding Status", choice(_STATES, " or ".join([*_STATES][:3])))
_REGISTER = Sheet(
    "the Capacity Market Register",
    (
        *(CMU_ID, _COMPANY, _AUCTION, _ENTERED, _CATEGORY, _DECISION, _OPT_OUT, _STATE, _FIRST_TERM),
        *(_DE_RATED, _DSR_MW, _PRE_MW, _POST_MW, _PRICE_MAKER, _PRE_MAKER, _TECHNOLOGY),
    ),
    # Any of these marks a register, which must never be taken for a simple sheet with extra columns.
    one_of=(_ENTERED, _DSR_MW, _POST_MW, _FIRST_TERM, _DECISION),
    published=True,
)
_SIMPLE = replace(_TEMPLATE, columns=(*_TEMPLATE.columns, _AUCTION, _TECHNOLOGY, _CATEGORY))


@record
class CmuList:
    units: tuple[Cmu, ...]
    auction: str | None = None
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[str, ...] = ()


def read_cmus(data: bytes, auction: str | None = None, *, worksheet: str | None = None) -> CmuList:
    """`auction` is part of the name of the one that is wanted, where the file holds several."""
    table = read_table(data, _REGISTER, _SIMPLE, worksheet=worksheet)
    omissions, is_register = Omissions(), table.header.sheet is _REGISTER
    if is_register and _ENTERED not in table.indexes:
        raise Refusal("missing_column", f"A register needs the column {quoted(_ENTERED.heading)}.")
    rows = omissions.pick(table.rows, _AUCTION, auction, "auction")
    name = rows[0].text(_AUCTION) if rows else ""
    if is_register:
        rows = [row for row in rows if _entered(row, omissions)]
    elif rows and _PRICE_MAKER not in table.indexes:
        table.notes.append("No column is headed 'Price Maker', so every CMU is taken to be a price maker.")
    if len(rows) > MOST_CMUS:
        detail = f"An auction holds at most {MOST_CMUS:,} CMUs, not {len(rows):,}."
        raise Refusal("limit_exceeded", detail, kind="too_large")
    cmus = []
    for row in rows:
        document = _from_register(row) if is_register else _from_simple(row)
        table.once(row, CMU_ID, document.get("cmu_id"))
        if cmu := row.record(Cmu, document, {"years": _FIRST_TERM} if is_register else None):
            cmus.append(cmu)
    table.check()
    if not cmus:
        why = "".join(f" Left out: {each.count:,} {each.reason}." for each in omissions.listed())
        raise Refusal("no_rows", f"No row gives a CMU that is in the auction.{why}")
    notes = (*table.notes, *_lookalikes(cmu.company for cmu in cmus))
    return CmuList(tuple(cmus), name or None, omissions.listed(), notes)


def cmus_template(units: Iterable[Document], file_format: Format) -> bytes:
    """`units` are as in an auction file."""
    rows = (
        unit
        | {f"pre_refurbishment_{key}": value for key, value in (unit.get("pre_refurbishment") or {}).items()}
        for unit in units
    )
    return write_table(_TEMPLATE, rows, file_format)


def _entered(row: Row, omissions: Omissions) -> bool:
    if (entered := row[_ENTERED]) or row.faults:
        return bool(entered)
    if spelling(row.text(_OPT_OUT)) == "optout":
        omissions.add(row, "opted out")
    elif spelling(row.text(_DECISION)) in ("rejected", "notprequalified"):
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
    return {"mw": _capacity(row, _PRE_MW), "price_maker": bool(row[_PRE_MAKER])}


def _from_simple(row: Row) -> Document:
    document = row.document((CMU_ID, _COMPANY, _YEARS, _LOTTERY, _TECHNOLOGY, _CATEGORY))
    document["mw"] = _capacity(row, _MW)
    document["price_maker"] = row.need(_PRICE_MAKER) if _PRICE_MAKER in row.table.indexes else True
    if _PRE_MW in row.cells or row[_PRE_MAKER]:
        document["pre_refurbishment"] = _pre_refurbishment(row)
    return document


def _from_register(row: Row) -> Document:
    document = row.document((CMU_ID, _COMPANY, _TECHNOLOGY, _CATEGORY))
    category, state, capacity = spelling(row.need(_CATEGORY) or ""), None, _DE_RATED
    if "dsr" in category:
        capacity = _DSR_MW
    elif "refurbishing" in category:
        state = row.need(_STATE)
        capacity = _PRE_MW if state == "pre" else _POST_MW
    elif category and not category.startswith(("existing", "newbuild")):
        advice = "is not an existing, new build, refurbishing or DSR category."
        row.refuse(_CATEGORY, "invalid_value", f"{quoted(row.text(_CATEGORY))} {advice}")
    # The register has no price-maker status, so the default stands unless a column is added for it.
    stated, by_default = row[_PRICE_MAKER], not (category.startswith("existing") or state == "pre")
    document["price_maker"] = by_default if stated is None else stated
    document["mw"], document["years"] = _capacity(row, capacity), row.need(_FIRST_TERM)
    if state == "pre" and stated:  # As a refurbishing price maker, it would be held to works it never bid.
        document["category"] = "Existing Generating CMU"
    if state == "both":
        document["pre_refurbishment"] = _pre_refurbishment(row)
    return document


def _lookalikes(companies: Iterable[str]) -> list[str]:
    first: dict[str, str] = {}
    return [
        f"{quoted(other)} and {quoted(name)} count as two companies. If they are one, spell them alike."
        for name in dict.fromkeys(companies)
        if (other := first.setdefault(spelling(name), name)) != name
    ]
