"""Work that a server does unasked for one auction type, such as bidding for robots."""

from typing import Protocol


class Keeper(Protocol):
    period_s: float

    async def keep(self) -> None:
        """Called once a period. It must be safe to repeat, and on every server at once."""

    async def results_finalised(self) -> None:
        """Called when any auction becomes final, before the auctioneer is answered."""
