"""Steps that several events take from one stored version to the next. None changes what it is given."""

from collections.abc import Callable
from typing import Any

from clearing.corrections import FIRST_REVISION
from clearing.documents import Document, write
from clearing.sentences import verbatim
from clock.rules import Rules
from clock.working_days import version_1_calendar

Upcast = Callable[[Document], Document]


def under_the_first_rules(created: Document) -> Document:
    """A creation at version 1 names no rules, because there had been only these."""
    if "rules" in created:
        raise ValueError("a creation at version 1 names no rules")
    return {**created, "rules": write(Rules(FIRST_REVISION, version_1_calendar()))}


def sentences_kept(*paths: str) -> Upcast:
    """Keeps the sentences at these paths as they were written. A path goes through lists unmarked."""

    def upcast(data: Document) -> Document:
        for path in paths:
            data = _changed_at(data, path.split("."), _kept)
        return data

    return upcast


def _changed_at(value: Any, keys: list[str], change: Callable[[Any], Any]) -> Any:
    if value is None:
        return None
    if isinstance(value, list):
        return [_changed_at(each, keys, change) for each in value]
    return {**value, keys[0]: _changed_at(value[keys[0]], keys[1:], change)} if keys else change(value)


def _kept(value: object) -> Any:
    if not isinstance(value, str):
        raise TypeError("a sentence at version 1 is text")
    return verbatim(value)


def with_keys(**values: object) -> Upcast:
    """For a version that adds fields, whose values had always been these."""

    def upcast(data: Document) -> Document:
        if values.keys() & data.keys():
            raise ValueError("an earlier version holds a later one's key")
        return {**data, **values}

    return upcast


def within(path: str, step: Upcast) -> Upcast:
    """Takes a step in each object at this path that is not null. A path goes through lists unmarked."""
    return lambda data: _changed_at(data, path.split("."), step)


def as_it_was(data: Document) -> Document:
    """For a version that only allows more values, or adds keys that are written only if they are given."""
    return data
