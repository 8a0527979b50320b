"""The one way to a view of an auction, an event or a receipt, for any viewer and any auction type."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Annotated, Any, NamedTuple

from app.proofs.receipts import receipt_of
from app.shapes import shape_named
from app.store.entries import LogEntry
from app.visibility.audience import MONITOR, Audience, Viewer, not_for
from app.visibility.common_shapes import Heading, Headline
from app.visibility.event_shapes import SeenEvent, picked, view_shape
from app.visibility.event_views import EventView
from app.visibility.shared_events import SHARED_EVENT_VIEWS
from clearing.documents import Document, adapter, write
from clearing.refusal import Refusal
from clock.auction import Auction
from clock.control_publication import public_control
from clock.stored_events import is_receipted

Overview = Annotated[Heading, shape_named("Overview")]


class Views(NamedTuple):
    """An auction type's views. Each function's return annotation is its shape in /openapi.json."""

    overview: Callable[[Viewer, Any, datetime], Heading]
    events: Mapping[type, EventView]
    parts: Mapping[str, Callable[[Viewer, Any], object]] = {}
    # The part that a company is given as its socket opens.
    own_part: str | None = None
    # The parts that the preview of a file shows beside the overview.
    previewed: tuple[str, ...] = ("companies",)
    headline: Callable[[Any], Headline] | None = None


def lacks(auction: Auction, what: str) -> Refusal:
    state = auction.state
    detail = f"{state.created.id} is of the type {state.type!r}, which has no {what}."
    return Refusal("wrong_auction_type", detail, kind="not_found")


class Visibility:
    def __init__(self, by_type: Mapping[str, Views]) -> None:
        self.by_type = by_type
        own = {shape: view for views in by_type.values() for shape, view in views.events.items()}
        self.events = SHARED_EVENT_VIEWS | own

    def overview(self, viewer: Viewer, auction: Auction, now: datetime) -> Overview:
        seen = self.by_type[auction.state.type].overview(viewer, auction.state, now)
        return (
            replace(seen, control=public_control(controlled))
            if (controlled := auction.under_control)
            else seen
        )

    def headline(self, auction: Auction) -> Headline | None:
        view = self.by_type[auction.state.type].headline
        return view(auction.state) if view else None

    def part(self, viewer: Viewer, auction: Auction, name: str) -> Any:
        """One part of an auction as this viewer may know it, or a refusal."""
        if (view := self.by_type[auction.state.type].parts.get(name)) is None:
            raise lacks(auction, name)
        return view(viewer, auction.state)

    def own_part(self, viewer: Viewer, auction: Auction) -> Document:
        name = self.by_type[auction.state.type].own_part
        return write(self.part(viewer, auction, name)) if name and viewer.company else {}

    def reach(self, auction: Auction, event: object) -> Audience:
        view = self.events[type(event)]
        audience = view.audience(event)
        if view.members_parts and (parts := view.members_parts(auction.state, event)):
            return audience._replace(private=(*audience.private, *(Viewer("bidder", each) for each in parts)))
        return audience

    def event(self, viewer: Viewer, auction: Auction, entry: LogEntry) -> SeenEvent:
        event, origin = entry.event, entry.origin
        shape: type = type(event)
        view = self.events[shape]
        seen: dict[str, object] = {"type": entry.type, "received_at": entry.received_at}
        if not (audience := view.audience(event)).includes(viewer):
            parts = view.members_parts(auction.state, event) if view.members_parts else {}
            if (part := parts.get(viewer.company or "")) is None:
                raise AssertionError("an entry is fetched only for its own audience")
            # The receipt, and who sent it and how, are the group's.
            return _written(shape, view, seen | {"by": entry.company} | picked(part, view.fields))
        if viewer.is_staff or not audience.public:
            seen |= {"by": origin.actor.name, "channel": origin.channel, "call_id": origin.call_id}
        seen |= picked(event, view.fields)
        if viewer.company or not auction.state.sealed:
            seen |= picked(event, view.sealed_fields)
        elif view.sealed_fields:
            seen["sealed"] = True
        if is_receipted(event):
            seen["receipt_id"] = entry.hash
        if viewer.is_staff:
            seen |= picked(event, view.staff_fields)
        if viewer == MONITOR:
            seen |= {"sequence": entry.sequence, "actor": origin.actor._asdict(), "hash": entry.hash}
        return _written(shape, view, seen)


def _written(shape: type, view: EventView, seen: Mapping[str, object]) -> Document:
    written: Document = adapter(view_shape(shape, view)).dump_python(seen, mode="json", by_alias=True)
    return written


def see_receipt(viewer: Viewer, entry: LogEntry) -> Document:
    if viewer.company is None or viewer.company != entry.company:
        raise AssertionError("a receipt is fetched only for its own company")
    return receipt_of(entry)


def check_may_audit(viewer: Viewer, auction: Auction) -> None:
    """For the bundle, and all that is made from it."""
    if viewer != MONITOR:
        raise not_for(viewer, "Only the auction monitor can read the whole log.")
    if auction.state.sealed:
        detail = "The log holds sealed bids, so it cannot be read until the bidding has closed."
        raise Refusal("bids_sealed", detail, "Rule 11", kind="conflict")
    if (controlled := auction.under_control) and controlled.awaits_commitment:
        detail = "The log holds the server's lottery seed, so it waits until your own commitment is filed."
        raise Refusal("commitment_awaited", detail, kind="conflict")
