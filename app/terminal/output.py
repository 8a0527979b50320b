"""What the commands print, for people and for programs."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import typer

from app.terminal.progress import working
from clearing.documents import Document, write
from clearing.refusal import Refusal

T = TypeVar("T")
ROWS_SHOWN = 20


def complain(refusal: Refusal, about: str = "clockfall") -> None:
    listed = len(refusal.faults) > 1
    for fault in refusal.faults if listed else [refusal]:
        typer.echo(f"{about}: {fault.detail}{f' ({fault.rule})' if fault.rule else ''}", err=True)
    if listed and refusal.fault_count > len(refusal.faults):
        typer.echo(f"{about}: There are {refusal.fault_count:,} faults in all.", err=True)


def each_file(
    paths: Sequence[Path],
    work: Callable[[Path], T],
    show: Callable[[Path, T], Iterable[str]],
    *,
    as_json: bool,
    passed: Callable[[T], bool] = lambda _: True,
) -> None:
    """A bad file does not stop the rest, and with --json it still has its line, so lines and files match."""
    status = 0
    for path in paths:
        try:
            with working(printable(f"Working on {path}")):
                result = work(path)
        except Refusal as refusal:
            status = 2
            complain(refusal, str(path))
            if as_json:
                typer.echo(json.dumps({"file": str(path), "error": _error(refusal)}))
        else:
            typer.echo(json.dumps(write(result)) if as_json else "\n".join(show(path, result)))
            status = max(status, 0 if passed(result) else 1)
    if status:
        raise typer.Exit(status)


def printable(text: str) -> str:
    """For text from a file that nothing has checked, which could otherwise rewrite the screen."""
    return "".join(mark if mark.isprintable() else "?" for mark in text)


def _error(refusal: Refusal) -> Document:
    faults = [write(fault) for fault in refusal.faults]
    return {"code": refusal.code, "detail": refusal.detail, "rule": refusal.rule, "errors": faults}


def some_of(shown: int, count: int) -> str:
    return f" ({shown} of {count:,}; --all lists them all)" if shown < count else ""


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """A heading that begins with > is aligned to the right."""
    cells = [[heading.lstrip(">") for heading in headings], *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    aligns = [str.rjust if heading.startswith(">") else str.ljust for heading in headings]
    return [
        "  ".join(["", *(align(c, w) for c, w, align in zip(row, widths, aligns, strict=True))]).rstrip()
        for row in cells
    ]


@contextmanager
def about(file: Path) -> Iterator[None]:
    """Where several files make one auction, a refusal must say which of them it is about."""
    try:
        yield
    except Refusal as refusal:
        refusal.detail = f"{file}: {refusal.detail}"
        refusal.faults = tuple(replace(fault, detail=f"{file}: {fault.detail}") for fault in refusal.faults)
        raise


def tell(file: Path, notes: Iterable[str]) -> None:
    for note in notes:
        typer.echo(f"{file}: {note}", err=True)
