"""Reading someone's bytes in a process of its own, which holds neither the server's interpreter nor memory.

The child is started afresh, because a fork of a threaded server may inherit a lock that is held. It gets the
pickled reader and then the bytes on standard input, and answers with a pickle on standard output.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from app.files.json_text import decoded
from app.files.memory_limit import limit_memory
from app.files.record_pickler import RecordPickler
from clearing.refusal import Refusal

T = TypeVar("T")

# Up to this size, a thread does no harm and is quicker.
THREAD_BYTES = 2**20
MOST_MEMORY_BYTES = 2**30
# Below the server, but not so far that a busy machine starves a large bid.
_NICENESS = 5
# The last is what pydantic says when Python cannot make an object for it.
_OUT_OF_MEMORY = (b"MemoryError", b"memory allocation", b"PanicException")


def module_command(module: str) -> list[str]:
    """-P keeps the child from finding modules in the folder that it happens to start in."""
    return [sys.executable, "-P", "-m", module]


def child_environment() -> dict[str, str]:
    """The child finds modules where the server does."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}


def read_in_child(
    read: Callable[[Any], T],
    data: bytes,
    memory_bytes: int = MOST_MEMORY_BYTES,
    *,
    time_s: int = 120,
    as_text: bool = False,
) -> T:
    """`read` and its result must be picklable. This blocks: use a thread.

    With `as_text`, `read` gets the bytes decoded as JSON is, and the child need not keep both.
    """
    job = pickle.dumps((read, memory_bytes, as_text))
    command, environment = module_command(__name__), child_environment()
    pipe, late = subprocess.PIPE, threading.Event()
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment) as child:

        def give_up() -> None:
            late.set()
            child.kill()

        timer = threading.Timer(time_s, give_up)
        timer.start()
        try:
            outcome, complaint = _exchange(child, job, data)
        finally:
            timer.cancel()
            child.kill()
    if outcome is None:
        raise _too_slow(time_s) if late.is_set() else _failure(complaint, memory_bytes)
    result: T | Refusal = outcome[0]
    if isinstance(result, Refusal):
        raise result
    return result


def _exchange(child: "subprocess.Popen[bytes]", job: bytes, data: bytes) -> tuple[tuple[Any] | None, bytes]:
    assert child.stdin
    assert child.stdout
    assert child.stderr
    with suppress(OSError), child.stdin:  # A child that has died has said why on standard error.
        child.stdin.write(job)
        child.stdin.write(data)
    try:
        # Loaded straight from the pipe, since each read lets the other threads run.
        return pickle.load(child.stdout), b""
    except (EOFError, pickle.UnpicklingError):
        return None, child.stderr.read()


def _too_slow(time_s: int) -> Refusal:
    detail = f"The limit for reading a request is {time_s} seconds, and this took longer."
    return Refusal("limit_exceeded", f"{detail} Send it in parts.", kind="too_large")


def _failure(complaint: bytes, memory_bytes: int) -> Exception:
    if any(sign in complaint for sign in _OUT_OF_MEMORY):
        detail = f"The limit for reading this request is {memory_bytes // 2**20:,} MB of memory"
        return Refusal("limit_exceeded", f"{detail}, and it needs more. Send it in parts.", kind="too_large")
    return RuntimeError(f"the reading process failed: {complaint[-2000:].decode(errors='replace')}")


def _serve(given: IO[bytes], answer: IO[bytes]) -> None:
    if sys.platform != "win32":
        os.nice(_NICENESS)
    gc.set_threshold(100_000, 50, 100)  # Reading makes many objects and few cycles.
    read, memory_bytes, as_text = pickle.load(given)
    limit_memory(memory_bytes)
    try:
        result = read(decoded(given.read()) if as_text else given.read())
    except Refusal as refusal:
        result = refusal
    # What has been read is sound, and must not be lost for want of room to pickle it.
    limit_memory(2 * MOST_MEMORY_BYTES)
    RecordPickler(answer).dump((result,))
    answer.flush()


if __name__ == "__main__":
    _serve(sys.stdin.buffer, sys.stdout.buffer)
