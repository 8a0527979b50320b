"""Reading an uploaded sheet where it cannot hold the server's interpreter, or fill its memory."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import Any, Concatenate, ParamSpec, TypeVar

from app.files.child_process import THREAD_BYTES, read_in_child
from app.sheets.workbook import is_workbook

P = ParamSpec("P")
T = TypeVar("T")


def read_apart(read: Callable[Concatenate[bytes, P], T], data: bytes, *args: P.args, **kwargs: P.kwargs) -> T:
    """Calls `read`, which must be picklable with its arguments and its result. This blocks: use a thread."""
    found: T = read_all_apart(partial(_call, read, args, kwargs), [data])
    return found


def read_all_apart(read: Callable[..., T], files: Sequence[bytes], **kwargs: Any) -> T:
    """The same for a reader whose arguments are several files."""
    # A workbook of a few kilobytes can hold millions of cells.
    if sum(map(len, files)) <= THREAD_BYTES and not any(map(is_workbook, files)):
        return read(*files, **kwargs)
    return read_in_child(partial(_split, partial(read, **kwargs), [*map(len, files)]), b"".join(files))


def _call(read: Callable[..., T], args: tuple[Any, ...], kwargs: dict[str, Any], data: bytes) -> T:
    return read(data, *args, **kwargs)


def _split(read: Callable[..., T], sizes: Sequence[int], data: bytes) -> T:
    return read(*(data[start:end] for start, end in pairwise(accumulate(sizes, initial=0))))
