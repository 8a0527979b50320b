"""Financial years. A year runs from 1 April and is written "2025/26", which sorts as text."""

import re
from datetime import date
from typing import Annotated

from pydantic import AfterValidator

from clearing.exact import bad_value
from clearing.refusal import quoted


def _label(first_calendar_year: int) -> str:
    return f"{first_calendar_year}/{(first_calendar_year + 1) % 100:02}"


def year_of(day: date) -> str:
    return _label(day.year if day.month >= 4 else day.year - 1)


def first_day(year: str) -> date:
    return date(int(year[:4]), 4, 1)


def last_day(year: str) -> date:
    return date(int(year[:4]) + 1, 3, 31)


def days_to_year_end(day: date) -> int:
    """Counting the day itself."""
    return (last_day(year_of(day)) - day).days + 1


def _year(text: str) -> str:
    if not re.fullmatch(r"2[0-9]{3}/[0-9]{2}", text) or text != _label(int(text[:4])):
        raise bad_value("invalid_value", f'{quoted(text)} is not a financial year such as "2027/28"')
    return text


Year = Annotated[str, AfterValidator(_year)]
