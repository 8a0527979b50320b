"""The columns that CfD applications and sealed bids share."""

from collections.abc import Iterable, Sequence

from app.sheets.grid import tidy
from app.sheets.kinds import DATE, DELETE, TEXT, WHOLE, money, number, or_delete
from app.sheets.sheet import Column
from app.sheets.table import Row
from bidding.cfd.rule_04_terms import MOST_PHASES
from clearing.cfd.application import Phase
from clearing.cfd.quantities import capacity_text
from clearing.documents import Document

APPLICATION_ID = Column("id", "Application ID", TEXT, ("Application", "Unique Identifier"), required=True)
REVISION = Column("revision", "Revision", WHOLE)
# An application can be under one minimum or maximum, so one label is all that it can use.
LABEL = Column("label", "Label", or_delete(TEXT), ("Labels",))
CAPACITY = number(2, "MW")
STRIKE_PRICE = money("/MWh", places=3)
_PARTS = (
    ("mw", "MW", CAPACITY, ("Capacity",)),
    ("window_start", "Window start", DATE, ("Target Commissioning Window Start Date",)),
    ("commissioning_date", "Commissioning date", DATE, ("Target Commissioning Date",)),
)
# Most projects have one phase, so the first phase's headings do not number it.
PHASES = [
    tuple(
        Column(f"phase_1_{key}", heading, kind, others)
        if phase == 1
        else Column(f"phase_{phase}_{key}", f"Phase {phase} {heading}", kind)
        for key, heading, kind, others in _PARTS
    )
    for phase in range(1, MOST_PHASES + 1)
]
PHASE_COLUMNS = tuple(column for phase in PHASES for column in phase)


def phase_in(row: Row, columns: tuple[Column, ...]) -> Document:
    mw, start, commissioning = columns
    return {"mw": row.need(mw), "window_start": row.need(start), "commissioning_date": row[commissioning]}


def phases_in(row: Row) -> list[Document]:
    """Up to the last that has anything, so that a gap before it is a fault."""
    used = [number for number, columns in enumerate(PHASES, 1) if not row.cells.keys().isdisjoint(columns)]
    return [phase_in(row, columns) for columns in PHASES[: max(used, default=0)]]


def phase_cells(phases: Iterable[Document] | None) -> Document:
    return {
        f"phase_{n}_{key}": value for n, phase in enumerate(phases or (), 1) for key, value in phase.items()
    }


def label_cell(application_or_award: Document) -> Document:
    return {"label": ", ".join(application_or_award.get("labels", ())) or None}


def labels_in(row: Row, standing: Sequence[str] = ()) -> list[str]:
    """A blank cell keeps the labels that stand."""
    if row[LABEL] is None or [row[LABEL]] == [tidy(label) for label in standing]:
        return list(standing)
    return [] if row[LABEL] == DELETE else [row[LABEL]]


def phase_words(phases: Iterable[Phase]) -> str:
    return " and ".join(
        f"{capacity_text(phase.capacity_kw)} from {phase.window_start}"
        + (f" (commissioning {phase.commissioning_date})" if phase.commissioning_date else "")
        for phase in phases
    )
