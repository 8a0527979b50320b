"""How a mock's robot sends a bid: by the same queue as anyone."""

from contextlib import suppress

from app.live.draft import Order
from app.live.runner import Runner
from app.store.entries import Actor, Origin
from clearing.refusal import Refusal


async def bid_as_robot(runner: Runner, company: str, command: object) -> None:
    """A refusal is no fault: another server's robot may have been first."""
    origin = Origin(Actor(f"robot:{company}", "Robot", "bidder", company), "api")
    with runner.arrive() as arrival, suppress(Refusal):
        await runner.submit(arrival, Order(command, origin))
