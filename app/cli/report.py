"""`clockfall report`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from app.auction_types import AUCTION_TYPES
from app.cli.verify import Bundle, Commitments, Keys, Receipts, held_in
from app.descriptor import reporter_of
from app.terminal.output import complain, printable
from app.terminal.progress import with_progress
from clearing.refusal import Refusal


def report(
    bundle: Bundle,
    out: Annotated[
        Path,
        typer.Option(help="The file to write: a page, or JSON if its name ends in .json.", readable=False),
    ],
    keys: Keys = None,
    receipts: Receipts = None,
    commitments: Commitments = None,
) -> None:
    """Check an audit bundle and write the monitor's report. If a check fails, the report says so.

    Example: clockfall report t4-audit.jsonl --out report.html --key keys.json
    """
    from app.proofs.bundle_reader import lines_of

    reporter = reporter_of(AUCTION_TYPES)
    kept = held_in(keys, receipts, commitments)
    evidence = (bundle, *map(Path, keys or ()), *(receipts or ()), *(commitments or ()))
    if os.path.exists(out) and any(os.path.exists(each) and out.samefile(each) for each in evidence):
        raise Refusal("invalid_value", f"{out} is one of the files being checked. Give --out another name.")
    try:
        made = reporter.monitor_report(with_progress(lines_of(bundle), "Checking entries"), kept)
    except Refusal as refusal:
        complain(refusal, str(bundle))
        raise typer.Exit(2) from None
    as_json = out.suffix.lower() == ".json"
    _save(out, reporter.rendered(made, "json" if as_json else "file", by_the_server=False))
    if failure := made.verification.failure:
        where = f" at entry {failure.sequence:,}" if failure.sequence else ""
        typer.echo(printable(f"{bundle}: FAILED{where}. {failure.detail} The report in {out} says so."))
        raise typer.Exit(1)
    typer.echo(printable(f"{bundle}: the log of {made.verification.auction} holds. The report is in {out}."))


def _save(path: Path, data: bytes) -> None:
    """It holds bids, so a new file is for its owner alone."""
    try:
        with open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(data)
    except OSError as error:
        raise Refusal("unwritable_file", f"Cannot write {path}: {error.strerror}.") from None
