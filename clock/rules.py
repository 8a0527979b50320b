"""What a log is decided under, beside its own file."""

from typing import Annotated

from pydantic import Field, StrictInt

from clearing.corrections import FIRST_REVISION
from clearing.documents import record
from clock.working_days import Calendar


@record
class Rules:
    # It says which of the auction type's corrections are switched on.
    revision: Annotated[StrictInt, Field(ge=FIRST_REVISION)]
    calendar: Calendar
