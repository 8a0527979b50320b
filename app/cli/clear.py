"""`clockfall clear`."""

import gc
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from app.cli.capacity_report import capacity_report
from app.cli.cfd_report import cfd_report
from app.cli.clear_sheets import BidsSheet, UnitsSheet, auction_document
from app.cli.options import AsJson, Auction
from app.cli.output import each_file
from app.files.auction_files import read_auction_file
from bidding.cfd.auction_file import CfdFile, clear_cfd_file
from clearing.capacity.result import Result
from clearing.cfd.result import CfdResult
from clock.capacity.auction_file import clear_capacity_file


def clear(
    files: Annotated[list[Path], typer.Argument(help="Auction files, with their bids.", readable=False)],
    as_json: AsJson = False,
    every_row: Annotated[bool, typer.Option("--all", help="List every bid and award, however many.")] = False,
    units: UnitsSheet = None,
    bids: BidsSheet = None,
    auction: Auction = None,
) -> None:
    """Clear auction files offline, by the same rules as a live auction.

    Example: clockfall clear examples/t4-small.json
    """

    def work(path: Path) -> Result | CfdResult:
        file = read_auction_file(auction_document(path, units, bids, auction))
        return clear_cfd_file(file) if isinstance(file, CfdFile) else clear_capacity_file(file)

    def show(path: Path, result: Result | CfdResult) -> Iterator[str]:
        yield str(path)
        if isinstance(result, CfdResult):
            yield from cfd_report(result, every_row=every_row)
        else:
            yield from capacity_report(result, every_row=every_row)

    # A large file is millions of objects and no cycles, and the collector would go over them again and again.
    gc.disable()
    try:
        each_file(files, work, show, as_json=as_json)
    finally:
        gc.enable()
