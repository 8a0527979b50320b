"""What a sheet of applications would change. A CMU that the sheet leaves out stays as it is."""

from collections.abc import Iterable
from typing import Annotated, Literal

from app.prequalification.sheets.applications import ApplicationList
from app.shapes import shape_named
from app.sheets.grid import tidy
from bidding.prequalification.application import Application, own_fields
from clearing.company_names import lookalike_ids
from clearing.documents import Document, record, write
from clearing.refusal import Refusal, quoted


@record
class ApplicationChange:
    cmu_id: str
    change: Literal["new", "revised"]
    keys: tuple[str, ...]


@record
class ApplicationChanges:
    changes: tuple[ApplicationChange, ...]
    unchanged: int
    notes: tuple[str, ...]
    # None if the sheet changes nothing.
    request: Annotated[Document, shape_named("CmuApplications")] | None


def application_changes(
    sheet: ApplicationList, cases: Iterable[Document], company: str
) -> ApplicationChanges:
    standing = {case["cmu_id"].casefold(): case for case in cases}
    changes, forms, notes = [], [], list(sheet.notes)
    for filed in sheet.applications:
        if filed.company not in (None, tidy(company)):
            raise Refusal(
                "not_your_application",
                f"{filed.cmu_id} is listed under {quoted(filed.company)}, which is not your company.",
            )
        form, case = write(Application(**own_fields(filed))), standing.get(filed.cmu_id.casefold())
        keys = [key for key in form if case and form[key] != case["application"][key]]
        if case is None or keys:
            changes.append(ApplicationChange(filed.cmu_id, "revised" if case else "new", tuple(keys)))
            forms.append(form | {"if_revision": case["revision"] if case else 0})
    new_ids = [each.cmu_id for each in changes if each.change == "new"]
    queries = lookalike_ids(new_ids, (case["cmu_id"] for case in standing.values()))
    notes += (query for query in queries if query not in sheet.notes)
    if any(filed.evidence for filed in sheet.applications):
        notes.append("The column of evidence is not read here. Attach the documents themselves.")
    revises = any(each.change == "revised" for each in changes)
    request = {"applications": forms, "reason": "Revised by spreadsheet" if revises else None}
    unchanged = len(sheet.applications) - len(changes)
    return ApplicationChanges(tuple(changes), unchanged, tuple(notes), request if forms else None)
