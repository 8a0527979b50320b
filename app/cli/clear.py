"""`clockfall clear`."""

import gc
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from app.auction_types import OFFLINE_CLEARINGS, read_auction_file
from app.capacity.clear_sheets import BidsSheet, UnitsSheet, auction_document
from app.descriptor import OfflineClearing
from app.terminal.options import AsJson, Auction, ParametersDir, use_parameters_in
from app.terminal.output import each_file


def clear(
    files: Annotated[list[Path], typer.Argument(help="Auction files, with their bids.", readable=False)],
    as_json: AsJson = False,
    every_row: Annotated[bool, typer.Option("--all", help="List every bid and award, however many.")] = False,
    units: UnitsSheet = None,
    bids: BidsSheet = None,
    auction: Auction = None,
    parameters_dir: ParametersDir = None,
) -> None:
    """Clear auction files offline, by the same rules as a live auction.

    Example: clockfall clear examples/t4-small.json
    """
    use_parameters_in(parameters_dir)
    clearings: dict[Path, OfflineClearing] = {}

    def work(path: Path) -> object:
        file = read_auction_file(auction_document(path, units, bids, auction))
        clearings[path] = OFFLINE_CLEARINGS[file.type]
        return clearings[path].clear(file)

    def show(path: Path, result: object) -> Iterator[str]:
        yield str(path)
        yield from clearings[path].lines(result, every_row=every_row)

    # A large file is millions of objects and no cycles, and the collector would go over them again and again.
    gc.disable()
    try:
        each_file(files, work, show, as_json=as_json)
    finally:
        gc.enable()
