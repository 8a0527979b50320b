"""Counts, lists and times as a report words them."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from clearing.exact import decimal_text
from clock.moments import LONDON

_NAMED = 6
_NOT_CAPITALISED = {"act": "ACT", "chp": "CHP", "pv": "PV"}


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def some(names: Sequence[str]) -> str:
    if len(names) > _NAMED:
        return f"{', '.join(names[: _NAMED - 1])} and {len(names) - _NAMED + 1:,} more"
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def spelt_out(code: str) -> str:
    """`solar_pv` is Solar PV."""
    text = " ".join(_NOT_CAPITALISED.get(word, word) for word in code.split("_"))
    return text[:1].upper() + text[1:]


def rounded_excess(excess_kw: int, step_kw: int) -> str:
    """As the pages word it. It has been rounded, so a zero means less than half a step."""
    places, unit = (4, "MW") if step_kw % 1_000_000 else (7, "GW")
    figure = decimal_text(excess_kw * 10 or step_kw * 5, places, grouped=True).rstrip("0").rstrip(".")
    return f"{'' if excess_kw else 'less than '}{figure} {unit}"


def when(moment: datetime | None) -> str:
    if moment is None:
        return "–"
    local = moment.astimezone(LONDON)
    return f"{local.day} {local:%b %Y, %H:%M:%S %Z}"


def span(opens_at: datetime, closes_at: datetime | None) -> str:
    if closes_at is None:
        return f"From {when(opens_at)}"
    start, end = opens_at.astimezone(LONDON), closes_at.astimezone(LONDON)
    if (start.date(), start.tzname()) == (end.date(), end.tzname()):
        return f"{start.day} {start:%b %Y, %H:%M:%S} to {end:%H:%M:%S %Z}"
    return f"{when(opens_at)} to {when(closes_at)}"


def length(period: timedelta) -> str:
    if period < timedelta(seconds=10):
        return f"{period.total_seconds():.3f} s"
    minutes, seconds = divmod(round(period.total_seconds()), 60)
    parts = zip(
        (minutes // 1440, minutes // 60 % 24, minutes % 60, seconds), ("d", "h", "min", "s"), strict=True
    )
    return " ".join(f"{count} {unit}" for count, unit in parts if count)
