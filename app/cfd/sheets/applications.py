"""CfD applications, from a simple sheet or from the CfD Register, which can stand in for them in a mock."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from app.cfd.sheets.columns import (
    APPLICATION_ID,
    CAPACITY,
    LABEL,
    PHASE_COLUMNS,
    PHASES,
    label_cell,
    labels_in,
    phase_cells,
    phase_in,
    phases_in,
)
from app.cfd.sheets.swapped_dates import Swap, fitting_swap, is_about_dates, swap_advice, swap_warnings
from app.shapes import spelt_as
from app.sheets.kinds import COMPANY_NAME, TEXT, choice, spelling
from app.sheets.reader import read_table
from app.sheets.reports import LeftOut, Omissions
from app.sheets.sheet import Column, Sheet
from app.sheets.table import Row
from app.sheets.writer import Format, write_table
from bidding.cfd.application_checks import application_faults
from bidding.cfd.auction_file import MOST_APPLICATIONS
from clearing.cfd.application import Application
from clearing.cfd.budget_notice import BudgetNotice
from clearing.company_names import lookalike_ids, lookalikes
from clearing.documents import Document, record, write
from clearing.refusal import Refusal

# The names that published files use, where they are not the ID with spaces in it.
_TECHNOLOGIES = {
    "advancedconversiontechnology": "act",
    "advancedconversiontechnologies": "act",
    "dedicatedbiomasswithchp": "dedicated_biomass_chp",
    "energyfromwastewithchp": "energy_from_waste_chp",
    "solarphotovoltaic": "solar_pv",
    "remoteislandwindriw": "remote_island_wind",
}
_QUALIFIER = re.compile(r"\((?:[<>][^()]*|with or without CHP)\)", re.IGNORECASE)
_STATUSES = ("qualifying", "withdrawn", "pending", "qualified_late")

NAME = Column(
    "name", "Name", TEXT, ("Project", "Project name", "Name of CFD Unit (title)", "Name of CFD Unit")
)
COMPANY = Column(
    "company", "Company", COMPANY_NAME, ("Company Name", "Applicant", "Developer"), required=True
)
TECHNOLOGY = Column("technology", "Technology", TEXT, ("Technology type",), required=True)
_STATUS = Column("status", "Status", choice({each: each for each in _STATUSES}, " or ".join(_STATUSES)))
_ABOUT = (APPLICATION_ID, NAME, COMPANY, TECHNOLOGY)
_SIMPLE = Sheet("applications", (*_ABOUT, *PHASE_COLUMNS, _STATUS, LABEL), one_of=PHASES[0][:1])

_ROUND = Column("round", "Allocation round", TEXT)
_ESTIMATE = Column("mw", "Initial Installed Capacity Estimate for CFD Unit", CAPACITY, required=True)
_REGISTER_PHASE = (_ESTIMATE, *PHASES[0][1:])
_REGISTER = Sheet("the CfD Register", (*_ABOUT, _ROUND, *_REGISTER_PHASE), published=True)


@record
class ApplicationList:
    # As in an auction file.
    applications: tuple[Annotated[Document, spelt_as(Application)], ...]
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]


def applications_template(applications: Sequence[Document], file_format: Format) -> bytes:
    rows = (each | label_cell(each) | phase_cells(each["phases"]) for each in applications)
    return write_table(_SIMPLE, rows, file_format)


def read_applications(
    data: bytes, notice: BudgetNotice, *, allocation_round: str | None = None, worksheet: str | None = None
) -> ApplicationList:
    """The register's rows were never meant for this round, so one that does not fit is left out."""
    table, omissions = read_table(data, _REGISTER, _SIMPLE, worksheet=worksheet), Omissions()
    rows = omissions.pick(table.rows, _ROUND, allocation_round, "allocation round")
    if len(rows) > MOST_APPLICATIONS:
        detail = f"There are {len(rows):,} applications, and the limit is {MOST_APPLICATIONS:,}."
        raise Refusal("limit_exceeded", detail, kind="too_large")
    technologies, applications = technology_ids(notice), []
    swaps: list[Swap] = []
    read_rows = []
    for row in rows:
        document = row.document((*_ABOUT, _STATUS)) | terms_in(row, technologies)
        table.once(row, APPLICATION_ID, document.get("id"))
        application, labels = checked(row, notice, document, swaps), labels_in(row)
        if application and labels:
            # The round's minima and maxima are not known here, so its creation checks the labels.
            application = row.record(Application, document | {"labels": labels}, {"labels[0]": LABEL})
        if application:
            applications.append(write(application))
            read_rows.append(row)
        elif table.header.sheet is _REGISTER:
            table.notes += [fault.detail for fault in row.faults]
            omissions.add(row, row.faults[0].code.replace("_", " "))
    table.check()
    table.notes[:0] = swap_warnings(swaps, read_rows)
    table.notes += lookalike_ids((each["id"] for each in applications), things="applications")
    table.notes += lookalikes(each["company"] for each in applications)
    return ApplicationList(tuple(applications), omissions.listed(), tuple(table.notes))


def technology_ids(notice: BudgetNotice) -> dict[str, str]:
    return _TECHNOLOGIES | {spelling(each): each for each in notice.framework.technologies}


def terms_in(row: Row, technologies: dict[str, str]) -> Document:
    named, is_register = row[TECHNOLOGY] or "", row.table.header.sheet is _REGISTER
    first = _REGISTER_PHASE if is_register else PHASES[0]
    return {
        "technology": technologies.get(spelling(_QUALIFIER.sub("", named)), named),
        "phases": (not is_register and phases_in(row)) or [phase_in(row, first)],
    }


def checked(
    row: Row, notice: BudgetNotice, document: Document, swaps: list[Swap] | None = None
) -> Application | None:
    """A swap of day and month that would mend the row is added to `swaps`."""
    if not (application := row.record(Application, document, {"labels[0]": LABEL})):
        return None
    faults, swap = application_faults(notice, application), Swap()
    if any(is_about_dates(fault.code) for fault in faults):
        swap = fitting_swap(
            application.phases,
            lambda phases: (
                each.code for each in application_faults(notice, replace(application, phases=phases))
            ),
        )
    if swap and swaps is not None:
        swaps.append(swap)
    for fault in faults:
        column, detail = _blamed(row, fault.where, fault.code), fault.detail
        if swap and is_about_dates(fault.code):
            column, detail = next(iter(swap)), detail + swap_advice(swap)
        row.refuse(column, fault.code, detail, fault.rule)
    return None if row.faults else application


def _blamed(row: Row, key: str, code: str) -> Column | None:
    mw, start, commissioning = PHASES[0]
    if key == "technology":
        return TECHNOLOGY
    if key == "labels":
        return LABEL
    if code.startswith("date"):
        return commissioning if commissioning in row.cells else start
    return (_ESTIMATE if _ESTIMATE in row.cells else mw) if "capacity" in code else None
