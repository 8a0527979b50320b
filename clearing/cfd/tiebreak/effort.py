"""The limit on a search. It counts steps and not seconds, so that every machine gives the same answer."""

from collections.abc import Callable
from typing import NamedTuple

MOST_STEPS = 20_000_000


class SearchLimit(NamedTuple):
    # Each search may take this many times the usual steps.
    multiple: int = 1
    # It is told of each further run of steps as they are taken.
    on_steps: Callable[[int], None] | None = None


USUAL_LIMIT = SearchLimit()


class SearchLimitReached(Exception):
    pass


class Effort:
    def __init__(self) -> None:
        self._steps_left = MOST_STEPS

    def spend(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise SearchLimitReached
