"""Applications for prequalification, one CMU a row."""

import re
from collections.abc import Iterable
from dataclasses import fields

from app.sheets.kinds import COMPANY_NAME, DATE, MW, TEXT, Clues, choice, money, spelling
from app.sheets.reader import read_table
from app.sheets.shared_columns import CMU_ID
from app.sheets.sheet import Column, Sheet
from app.sheets.table import Row
from app.sheets.writer import Format, write_table
from bidding.prequalification.application import MOST_APPLICATIONS, Details, checked
from bidding.prequalification.applications_file import FiledApplication
from bidding.prequalification.categories import CATEGORIES
from bidding.prequalification.requirements import DECLARATIONS, EVIDENCE, needed
from bidding.prequalification.terms import Terms
from clearing.company_names import lookalike_ids, lookalikes
from clearing.documents import Document, record, write
from clearing.refusal import Refusal, quoted

_ALL = "all"
# "GT1: OCGT". The colon in "Storage: 2h" belongs to the class.
_WITH_ID = re.compile(r"(?!storage *:)([\w.-]+) *: *(.+)", re.IGNORECASE)
_LOCATIONS = choice(
    dict.fromkeys(("Great Britain", "GB", "England", "Scotland", "Wales"), "great_britain")
    | dict.fromkeys(("Offshore area", "Offshore"), "offshore_area")
    | dict.fromkeys(("Elsewhere", "Northern Ireland"), "elsewhere"),
    "Great Britain, offshore area or elsewhere",
)
_PLAIN = (
    CMU_ID,
    Column("name", "Name", TEXT, ("CM Unit Name", "CMU Name")),
    Column("category", "Category", TEXT, ("CM Unit Category", "CMU Category"), required=True),
    Column("technology", "Technology", TEXT, ("CMU Technology", "Technology Class"), required=True),
    Column(
        "connection_mw",
        "Connection MW",
        MW,
        ("Connection Capacity", "Connection or DSR Capacity"),
        required=True,
    ),
    Column("capex_gbp_per_kw", "Capex £/kW", money("/kW"), ("Capex", "Capital Expenditure", "Capex per kW")),
    Column(
        "pre_refurbishment_connection_mw",
        "Pre-refurbishment Connection MW",
        MW,
        ("Pre-refurbishment Connection Capacity",),
    ),
    Column("location", "Location", _LOCATIONS),
    Column("low_carbon_support_ends", "Low-carbon Support Ends", DATE),
    Column("last_low_carbon_grant", "Last Low-carbon Grant", DATE),
)
_COMPANY = Column("company", "Company", COMPANY_NAME, ("Name of Applicant", "Applicant"))
_COMPONENTS = Column("components", "Components", TEXT)
_DECLARATIONS = Column("declarations", "Declarations", TEXT)
_EVIDENCE = Column("evidence", "Evidence", TEXT)
_DETAILS = tuple(Column(each.name, each.name.replace("_", " ").title(), TEXT) for each in fields(Details))
_TEMPLATE = Sheet("applications", (*_PLAIN, _COMPONENTS, *_DETAILS, _DECLARATIONS))
_SHEET = Sheet("applications", (*_TEMPLATE.columns, _COMPANY, _EVIDENCE))


@record
class ApplicationList:
    applications: tuple[FiledApplication, ...]
    notes: tuple[str, ...]


def read_applications(data: bytes, terms: Terms, *, worksheet: str | None = None) -> ApplicationList:
    table = read_table(data, _SHEET, worksheet=worksheet)
    if len(table.rows) > MOST_APPLICATIONS:
        detail = f"A sheet holds at most {MOST_APPLICATIONS:,} applications, not {len(table.rows):,}."
        raise Refusal("limit_exceeded", detail, kind="too_large")
    applications = []
    for row in table.rows:
        table.once(row, CMU_ID, row.text(CMU_ID).upper() or None)
        if application := _application(row, terms):
            applications.append(application)
    table.check()
    if not applications:
        raise Refusal("no_rows", "No row gives an application.")
    table.notes += lookalike_ids(each.cmu_id for each in applications)
    table.notes += lookalikes(each.company for each in applications if each.company)
    return ApplicationList(tuple(applications), tuple(table.notes))


def applications_template(applications: Iterable[Document], file_format: Format) -> bytes:
    """`applications` are as in a file. Reading the sheet back gives them again."""
    rows = (
        each
        | each.get("details", {})
        | {
            "declarations": "; ".join(each.get("declarations", ())),
            "components": "; ".join(
                f"{part['id'] + ': ' if 'id' in part else ''}{part['technology']} = {part['connection_mw']}"
                for part in each.get("components", ())
            ),
        }
        for each in applications
    )
    return write_table(_TEMPLATE, rows, file_format)


def _listed(row: Row, column: Column, marks: str = "[;,\n]") -> list[str]:
    return [item for part in re.split(marks, row[column] or "") if (item := part.strip())]


def _components(row: Row) -> list[Document]:
    components = []
    for item in _listed(row, _COMPONENTS, "[;\n]"):
        technology, _, capacity = item.rpartition("=")
        try:
            if not technology:
                raise Refusal("invalid_value", f"{quoted(item)} is not a class and its MW, as in CCGT = 700.")
            mw = MW.read(capacity.strip(), Clues(frozenset(), row.table.header.grid.delimiter))
            named = _WITH_ID.fullmatch(technology)
            about = {"id": named[1], "technology": named[2]} if named else {"technology": technology}
            components.append(about | {"connection_mw": mw})
        except Refusal as refusal:
            row.refuse(_COMPONENTS, refusal.code, refusal.detail)
    return components


def _application(row: Row, terms: Terms) -> FiledApplication | None:
    lists = {column.key: _listed(row, column) for column in (_DECLARATIONS, _EVIDENCE)}
    document = row.document((*_PLAIN, _COMPANY))
    document |= {"components": _components(row), "details": row.document(_DETAILS)}
    document |= {key: [item for item in items if spelling(item) != _ALL] for key, items in lists.items()}
    # A fault in a list or a detail is placed by its path, which no column has for its key.
    sources = {f"details.{column.key}": column for column in _DETAILS}
    for column in (_DECLARATIONS, _EVIDENCE):
        sources |= {f"{column.key}[{index}]": column for index in range(len(lists[column.key]))}
    if (filed := row.record(FiledApplication, document, sources)) is None:
        return None
    try:
        document |= write(checked(terms.de_rating, filed))
    except Refusal as refusal:
        column = next(each for each in _SHEET.columns if each.key == refusal.faults[0].where)
        row.refuse(column, refusal.code, refusal.detail, refusal.rule)
        return None
    # "All" stands for what the category needs, given the declarations that are named beside it.
    for key, among in (("declarations", DECLARATIONS), ("evidence", EVIDENCE)):
        if _ALL in map(spelling, lists[key]):
            every = [each.id for each in needed(among, CATEGORIES[filed.category], filed.declarations)]
            document[key] = list(dict.fromkeys([*every, *getattr(filed, key)]))
    return row.record(FiledApplication, document)
