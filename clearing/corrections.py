"""A correction is a named switch in the rules, so that an old log is still replayed as it was decided."""

from typing import NamedTuple

FIRST_REVISION = 1


class Correction(NamedTuple):
    # The first revision of its auction type's rules that has it. Each correction takes the next number.
    revision: int
    name: str
    summary: str

    def is_in(self, revision: int) -> bool:
        return revision >= self.revision
