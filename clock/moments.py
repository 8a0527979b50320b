"""Instants. Inside they are in UTC, so that sums are right across a clock change; people read London time."""

from datetime import UTC, datetime
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from clearing.exact import bad_value
from clearing.refusal import quoted

LONDON = ZoneInfo("Europe/London")
_EXAMPLE = "2024-02-27T09:00:00+00:00"


def read_moment(value: object) -> datetime:
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise bad_value("invalid_time", f'{quoted(value)} is not a time such as "{_EXAMPLE}"') from None
    if moment.tzinfo is None:
        raise bad_value("time_without_zone", f'{quoted(value)} has no time zone: add one, as in "{_EXAMPLE}"')
    if not 2000 <= moment.year <= 2200:
        raise bad_value("invalid_time", f"{quoted(value)} is not in the years 2000 to 2200")
    return moment.astimezone(UTC)


def london_text(moment: datetime) -> str:
    """To the millisecond, which a dispute over a late bid needs."""
    local = moment.astimezone(LONDON)
    return f"{local:%H:%M:%S}.{local.microsecond // 1000:03} {local:%Z} on {local.day} {local:%B %Y}"


Moment = Annotated[
    datetime,
    PlainValidator(read_moment),
    PlainSerializer(datetime.isoformat, return_type=str),
    WithJsonSchema({"type": "string", "format": "date-time", "examples": [_EXAMPLE]}),
]
