"""What the routes that read the register share: its state, the reader, and a thread."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime
from typing import Annotated, NamedTuple, TypeVar

from fastapi import Depends, Query, Request

from app.api.answers import Json
from app.api.callers import check_second_factor, identify, service_of
from app.register.keeper import keeper_of
from app.register.views import register_reader
from app.visibility.audience import PUBLIC, Viewer, not_for
from clearing.capacity.agreement_terms import DeliveryYear
from clearing.dates import Day
from clearing.documents import read, record
from settlement.periods import end_of
from settlement.register import views
from settlement.register.rule_1_3_dates import check_has_come
from settlement.register.state import Register

T = TypeVar("T")

# The public can search, so this has a thread of its own: the shared ones close rounds.
READERS = ThreadPoolExecutor(1, "register-reader")


@record
class Dates:
    as_at: Day | None = None
    delivery_year: DeliveryYear | None = None


class _Reading(NamedTuple):
    register: Register
    viewer: Viewer
    now: datetime

    @property
    def reader(self) -> views.Reader:
        return register_reader(self.viewer)

    def as_at(self, day: str | None) -> "_Reading":
        chosen: date | None = read(Dates, {"as_at": day or None}).as_at
        if chosen is None:
            return self
        # Reading ahead would show the end of an agreement that is under notice, which is not public.
        check_has_come(chosen, self.now)
        return self._replace(register=self.register.as_at(end_of(chosen)), now=min(end_of(chosen), self.now))

    def signed_in(self) -> "_Reading":
        if self.viewer == PUBLIC:
            raise not_for(PUBLIC, "Only a provider and the operator can read this.")
        return self


async def _reading(request: Request) -> _Reading:
    service, caller = service_of(request), await identify(request)
    if caller:
        check_second_factor(service, caller)
    viewer = Viewer(*caller.as_member().holder[:2]) if caller else PUBLIC
    return _Reading(await keeper_of(service).read(), viewer, service.clock.now())


async def _fresh_reading(request: Request) -> _Reading:
    if await identify(request):
        await keeper_of(service_of(request)).keep()
    return await _reading(request)


Reading = Annotated[_Reading, Depends(_reading)]
# For what follows from a prequalification, which the keeper otherwise enters within seconds.
FreshReading = Annotated[_Reading, Depends(_fresh_reading)]
AsAt = Annotated[str | None, Query(description="A day. The register is read as it stood at that day's end.")]


async def answer(make: Callable[[], T]) -> Json[T]:
    return await asyncio.get_running_loop().run_in_executor(READERS, lambda: Json(make()))
