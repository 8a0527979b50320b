"""An allocation in a process of its own, so that a long search holds up no auction.

The child gets a pickled `Search` on standard input. It answers with a line for each further run of steps,
then an empty line, then the pickled event. If the server dies, its next line ends it.
"""

import asyncio
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import IO

from app.files.child_process import child_environment, module_command
from clock.cfd.allocation import Found, Search

_NICENESS = 10


class SearchFailed(Exception):
    """The process ended with no answer, as when the machine ran out of memory."""


async def search_apart(search: Search, on_steps: Callable[[int], None]) -> Found:
    """Cancelling it ends the process."""
    job, pipe = await asyncio.to_thread(pickle.dumps, search), asyncio.subprocess.PIPE
    child = await asyncio.create_subprocess_exec(
        *module_command(__name__), stdin=pipe, stdout=pipe, env=child_environment()
    )
    assert child.stdin
    assert child.stdout
    try:
        child.stdin.write(job)
        child.stdin.close()
        while line := (await child.stdout.readline()).strip():
            on_steps(int(line))
        answer = await child.stdout.read()
        if status := await child.wait():
            raise SearchFailed(f"status {status}")
    finally:
        with suppress(ProcessLookupError):
            child.kill()
        await child.wait()
    found: Found = await asyncio.to_thread(pickle.loads, answer)
    return found


def _serve(given: IO[bytes], answer: IO[bytes]) -> None:
    if sys.platform != "win32":
        os.nice(_NICENESS)

    def tell(steps: int) -> None:
        answer.write(b"%d\n" % steps)
        answer.flush()

    found = pickle.load(given).run(tell)
    answer.write(b"\n" + pickle.dumps(found))
    answer.flush()


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):
        _serve(sys.stdin.buffer, sys.stdout.buffer)
        sys.exit(0)
    os._exit(1)  # The server has gone, and Python would otherwise try to write to it again.
