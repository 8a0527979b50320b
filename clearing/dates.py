"""Calendar dates as documents spell them, and sums in months."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date
from typing import Annotated

from pydantic import BeforeValidator

from clearing.exact import bad_value
from clearing.refusal import quoted


def months_after(day: date, months: int) -> date:
    """The same day of the month, or the month's last day if it has no such day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def _day(value: object) -> date:
    if isinstance(value, str) and re.fullmatch(r"2[0-9]{3}-[0-9]{2}-[0-9]{2}", value.strip()):
        with suppress(ValueError):
            return date.fromisoformat(value.strip())
    raise bad_value("invalid_value", f'{quoted(value)} is not a date such as "2027-03-31"')


Day = Annotated[date, BeforeValidator(_day)]
