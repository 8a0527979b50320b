"""The limit on a search. It counts steps and not seconds, so that every machine gives the same answer."""

MOST_STEPS = 20_000_000


class SearchLimitReached(Exception):
    pass


class Effort:
    def __init__(self) -> None:
        self._steps_left = MOST_STEPS

    def spend(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise SearchLimitReached
