"""Under two-person control, a bidder's next verification code can vouch for a reset (Guidelines 4.1)."""

from dataclasses import replace

from fastapi import Request
from sqlalchemy import select

from app.accounts.credentials import Caller
from app.api.account_approvals import guards
from app.api.bodies import read_body, record_in
from app.api.callers import service_of
from app.api.desk import call_for, check_code_was_right
from app.api.seats import Seat
from app.api.submissions import checked_key, submit_unstamped
from app.limits import MESSAGE_BYTES
from app.store.tables import people
from clearing.documents import Name, Text, record
from clearing.refusal import Refusal
from clock import desk


@record
class ResetRequest:
    code: Name | None = None
    reason: Text | None = None


async def vouching_auction(request: Request, caller: Caller, person_id: str) -> str | None:
    """The auction whose sheet has the code that the request quotes, if it quotes one.

    The code is spent as on a telephone call, so the auction's log has it, and wrong guesses are slowed.
    """
    service = service_of(request)
    if not (in_force := await guards(service)) or not person_id.isalnum():
        return None
    if (code := record_in(await read_body(request, MESSAGE_BYTES) or b"{}", ResetRequest).code) is None:
        return None
    found = await service.database.rows(select(people.c.company).where(people.c.id == person_id))
    company = found[0].company if found else None
    if not (concerned := [each for each in in_force if company in each.bidders]) and company:
        return None
    # An auctioneer can make another auction, and get at its codes. So a code speaks only for its own.
    if len(concerned) != 1 or company not in concerned[0].controlled.state.companies:
        detail = "A code serves only for a bidder with a sheet in the one controlled auction that it is in."
        raise Refusal(
            "wrong_code", f"{detail} Ask without a code.", "Auction Guidelines 4.1", kind="forbidden"
        )
    seat = Seat(service, await service.registry.current(concerned[0].auction_id), caller)
    call = await call_for(seat, caller, str(company), code)
    # The account's own retries go by credential and route, and one code must not be spent on two resets.
    same_as = replace(call, call_id=f"{caller.credential_id} {request.url.path}")
    entry = await submit_unstamped(seat, call, checked_key(request.headers.get("idempotency-key")), same_as)
    opened = check_code_was_right(seat, entry)
    if opened.call_id in seat.runner.auction.desk.calls:
        await submit_unstamped(seat, desk.EndCall(opened.call_id), None)
    return concerned[0].auction_id
