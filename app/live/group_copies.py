"""Groups that the auctioneer has confirmed for a real auction act for their companies elsewhere too.

The copy is made after the auction's commit. What was last copied is stored, so that any server can finish it.
"""

from weakref import WeakKeyDictionary

from sqlalchemy import delete, insert, select

from app.accounts.access_chain import PEOPLE_LOCK
from app.accounts.access_log import AccessLog
from app.accounts.groups import MEMBERS, regroup
from app.live.registry import Registry
from app.live.runner import Runner, Server
from app.store.entries import THE_CLOCK, Actor
from app.store.tables import auctions, milestones
from clearing.groups import group_by_company
from clock.auction import Auction

_COPIED = "copied into "


def groups_in_force(auction: Auction) -> dict[str, str]:
    """By company."""
    groups_of = auction.life_cycle.groups_of
    return group_by_company(groups_of(auction.state)) if groups_of else {}


class GroupCopies:
    def __init__(self, server: Server, registry: Registry, mail_url: str | None) -> None:
        self._server, self._registry, self._mail_url = server, registry, mail_url
        self._copied: WeakKeyDictionary[Runner, dict[str, str]] = WeakKeyDictionary()

    async def look(self) -> None:
        for runner in list(self._registry.runners.values()):
            await self.copy(runner, THE_CLOCK.actor)

    async def copy(self, runner: Runner, actor: Actor) -> None:
        auction, sequence, auction_id = runner.auction, runner.ledger.sequence, runner.ledger.auction_id
        wanted = groups_in_force(auction)
        if (
            auction.life_cycle.groups_of is None
            or auction.state.created.mock
            or self._copied.get(runner) == wanted
        ):
            return
        own = (milestones.c.auction == auction_id) & milestones.c.milestone.startswith(_COPIED)
        async with self._server.database.write_alone(PEOPLE_LOCK) as connection:
            found = await connection.execute(select(milestones).where(own))
            copied = {row.company: row.milestone.removeprefix(_COPIED) for row in found}
            if copied != wanted:
                # A server that is behind must not undo a later copy.
                if (
                    await connection.scalar(select(auctions.c.sequence).where(auctions.c.id == auction_id))
                    != sequence
                ):
                    return
                standing = {row.company: row.group_name for row in await connection.execute(MEMBERS)}
                # A company that has since been put into another group stays there.
                left = dict.fromkeys(
                    key for key in copied.keys() - wanted if standing.get(key) == copied[key]
                )
                joined = {company: group for company, group in wanted.items() if copied.get(company) != group}
                await regroup(
                    AccessLog(connection, actor, self._server.clock.now(), self._mail_url), left | joined
                )
                await connection.execute(delete(milestones).where(own))
                rows = [
                    {"auction": auction_id, "milestone": _COPIED + wanted[key], "company": key}
                    for key in wanted
                ]
                if rows:
                    await connection.execute(insert(milestones), rows)
        self._copied[runner] = wanted
