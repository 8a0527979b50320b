"""The record of each change to anyone's access, and the emails that tell of it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection

from app.accounts.access_chain import Change, Pair, append
from app.accounts.people import IS_ACTIVE
from app.accounts.person import Person, describe
from app.mail import letters, outbox
from app.store.database import AnyRow
from app.store.entries import Actor
from app.store.tables import people
from clock.moments import london_text

_STAFF_SEATS = {"auctioneer": "an auctioneer", "monitor": "an auction monitor"}


def _seat(person: Person) -> str:
    if person["company"] is None:
        return _STAFF_SEATS[person["role"]]
    seat = "a view-only user" if person["view_only"] else "an Authorised Individual"
    return f"{seat}{' and administrator' * person['administrator']} for {person['company']}"


def who(person: Person) -> str:
    return f"{person['name']} ({person['email']}), {_seat(person)}"


@dataclass(frozen=True, slots=True)
class AccessLog:
    """For one transaction, which holds the people's lock."""

    connection: AsyncConnection
    actor: Actor
    now: datetime
    # What links begin with. None if no mail server is set up.
    site_url: str | None
    # All that this transaction has recorded, for two-person control to judge.
    kept: list[tuple[Change, Pair]] = field(default_factory=list)

    async def keep(self, change: Change, pairs: Sequence[Pair]) -> None:
        await append(self.connection, self.actor, self.now, change, pairs)
        self.kept.extend((change, pair) for pair in pairs)

    async def record(self, change: Change, before: AnyRow | None, after: AnyRow | None) -> None:
        await self._record(
            change, [(describe(before) if before else None, describe(after) if after else None)]
        )

    async def record_links(self, change: Change, invited: Sequence[AnyRow], *, by_email: bool = True) -> None:
        seen = [describe(person) for person in invited]
        await self._record(change, [(None, person) for person in seen])
        is_reset = change == "access_reset"
        invitations = (
            letters.invitation(each["email"], each["name"], _seat(each), each["id"], is_reset=is_reset)
            for each in seen
        )
        if self.site_url is not None and by_email:
            await outbox.queue(self.connection, invitations, self.site_url, self.now)

    async def tell(self, companies: Sequence[str], happened: str) -> None:
        """For a change to what all of a company's or a group's people may do."""
        if self.site_url is not None:
            readers = select(people.c.email).where(IS_ACTIVE, people.c.company.in_(companies))
            by, at = self.actor.name, london_text(self.now)
            found = await self.connection.scalars(readers)
            notices = [letters.access_notice(address, None, happened, by, at) for address in found]
            await outbox.queue(self.connection, notices, self.site_url, self.now)

    async def _record(self, change: Change, pairs: Sequence[tuple[Person | None, Person | None]]) -> None:
        await self.keep(change, pairs)
        if self.site_url is not None:
            teams: defaultdict[tuple[str, str | None], list[str]] = defaultdict(list)
            for row in await self.connection.execute(
                select(*people.c["role", "company", "email"]).where(IS_ACTIVE)
            ):
                teams[row.role, row.company].append(row.email)
            notices = (each for pair in pairs for each in self._notices(change, *pair, teams))
            await outbox.queue(self.connection, notices, self.site_url, self.now)

    def _notices(
        self,
        change: Change,
        before: Person | None,
        after: Person | None,
        teams: Mapping[tuple[str, str | None], Sequence[str]],
    ) -> Iterator[letters.Letter]:
        """To the person at their old and new addresses, and to their old and new colleagues."""
        sides = [each for each in (before, after) if each]
        # Someone who has never signed in has only an invitation to read, and it may be at a wrong address.
        own = {each["email"] for each in sides} if any(each["state"] == "active" for each in sides) else set()
        colleagues = {address for each in sides for address in teams.get((each["role"], each["company"]), ())}
        happened = change.replace("_", " ") + (f", and now {who(sides[-1])}" if change == "edited" else "")
        for address in sorted(own | colleagues):
            whose = None if address in own else who(sides[0])
            yield letters.access_notice(address, whose, happened, self.actor.name, london_text(self.now))
