"""On a terminal, long work shows that it is going on. Elsewhere nothing is printed."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress

T = TypeVar("T")


@cache
def _console() -> "Console":
    """One for all, so that a count can be shown within other work."""
    from rich.console import Console

    return Console(stderr=True)


def _display(text: str) -> "Progress":
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (SpinnerColumn(), TextColumn(text, markup=False), TimeElapsedColumn())
    return Progress(*columns, console=_console(), transient=True, redirect_stdout=False)


@contextmanager
def working(doing: str) -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    with _display("{task.description}") as progress:
        progress.add_task(doing, total=None)
        yield


def with_progress(items: Iterable[T], doing: str) -> Iterator[T]:
    if not sys.stderr.isatty():
        yield from items
        return
    with _display("{task.description} {task.completed:,.0f}") as progress:
        yield from progress.track(items, description=doing)
