"""`clockfall compare`."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.auction_types import AUCTION_TYPES, LIFE_CYCLES
from app.descriptor import reporter_of
from app.terminal.options import AsJson, ParametersDir, use_parameters_in
from app.terminal.output import each_file, printable
from app.terminal.progress import with_progress

if TYPE_CHECKING:
    from app.reports.reporter import Reporter
    from app.reports.what_if.changes import Changes
    from app.reports.what_if.comparison import Comparison
    from clock.auction import Auction


def compare(
    file: Annotated[Path, typer.Argument(help="An auction file, or an audit bundle.", readable=False)],
    demand_curve: Annotated[
        str | None,
        typer.Option(metavar="MW:PRICE,...", help="Another demand curve, from the price cap down."),
    ] = None,
    shift_mw: Annotated[
        str | None, typer.Option(metavar="MW", help="More demand at every price, or less if negative.")
    ] = None,
    clearing_rule: Annotated[
        str | None, typer.Option(metavar="RULE", help="net_welfare, no_overshoot or marginal_welfare.")
    ] = None,
    budget: Annotated[
        list[str] | None,
        typer.Option(metavar="[POT[:YEAR]=]POUNDS", help="Another CfD budget, as in the notice. Repeatable."),
    ] = None,
    without: Annotated[
        list[str] | None, typer.Option(metavar="COMPANY", help="Leave a bidder out (Rule 5.9.6). Repeatable.")
    ] = None,
    as_json: AsJson = False,
    every_row: Annotated[bool, typer.Option("--all", help="List every award that changes.")] = False,
    parameters_dir: ParametersDir = None,
) -> None:
    """Clear an auction again on other terms, and show the change in price, cost and winners.

    Example: clockfall compare examples/t4-small.json --without "Cedar Storage"
    """
    from app.cli.compare_lines import comparison_lines
    from app.reports.what_if.changes import Changes

    use_parameters_in(parameters_dir)
    changes = Changes(demand_curve, shift_mw, clearing_rule, budget or (), without or ())
    changes.check_given()
    reporter = reporter_of(AUCTION_TYPES)

    def show(path: Path, found: "Comparison") -> Iterator[str]:
        yield str(path)
        yield from comparison_lines(reporter.by_type[found.type], found, every_row=every_row)

    each_file(
        [file], lambda path: _comparison(reporter, path, changes, as_json=as_json), show, as_json=as_json
    )


def _comparison(reporter: "Reporter", path: Path, changes: "Changes", *, as_json: bool) -> "Comparison":
    from app.auction_types import read_auction_file
    from app.files.json_text import parse_json, read_file
    from app.proofs.bundle_reader import lines_of
    from app.proofs.verify import verify

    lines = (line for line in lines_of(path) if line.strip())
    first = next(lines, "")
    if not _begins_a_bundle(first):
        file = read_auction_file(parse_json(read_file(path)))
        return reporter.by_type[file.type].compare_file(file, changes)
    last: dict[str, Auction] = {}
    found = verify(
        LIFE_CYCLES,
        with_progress(chain([first], lines), "Checking entries"),
        None,
        lambda _, now: last.update(auction=now),
    )
    if failure := found.failure:
        where = f" at entry {failure.sequence:,}" if failure.sequence else ""
        said = printable(f"{path}: FAILED{where}, so nothing is compared. {failure.detail}")
        each_file([path], lambda _: found, lambda *_: [said], as_json=as_json, passed=lambda _: False)
    return reporter.compare_auction(last["auction"].state, changes)


def _begins_a_bundle(line: str) -> bool:
    from app.files.json_text import parse_json
    from app.proofs.bundle import HEADING
    from clearing.refusal import Refusal

    try:
        # A whole auction file may be one line, and is not worth reading twice.
        document = parse_json(line) if HEADING in line or '"previous"' in line else None
    except Refusal:
        return False
    return isinstance(document, dict) and (document.get("type") == HEADING or "previous" in document)
