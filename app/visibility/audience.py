"""Who is looking, and whom an event reaches."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from app.accounts.roles import Role
from clearing.refusal import Refusal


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
    def as_entrant(self) -> "Viewer":
        """A company that is removed from an auction keeps what was its own, and is told of its removal."""
        return self._replace(outsider=False) if self.outsider else self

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
        return viewer.as_entrant in self.private or (self.all_bidders and viewer.is_bidder)

    def among(self, viewers: Collection[Viewer]) -> Iterable[Viewer]:
        # A bid concerns one company, so it must not cost a look at every socket.
        outsiders = (Viewer(each.role, each.company, True) for each in self.private)
        candidates = viewers if self.public or self.all_bidders else (*self.private, *outsiders, MONITOR)
        return [viewer for viewer in candidates if viewer in viewers and self.includes(viewer)]


def not_for(viewer: Viewer, detail: str) -> Refusal:
    if viewer.role == "public":
        return Refusal("unauthenticated", f"{detail} Sign in, or send an API token.", kind="unauthenticated")
    return Refusal("forbidden", detail, kind="forbidden")
