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


async def quotes_next_code(request: Request, caller: Caller, person_id: str) -> bool:
    """The code is spent as on a telephone call, so the auction's log has it, and wrong guesses are slowed."""
    service = service_of(request)
    if not (in_force := await guards(service)) or not person_id.isalnum():
        return False
    if (code := record_in(await read_body(request, MESSAGE_BYTES) or b"{}", ResetRequest).code) is None:
        return False
    found = await service.database.rows(select(people.c.company).where(people.c.id == person_id))
    company, calls = found[0].company if found else None, []
    for guard in (each for each in in_force if company in each.controlled.state.companies):
        seat = Seat(service, await service.registry.current(guard.auction_id), caller)
        calls.append((seat, await call_for(seat, caller, str(company), code)))
    if not calls:
        detail = "They have no code sheet in an auction under two-person control. Ask without a code."
        raise Refusal("wrong_code", detail, "Auction Guidelines 4.1", kind="forbidden")
    seat, call = max(calls, key=lambda each: each[1].line is not None)
    key = checked_key(request.headers.get("idempotency-key"))
    # The key is bound to the person, so that a retry cannot spend one code on two resets.
    entry = await submit_unstamped(seat, call, key, same_as=replace(call, call_id=person_id))
    opened = check_code_was_right(seat, entry)
    if opened.call_id in seat.runner.auction.desk.calls:
        await submit_unstamped(seat, desk.EndCall(opened.call_id), None)
    return True
