"""What two-person control came to in one auction."""

from dataclasses import dataclass, field

from app.store.entries import LogEntry
from clearing.documents import record
from clock.auction import Auction
from clock.control import ApprovalDeclined, ApprovalGiven, ApprovalRequested, Named
from clock.control_publication import LotteryStage, public_control
from clock.moments import Moment
from clock.monitor_documents import Attestation


@dataclass(slots=True)
class Asked:
    entry: int
    at: Moment
    action: str
    by: str
    reason: str
    approved_by: str | None = None
    declined_by: str | None = None


@record
class ControlReport:
    auctioneers: tuple[Named, ...]
    monitor_key: str | None
    lottery: LotteryStage
    attestation: Attestation | None
    attestation_waived: str | None
    requests: list[Asked]


@dataclass(slots=True)
class ControlWatch:
    _asked: dict[str, Asked] = field(default_factory=dict)

    def take(self, entry: LogEntry) -> None:
        name = entry.origin.actor.name
        match event := entry.event:
            case ApprovalRequested():
                reason = str(event.request.get("reason"))
                self._asked[event.approval_id] = Asked(
                    entry.sequence, entry.received_at, event.action, name, reason
                )
            case ApprovalGiven():
                self._asked[event.approval_id].approved_by = name
            case ApprovalDeclined():
                self._asked[event.approval_id].declined_by = name

    def finish(self, auction: Auction) -> ControlReport | None:
        if (controlled := auction.under_control) is None:
            return None
        control, stage = controlled.control, public_control(controlled).lottery
        named = control.terms.auctioneers, control.terms.monitor_key
        return ControlReport(*named, stage, control.attestation, control.waiver, list(self._asked.values()))
