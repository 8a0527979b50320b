"""`clockfall prequalify`."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from app.terminal.options import AsJson, ParametersDir, use_parameters_in
from app.terminal.output import ROWS_SHOWN, each_file, some_of, table, tell
from app.terminal.progress import with_progress
from clearing.exact import megawatts, pounds
from clearing.refusal import Refusal

if TYPE_CHECKING:
    from bidding.prequalification.applications_file import Assessed

_HEADINGS = ("CMU", "Technology", ">De-rated", "Status", ">Max years", ">Credit cover", "Decision")


def prequalify(
    files: Annotated[list[Path], typer.Argument(help="Applications, in JSON or a sheet.", readable=False)],
    auction: Annotated[
        Literal["T-4", "T-3", "T-1", "DSR transitional"] | None,
        typer.Option(help="For a sheet: the auction applied for. [default: T-4]"),
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The worksheet, if several hold applications.")] = None,
    as_json: AsJson = False,
    every_row: Annotated[bool, typer.Option("--all", help="List every CMU, however many.")] = False,
    terms: Annotated[
        str | None, typer.Option(metavar="NAME", help="For a sheet: a set of terms. [default: t4-2027-28]")
    ] = None,
    parameters_dir: ParametersDir = None,
    year: Annotated[
        str | None,
        typer.Option(help="The delivery year, as in 2027/28. Dates of low-carbon support need it."),
    ] = None,
) -> None:
    """Assess applications: de-rated capacity, price-maker status, maximum term, credit cover and decision.

    Example: clockfall prequalify examples/prequalification-applications.json
    """
    from app.files.json_text import is_json, parse_json, read_file
    from app.prequalification.term_sets import TERM_SETS
    from bidding.prequalification.applications_file import ApplicationsFile, Assessed, assessments
    from bidding.prequalification.terms import Terms, default_terms
    from clearing.capacity.agreement_terms import DeliveryYear
    from clearing.documents import read

    use_parameters_in(parameters_dir)

    def work(path: Path) -> Assessed:
        if is_json(data := read_file(path)):
            if terms:
                raise Refusal("invalid_value", "A JSON file names its own terms. Remove --terms.")
            file = read(ApplicationsFile, TERM_SETS.resolved(parse_json(data)))
            if auction not in (None, file.auction):
                raise Refusal("invalid_value", f"The file is for a {file.auction} auction. Remove --auction.")
        else:
            from app.prequalification.sheets.applications import read_applications

            chosen = read(Terms, TERM_SETS.figures(terms)) if terms else default_terms()
            found = read_applications(data, chosen, worksheet=sheet)
            tell(path, found.notes)
            file = ApplicationsFile(auction or "T-4", found.applications, terms=chosen)
        if year:
            if file.delivery_year not in (None, year):
                raise Refusal("invalid_value", f"The file is for {file.delivery_year}. Remove --year.")
            file = replace(file, delivery_year=read(DeliveryYear, year))
        return Assessed(tuple(with_progress(assessments(file), "Assessing applications")))

    each_file(files, work, lambda path, found: _report(path, found, every_row), as_json=as_json)


def _report(path: Path, assessed: "Assessed", every_row: bool) -> Iterator[str]:
    units = assessed.units
    shown, counts = units if every_row else units[:ROWS_SHOWN], Counter(each.decision for each in units)
    passed_kw = sum(each.capacity_kw for each in units if each.decision != "rejected")
    yield str(path)
    yield (
        f"Prequalified: {counts['prequalified']:,}. Conditional: {counts['conditional']:,}. "
        f"Rejected: {counts['rejected']:,}. De-rated capacity not rejected: {megawatts(passed_kw)}."
    )
    yield f"\nApplications{some_of(len(shown), len(units))}"
    rows = (
        (
            *(each.cmu_id, each.technology, megawatts(each.capacity_kw)),
            "price maker" if each.price_maker else "price taker",
            *(each.max_years, pounds(each.credit_cover_pence), each.decision),
        )
        for each in shown
    )
    yield from table(_HEADINGS, rows)
    for each in shown:
        if each.reasons:
            yield f"\n{each.cmu_id} is {each.decision}"
            yield from (f"  {reason.rule}: {reason.detail}" for reason in each.reasons)
