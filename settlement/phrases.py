"""A sentence that has not been worded yet. Settlement compares these, so nothing rests on the words."""

from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple

from clearing.sentences import Sentence, Wording
from settlement.periods import Span


class Phrase(NamedTuple):
    """A code of `settlement/wording.py`, with its figures. A figure may be a phrase of the same wording."""

    code: str
    figures: tuple[tuple[str, Hashable], ...] = ()


# Text is an ID, a month, a company's name or one of the Schedule's symbols.
Label = Phrase | str


def phrase(code: str, /, **figures: Hashable) -> Phrase:
    return Phrase(code, tuple(figures.items()))


def on_days(subject: Label, span: Span) -> Phrase:
    return phrase("on_days", subject=subject, first_day=span.first, last_day=span.last)


@lru_cache(maxsize=4096)
def worded(wording: Wording, unworded: Phrase) -> Sentence:
    """Most phrases recur in every statement, so each is worded once."""
    figures = {
        name: worded(wording, each) if isinstance(each, Phrase) else each for name, each in unworded.figures
    }
    return wording.say(unworded.code, **figures)
