"""A caller at one auction, and what they may read there."""

import re
from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from fastapi import Depends, Request

from app.accounts.credentials import Caller
from app.accounts.roles import Role
from app.api.answers import Json
from app.api.callers import check_may_act, check_role, check_second_factor, identify, service_of
from app.live.runner import Runner
from app.service import Service
from app.store.database import FAULTS
from app.store.entries import LogEntry
from app.store.milestones import ATTENDED
from app.threads import in_thread_if_large
from app.visibility.audience import PUBLIC, Viewer
from app.visibility.event_shapes import SeenEvent
from app.visibility.views import Overview
from clearing.groups import RULE as GROUPS_RULE
from clearing.refusal import Refusal
from clock.control import Control, is_over

_ROUGH_BYTES_AN_ENTRANT = 200
_NO_BIDS = re.compile(
    r"|companies|connections|commitments|signed-results|results-report|entry|readiness.*"
    r"|sheets/(announcements|entry|readiness).*"
)
# The results hold the bids that decided them. On the telephone, the auctioneer reads the caller's too.
_AUCTIONEERS_BIDS = re.compile(r"results|units|sheets/(?!applications|feed).*")


@dataclass(slots=True)
class Seat:
    service: Service
    runner: Runner
    caller: Caller | None
    call_id: str | None = None

    def __post_init__(self) -> None:
        if self.caller:
            check_second_factor(self.service, self.caller, mock=self.runner.auction.state.created.mock)
            if self.caller.acting_for and self.runner.auction.life_cycle.groups_of is None:
                self.caller = self.caller.as_member()
            if self.runner.auction.control:
                self._check_is_no_late_token(self.caller, self.runner.auction.control)

    def _check_is_no_late_token(self, caller: Caller, control: Control) -> None:
        """Staff are added by two auctioneers, and a token from the command line takes only one person."""
        is_staff_token = caller.holder.company is None and caller.holder.person_id is None
        if is_staff_token and not (control.names(caller.actor.id) or is_over(self.runner.auction.state)):
            detail = "This token was made after the auction came under two-person control. It has no seat."
            raise Refusal("not_named", detail, kind="forbidden")

    async def note_read(self, what: str, open_at: datetime | None = None) -> None:
        """`what` is the address within the auction. A monitor's read counts unless it is listed.

        `open_at` is when the read began, if the bids were open then. They may have been sealed again since.
        """
        caller, ledger = self.caller, self.runner.ledger
        if caller is None or caller.holder.company or not ledger.auction.life_cycle.publication:
            return
        is_of_bids = caller.holder.role == "monitor" or _AUCTIONEERS_BIDS.fullmatch(what)
        if is_of_bids and not _NO_BIDS.fullmatch(what) and (at := open_at or self.open_at()):
            await self.service.bid_reads.note(caller, ledger.auction_id, what, ledger.public_edition, at)

    def open_at(self) -> datetime | None:
        """Now, unless the bids are sealed."""
        return None if self.runner.auction.state.sealed else self.service.clock.now()

    def writer(self) -> Caller:
        """A group's name must not be taken for that of a new applicant or provider."""
        caller, auction = check_role(self.caller), self.runner.auction
        check_may_act(caller)
        is_unsaid = caller.members and not caller.acting_for and auction.life_cycle.groups_of is None
        if is_unsaid and caller.holder.company not in auction.state.companies:
            detail = "Here a group acts for one of its companies at a time. Name it in the header Acting-For."
            raise Refusal("choose_company", detail, GROUPS_RULE)
        return caller

    async def note_attendance(self) -> None:
        created = self.runner.auction.state.created
        if created.mock and self.caller and self.caller.holder.company and not self.caller.view_only:
            await self.service.milestones.note(created.id, ATTENDED, self.caller.holder.company)

    @property
    def viewer(self) -> Viewer:
        if self.caller is None:
            return PUBLIC
        role, company = self.caller.holder[:2]
        return Viewer(role, company, company is not None and not self.runner.auction.state.admits(company))

    async def bidding_company(self, at: datetime | None = None) -> str:
        """A bidder's own, or the one that is on the telephone to the auctioneer."""
        caller = check_role(self.caller, "bidder", "auctioneer")
        if caller.holder.company:
            return caller.holder.company
        if self.call_id is None:
            detail = "The auctioneer acts for a bidder only during a telephone call. Send Telephone-Call."
            raise Refusal("forbidden", detail, "Auction Guidelines 3.3", kind="forbidden")
        with suppress(*FAULTS):  # The call is checked again in the bid's own turn.
            await self.service.registry.current(self.runner.ledger.auction_id)
        return self.runner.auction.desk.call(
            self.call_id, caller.actor.id, at or self.service.clock.now()
        ).company

    async def caller_on_the_line(self) -> Viewer:
        return Viewer("bidder", await self.bidding_company(), overheard=self.viewer.company is None)

    def overview(self, viewer: Viewer | None = None) -> Overview:
        return self.service.visibility.overview(
            viewer or self.viewer, self.runner.auction, self.service.clock.now()
        )

    def part(self, name: str, viewer: Viewer | None = None) -> Any:
        return self.service.visibility.part(viewer or self.viewer, self.runner.auction, name)

    def event(self, entry: LogEntry) -> SeenEvent:
        return self.service.visibility.event(self.viewer, self.runner.auction, entry)

    async def show(self, part: str, viewer: Viewer | None = None) -> Json[Any]:
        auction, visibility = self.runner.auction, self.service.visibility
        seen_by, size_bytes = viewer or self.viewer, auction.state.size * _ROUGH_BYTES_AN_ENTRANT
        return await in_thread_if_large(size_bytes, lambda: Json(visibility.part(seen_by, auction, part)))


def _reading(*roles: Role) -> Any:
    async def seat_of(request: Request, auction_id: str) -> AsyncIterator[Seat]:
        service, caller = service_of(request), await identify(request)
        if roles:
            check_role(caller, *roles)
        runner = await service.registry.current(auction_id)
        seat = Seat(service, runner, caller, request.headers.get("telephone-call"))
        await seat.note_attendance()
        open_at = seat.open_at()
        yield seat
        await seat.note_read("/".join(request.url.path.split("/")[5:]), open_at)

    # A read is recorded once the route has allowed it, and before the answer leaves.
    return Depends(seat_of, scope="function")


AnySeat = Annotated[Seat, _reading()]
BidderSeat = Annotated[Seat, _reading("bidder")]
BidderOrAuctioneerSeat = Annotated[Seat, _reading("bidder", "auctioneer")]
StaffSeat = Annotated[Seat, _reading("auctioneer", "monitor")]
MonitorSeat = Annotated[Seat, _reading("monitor")]
