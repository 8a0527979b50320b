"""The limit on a search. It counts steps and not seconds, so that every machine gives the same answer."""

from collections.abc import Callable
from typing import NamedTuple

MOST_STEPS = 20_000_000
_STEPS_PER_REPORT = 100_000
# The bounds on memory grow with the multiple only this far, which keeps a search within about 2 GB.
_MOST_MEMORY_MULTIPLE = 3


class SearchLimit(NamedTuple):
    # Each search may take this many times the usual steps, and more memory too.
    multiple: int = 1
    # It is told of each further run of steps as they are taken.
    on_steps: Callable[[int], None] | None = None


USUAL_LIMIT = SearchLimit()


class SearchLimitReached(Exception):
    pass


class Effort:
    def __init__(self, limit: SearchLimit = USUAL_LIMIT) -> None:
        self.steps = 0
        self.memory_multiple = min(limit.multiple, _MOST_MEMORY_MULTIPLE)
        self._most_steps: int | None = MOST_STEPS * limit.multiple
        self._on_steps, self._steps_reported = limit.on_steps, 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self._most_steps is not None and self.steps > self._most_steps:
            raise SearchLimitReached
        if self._on_steps and (further := self.steps - self._steps_reported) >= _STEPS_PER_REPORT:
            self._steps_reported = self.steps
            self._on_steps(further)

    def remove_limit(self) -> None:
        """Steps are still counted and reported."""
        self._most_steps = None
