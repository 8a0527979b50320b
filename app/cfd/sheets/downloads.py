"""A CfD round's results as tables. Each is made from the answer to GET /auctions/{id}/results."""

from app.cfd.sheets.columns import (
    APPLICATION_ID,
    CAPACITY,
    LABEL,
    PHASE_COLUMNS,
    STRIKE_PRICE,
    label_cell,
    phase_cells,
)
from app.sheets.kinds import MONEY, TEXT, WHOLE, YES_NO
from app.sheets.sheet import Column, Sheet
from app.sheets.writer import Format, write_table
from clearing.documents import Document
from clearing.refusal import Refusal

_POT = Column("pot", "Pot", TEXT)
_YEAR = Column("delivery_year", "Delivery year", TEXT)
_STAGE = Column("stage", "Stage", TEXT)
_BUDGETS = (
    _POT,
    Column("year", "Year", TEXT),
    Column("budget_gbp", "Budget (£)", MONEY),
    Column("used_gbp", "Budget used (£)", MONEY),
    Column("mw", "Awarded in the pot, all years (MW)", CAPACITY),
    _STAGE,
)
_AWARDS = (
    *(APPLICATION_ID, Column("company", "Company", TEXT), _POT, Column("technology", "Technology", TEXT)),
    Column("mw", "Total MW", CAPACITY),
    Column("strike_price", "Strike price (£/MWh)", STRIKE_PRICE),
    *(_YEAR, Column("late", "Won on appeal", YES_NO), _STAGE, *PHASE_COLUMNS, LABEL),
)
_OUTCOMES = (
    *(APPLICATION_ID, Column("number", "Bid", WHOLE), _POT, Column("price", "Price (£/MWh)", STRIKE_PRICE)),
    *(Column("mw", "MW", CAPACITY), _YEAR, Column("default", "Default bid", YES_NO)),
    *(Column(key, key.title(), TEXT) for key in ("outcome", "reason", "rule")),
)


def budgets_table(results: Document, file_format: Format) -> bytes:
    rows = (
        {"pot": pot["id"], "year": year, "mw": pot["mw"], "stage": results["stage"]}
        | {"budget_gbp": pot["budget_gbp"].get(year), "used_gbp": used}
        for pot in results["pots"]
        for year, used in results["budget_impact_gbp"][pot["id"]].items()
    )
    return write_table(Sheet("results", _BUDGETS), rows, file_format)


def contracts_table(results: Document, file_format: Format) -> bytes:
    rows = (
        award
        | label_cell(award)
        | phase_cells(award["phases"])
        | {"late": kind == "late_awards", "stage": results["stage"]}
        for kind in ("awards", "late_awards")
        for award in results[kind]
    )
    return write_table(Sheet("awards", _AWARDS), rows, file_format)


def outcomes_table(results: Document, file_format: Format) -> bytes:
    if "bids" not in results:
        raise Refusal("forbidden", "A bid's outcome is for its applicant and the staff.", kind="forbidden")
    return write_table(Sheet("outcomes", _OUTCOMES), results["bids"], file_format)
