"""Two-person control of the accounts. A guarded change is taken back, and made again once it is approved."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from fastapi import Request
from sqlalchemy import delete, insert, select, update

from app.accounts.access_chain import PEOPLE_LOCK
from app.accounts.access_log import AccessLog
from app.accounts.credentials import Caller, new_id
from app.accounts.groups import MEMBERS
from app.accounts.guarded_changes import in_words, is_guarded
from app.api.awaiting import AwaitingApproval
from app.api.bodies import BODY
from app.service import Service
from app.store.database import AnyRow
from app.store.milestones import CONTROLLED
from app.store.tables import approvals, milestones
from clearing.refusal import Refusal
from clock.control import REQUEST_LIFETIME, is_over
from clock.control_decisions import UnderControl, check_named, no_such_approval

# In the state of a request that an approval is making again: its row of `approvals`.
APPROVED = "approved"


class Guard(NamedTuple):
    controlled: UnderControl
    # The auction's companies, and the groups that act for them.
    bidders: Collection[str]

    @property
    def auction_id(self) -> str:
        return self.controlled.state.created.id


class Guarded(Exception):
    """It takes the transaction back."""

    def __init__(self, changes: list[str], auction_ids: list[str]) -> None:
        self.changes, self.auction_ids = changes, auction_ids


async def guards(service: Service) -> list[Guard]:
    """One for each auction that is under two-person control, and not over."""
    marked, found = milestones.c.milestone == CONTROLLED, []
    for row in await service.database.rows(select(milestones.c.auction).where(marked)):
        controlled = (await service.registry.current(row.auction)).auction.under_control
        if controlled is None or is_over(controlled.state):
            async with service.database.write() as connection:
                await connection.execute(
                    delete(milestones).where(marked, milestones.c.auction == row.auction)
                )
            continue
        bidders = set(controlled.state.companies)
        if controlled.life_cycle.groups_of is None:
            bidders |= {
                group for group, company in await service.database.rows(MEMBERS) if company in bidders
            }
        found.append(Guard(controlled, bidders))
    return found


async def judge(log: AccessLog, caller: Caller, in_force: Sequence[Guard], approved: AnyRow | None) -> None:
    """Of what the transaction has done. With `approved`, the caller is the second auctioneer."""
    touched = [guard for guard in in_force if any(is_guarded(*guard, *each) for each in log.kept)]
    changes = [in_words(*each) for each in log.kept if any(is_guarded(*guard, *each) for guard in touched)]
    for guard in touched:
        check_named(guard.controlled.control, caller.actor.id)
    if approved is None:
        if changes:
            raise Guarded(changes, [guard.auction_id for guard in touched])
        return
    if changes != approved.changes or any(guard.auction_id not in approved.auctions for guard in touched):
        detail = (
            "Things have changed, so this would no longer do just what was asked. It must be asked again."
        )
        raise Refusal("approval_outdated", detail, kind="conflict")
    await settle(log, approved.id)


async def settle(log: AccessLog, approval_id: str) -> None:
    waiting = update(approvals).where(approvals.c.id == approval_id, ~approvals.c.is_settled)
    if not (await log.connection.execute(waiting.values(is_settled=True))).rowcount:
        raise no_such_approval()


async def leave_for_approval(
    service: Service, request: Request, caller: Caller, guarded: Guarded
) -> AwaitingApproval:
    """The same request from the same auctioneer is kept once."""
    now, requester = service.clock.now(), caller.actor._asdict()
    asked = {
        "method": request.method,
        "path": request.url.path,
        "body": request.scope["state"].get(BODY, b""),
    }
    async with service.database.write_alone(PEOPLE_LOCK) as connection:
        await connection.execute(delete(approvals).where(approvals.c.expires_at < now - REQUEST_LIFETIME))
        alike = select(approvals).filter_by(**asked, is_settled=False).where(approvals.c.expires_at > now)
        for row in await connection.execute(alike):
            if (row.requester, row.changes) == (requester, guarded.changes):
                return AwaitingApproval(row.id, row.expires_at)
        approval_id, expires_at = new_id(), now + REQUEST_LIFETIME
        told = {"id": approval_id, "changes": guarded.changes, "auctions": guarded.auction_ids}
        row_values = {**asked, **told, "requester": requester, "expires_at": expires_at, "is_settled": False}
        await connection.execute(insert(approvals), row_values)
        await AccessLog(connection, caller.actor, now, None).keep("approval_requested", [(None, told)])
    return AwaitingApproval(approval_id, expires_at)
