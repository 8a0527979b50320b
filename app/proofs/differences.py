"""Finds the first place where a logged event departs from the one that the rules give."""

from itertools import zip_longest

from clearing.documents import write
from clearing.sentences import is_verbatim, verbatim

_SHOWN, _LEAD = 80, 20


def difference(due: object, logged: object, *, verbatim_stands: bool) -> str | None:
    """With `verbatim_stands`, a sentence that was logged in full is not held against today's code for it."""
    return _difference(write(due, stored=True), write(logged, stored=True), "", verbatim_stands)


def _difference(due: object, logged: object, where: str, verbatim_stands: bool) -> str | None:
    if due == logged:
        return None
    if verbatim_stands and is_verbatim(logged) and isinstance(due, dict) and not is_verbatim(due):
        return None
    if verbatim_stands and isinstance(due, str) and logged == verbatim(due):
        return None  # Version 1 did not mark an ID or typed text, so its upcast keeps them as sentences too.
    if isinstance(due, dict) and isinstance(logged, dict):
        for key in due | logged:
            place = f"{where}.{key}".lstrip(".")
            if key not in due or key not in logged:
                return f"{place} {'is missing' if key in due else 'should not be there'}"
            if found := _difference(due[key], logged[key], place, verbatim_stands):
                return found
        return None
    if isinstance(due, list) and isinstance(logged, list):
        for index, (one, other) in enumerate(zip(due, logged, strict=False)):
            if found := _difference(one, other, f"{where}[{index}]", verbatim_stands):
                return found
        if len(due) == len(logged):
            return None
        return f"{where} should have {len(due):,} items, not {len(logged):,}"
    due_text, logged_text = _where_they_part(ascii(due), ascii(logged))
    return f"{where} should be {due_text}, not {logged_text}"


def _where_they_part(one: str, other: str) -> list[str]:
    """Long values are cut around their first difference, or both could be shown alike."""
    alike = next((at for at, pair in enumerate(zip_longest(one, other)) if pair[0] != pair[1]), 0)
    start = alike - _LEAD if alike > _SHOWN - _LEAD else 0
    end = start + _SHOWN
    return [f"{'...' * (start > 0)}{text[start:end]}{'...' * (len(text) > end)}" for text in (one, other)]
