"""Who is looking, and whom an event reaches."""

from collections.abc import Collection, Iterable
from typing import Literal, NamedTuple

from clearing.documents import Document, write
from clearing.lottery import seed_sha256
from clearing.refusal import Refusal
from clock.events import Suspended
from clock.life_cycle import AuctionState

Role = Literal["public", "bidder", "auctioneer", "monitor"]


class Viewer(NamedTuple):
    role: Role
    company: str | None = None
    # A bidder from another auction, who is not told what this one's bidders are.
    outsider: bool = False
    # The auctioneer, looking on behalf of a company that is on the telephone.
    overheard: bool = False

    @property
    def is_bidder(self) -> bool:
        return self.role == "bidder" and not self.outsider

    @property
    def is_staff(self) -> bool:
        return self.role in ("auctioneer", "monitor")


PUBLIC, AUCTIONEER, MONITOR = Viewer("public"), Viewer("auctioneer"), Viewer("monitor")


class Audience(NamedTuple):
    """The monitor is in every audience."""

    public: bool = False
    all_bidders: bool = False
    private: tuple[Viewer, ...] = ()

    def includes(self, viewer: Viewer) -> bool:
        if self.public or viewer == MONITOR:
            return True
        return viewer in self.private or (self.all_bidders and viewer.is_bidder)

    def among(self, viewers: Collection[Viewer]) -> Iterable[Viewer]:
        # A bid concerns one company, so it must not cost a look at every socket.
        candidates = viewers if self.public or self.all_bidders else (*self.private, MONITOR)
        return [viewer for viewer in candidates if viewer in viewers and self.includes(viewer)]


def only(document: Document, keys: Iterable[str]) -> Document:
    """A key such as `statement.provider` takes only that part of `statement`."""
    seen: Document = {}
    for key in keys:
        outer, _, inner = key.partition(".")
        seen[outer] = seen.get(outer, {}) | only(document[outer], [inner]) if inner else document[outer]
    return seen


def not_for(viewer: Viewer, detail: str) -> Refusal:
    if viewer.role == "public":
        return Refusal("unauthenticated", f"{detail} Sign in, or send an API token.", kind="unauthenticated")
    return Refusal("forbidden", detail, kind="forbidden")


def heading(state: AuctionState) -> Document:
    created = state.created
    named = {"id": created.id, "type": state.type, "name": created.name, "note": created.note}
    return {
        **named,
        "mock": created.mock,
        "status": state.status,
        "lottery_seed_sha256": seed_sha256(created.lottery_seed),
    }


def suspension_of(viewer: Viewer, suspension: Suspended | None) -> Document | None:
    """A reason may name a bidder, so it stays with the staff. The auctioneer can broadcast it."""
    shown = ["outage", "stopped_at", *(["reason"] if viewer.is_staff else [])]
    return only(write(suspension), shown) if suspension else None
