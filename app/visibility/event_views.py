"""Who may know of an event, and which of its fields."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from app.visibility.audience import AUCTIONEER, Audience, Viewer


def to_everyone(_: object) -> Audience:
    return Audience(public=True)


def to_staff(_: object) -> Audience:
    return Audience(private=(AUCTIONEER,))


def to_company(event: Any) -> Audience:
    return Audience(private=(Viewer("bidder", event.company),))


def to_company_and_auctioneer(event: Any) -> Audience:
    if event.company is None:
        return Audience(all_bidders=True, private=(AUCTIONEER,))
    return Audience(private=(Viewer("bidder", event.company), AUCTIONEER))


class EventView(NamedTuple):
    """Fields go by their JSON keys. One such as `statement.provider` takes only that part of `statement`."""

    audience: Callable[[Any], Audience]
    # The fields that the whole audience is given, and those that the auctioneer and the monitor get too.
    fields: str = ""
    staff_fields: str = ""
    # These are for the company alone while the bids are sealed.
    sealed_fields: str = ""
    # From the state and a group's event, what each of the group's companies is told in its place. The state
    # may be a later one, so this can rest only on what no later event changes.
    members_parts: Callable[[Any, Any], Mapping[str, object]] | None = None
