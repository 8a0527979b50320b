"""Reading an uploaded sheet where it cannot hold the server's interpreter, or fill its memory."""

from collections.abc import Callable
from functools import partial
from typing import Any, Concatenate, ParamSpec, TypeVar

from app.files.child_process import THREAD_BYTES, read_in_child
from app.sheets.workbook import is_workbook

P = ParamSpec("P")
T = TypeVar("T")


def read_apart(read: Callable[Concatenate[bytes, P], T], data: bytes, *args: P.args, **kwargs: P.kwargs) -> T:
    """Calls `read`, which must be picklable with its arguments and its result. This blocks: use a thread."""
    # A workbook of a few kilobytes can hold millions of cells.
    if len(data) <= THREAD_BYTES and not is_workbook(data):
        return read(data, *args, **kwargs)
    return read_in_child(partial(_call, read, args, kwargs), data)


def _call(read: Callable[..., T], args: tuple[Any, ...], kwargs: dict[str, Any], data: bytes) -> T:
    return read(data, *args, **kwargs)
