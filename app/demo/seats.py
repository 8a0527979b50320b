"""Sign-ins that need no password. Only `clockfall demo` installs these routes."""

from typing import Literal
from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.responses import RedirectResponse
from sqlalchemy.ext.asyncio import AsyncConnection

from app.accounts import people
from app.accounts.access_chain import PEOPLE_LOCK
from app.accounts.access_log import AccessLog
from app.accounts.credentials import LIFETIMES, Holder, issue, new_id, revoke
from app.accounts.groups import regroup
from app.accounts.person import NewPerson, holder_of
from app.api.callers import SESSION_COOKIE
from app.api.sessions import set_cookie
from app.service import Service
from app.store.entries import Actor
from app.store.tables import credentials
from clearing.groups import Group

Seat = Literal["bidder", "auctioneer", "monitor"]
SEATS: tuple[Seat, ...] = ("bidder", "auctioneer", "monitor")
_LABEL = "clockfall demo"


class DemoSeats:
    def __init__(self) -> None:
        self.auction_id = ""
        # The companies of the group in which the visitor bids.
        self.members: tuple[str, ...] = ()
        self._holders: dict[Seat, Holder] = {}

    def install(self, app: FastAPI) -> None:
        app.state.demo = True

        @app.get("/demo/{seat}", include_in_schema=False)
        async def take_seat(request: Request, seat: Seat, auction: str | None = None) -> Response:
            service: Service = request.state.service
            async with service.database.write() as connection:
                secret = await issue(connection, "session", self._holders[seat], _LABEL, service.clock.now())
            # The address names the seat too, since another tab can replace the cookie before the page loads.
            page = f"/auctions/{quote(auction or self.auction_id, safe='')}?seat={seat}"
            response = RedirectResponse(page, 303)
            set_cookie(request, response, SESSION_COOKIE, secret, LIFETIMES["session"].total_seconds())
            return response

    async def fill(self, service: Service, auction_id: str, group: Group) -> None:
        self.auction_id, self.members = auction_id, group.companies
        async with service.database.write() as connection:
            await self._regroup(service, connection, group.name)
            for seat in SEATS:
                email, own = f"{seat}-{new_id()[:6]}@demo.invalid", group.name if seat == "bidder" else None
                new = NewPerson(email, f"Demo {seat}", seat, own)
                person, _ = await people.add(connection, new, service.clock.now())
                await revoke(connection, credentials.c.person_id == person.id, service.clock.now())
                self._holders[seat] = holder_of(person, second_factor=False)

    async def _regroup(self, service: Service, connection: AsyncConnection, name: str | None) -> None:
        log = AccessLog(connection, Actor("demo", _LABEL, "operator", None), service.clock.now(), None)
        await regroup(log, dict.fromkeys(self.members, name))

    async def token(self, service: Service, holder: Holder, label: str) -> str:
        async with service.database.write() as connection:
            return await issue(connection, "token", holder, f"{_LABEL} {label}", service.clock.now())

    async def clear_away(self, service: Service) -> None:
        """A data folder that is kept holds no way in that the demo made."""
        async with service.database.write_alone(PEOPLE_LOCK) as connection:
            await self._regroup(service, connection, None)
            for holder in self._holders.values():
                await people.set_disabled(
                    connection, holder.person_id or "", service.clock.now(), disabled=True
                )
            await revoke(connection, credentials.c.label.startswith(_LABEL), service.clock.now())
