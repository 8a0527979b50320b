"""One company's applications in a live round. The round draws each ID, so a new one's is left blank."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from app.cfd.sheets.applications import COMPANY, NAME, TECHNOLOGY, checked, technology_ids, terms_in
from app.cfd.sheets.columns import (
    APPLICATION_ID,
    LABEL,
    PHASE_COLUMNS,
    PHASES,
    REVISION,
    label_cell,
    labels_in,
    phase_cells,
    phase_words,
)
from app.shapes import shape_named
from app.sheets.grid import shown, tidy
from app.sheets.kinds import TEXT
from app.sheets.reader import read_table
from app.sheets.reports import Difference
from app.sheets.sheet import Column, Sheet
from app.sheets.table import Row
from app.sheets.writer import Format, write_table
from clearing.cfd.application import Application, labelled
from clearing.cfd.budget_notice import BudgetNotice
from clearing.company_names import lookalikes
from clearing.documents import Document, read, record, write
from clearing.refusal import quoted

_ID, _COMPANY = replace(APPLICATION_ID, required=False), replace(COMPANY, required=False)
_STANDING = Column("standing", "Standing", TEXT)
_COLUMNS = (NAME, _ID, _COMPANY, TECHNOLOGY, *PHASE_COLUMNS, _STANDING, REVISION, LABEL)
_OWN = Sheet("applications", _COLUMNS, one_of=PHASES[0][:1])
_KEYS = ("id", "company", "name", "technology", "phases", "labels")


def own_applications_template(seen: Document, file_format: Format) -> bytes:
    """`seen` is the answer to GET /auctions/{id}/applications."""
    rows = (each | label_cell(each) | phase_cells(each["phases"]) for each in seen["applications"])
    return write_table(_OWN, rows, file_format)


@record
class ApplicationUpload:
    # None if the sheet changes nothing.
    request: Annotated[Document, shape_named("ApplicationForms")] | None
    differences: tuple[Difference, ...]
    notes: tuple[str, ...]


def read_own_applications(
    data: bytes, notice: BudgetNotice, company: str, standing: Sequence[Document]
) -> ApplicationUpload:
    """The request is for POST /auctions/{id}/applications. A revised one keeps its particulars and note."""
    table, technologies = read_table(data, _OWN), technology_ids(notice)
    known = {tidy(each["id"]): each for each in standing}
    named = {
        shown(tidy(each["name"] or "")): each["id"] for each in standing if each["standing"] != "withdrawn"
    }
    forms, differences = [], []
    for row in table.rows:
        if row[_COMPANY] not in (None, tidy(company)):
            row.refuse(_COMPANY, "forbidden", f"You apply for {quoted(company)} only. Remove this row.")
        old = known.get(row[_ID])
        document = {"company": company, **_identity(row, old, named), **terms_in(row, technologies)}
        document["labels"] = labels_in(row, old["labels"] if old else ())
        before = read(Application, {key: old[key] for key in _KEYS}) if old else None
        after = checked(row, notice, document)
        if after is None or after == before:
            continue
        form = {key: write(after)[key] for key in ("name", "technology", "phases", "labels")}
        if old:
            _check_revisable(row, old)
            form |= {key: old[key] for key in ("id", "note", "particulars")} | {
                "if_revision": old["revision"]
            }
        forms.append(form)
        words = (_words(before), _words(after))
        differences.append(Difference(row.number, after.id, "Application", *words))
    table.check()
    new_names = (form["name"] for form in forms if "id" not in form)
    table.notes += lookalikes(new_names, named, things="projects")
    return ApplicationUpload(
        {"applications": forms} if forms else None, tuple(differences), tuple(table.notes)
    )


def _identity(row: Row, old: Document | None, named: dict[str, str]) -> Document:
    row.table.once(row, _ID, row[_ID])
    if old:
        return {"id": old["id"], "name": old["name"] if row[NAME] in (None, tidy(old["name"])) else row[NAME]}
    if row[_ID] is not None:
        detail = f"{quoted(row[_ID])} is not one of your applications. Leave the ID blank for a new one."
        row.refuse(_ID, "unknown_application", detail)
        return {}
    # By its name, a sheet that is uploaded twice cannot apply twice.
    name = row.need(NAME)
    row.table.once(row, NAME, name)
    if name is not None and name in named:
        detail = f"You have applied under this name already, as {named[name]}. Give that ID, or another name."
        row.refuse(NAME, "repeated_row", detail)
    return {"id": name, "name": name}


def _check_revisable(row: Row, old: Document) -> None:
    if old["standing"] == "withdrawn":
        row.refuse(_ID, "application_ended", f"{old['id']} is withdrawn, and cannot be changed.", "Rule 13.1")
    elif row[REVISION] not in (None, old["revision"]):
        detail = f"{old['id']} has changed since this sheet was downloaded. Download it again."
        row.refuse(REVISION, "stale_edit", detail)


def _words(application: Application | None) -> str:
    if application is None:
        return "none"
    technology = labelled(application.technology, application.labels)
    return ", ".join(filter(None, (application.name, technology, phase_words(application.phases))))
