"""Two-person control of an auction: its commands, its events and what they leave."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Protocol, assert_never

from clearing.documents import Document, Text, record
from clock.joint_lottery import JointLottery
from clock.life_cycle import AuctionState
from clock.moments import Moment
from clock.monitor_documents import Attestation, MonitorDocument
from clock.stored_events import event

REQUEST_LIFETIME = timedelta(hours=1)
WAIVE_ATTESTATION = "waive-attestation"
# These were asked of the auction as it then stood, so they lapse when it moves on.
_OF_THE_MOMENT = ("finalise", "restart", "rerun", "invite-dates", WAIVE_ATTESTATION)


class Controlled(AuctionState, Protocol):
    """The state of a type that can be put under two-person control."""

    @property
    def lottery(self) -> JointLottery: ...

    @property
    def has_opened(self) -> bool:
        """Whether a window for bids has ever opened."""

    @property
    def result(self) -> object | None: ...


@record
class Named:
    # As the log names an actor. A person's tokens count as that person.
    id: str
    name: str


@record
class EstablishControl:
    auctioneers: tuple[Named, ...]
    monitors: tuple[Named, ...]
    monitor_key: str | None


@record
class RequestApproval:
    approval_id: str
    by: str
    action: str
    request: Document


@record
class Approve:
    approval_id: str
    by: str


@record
class Decline:
    approval_id: str
    by: str


@record
class FileDocument:
    document: MonitorDocument


@record
class WaiveAttestation:
    """Lets the results be finalised without the monitor's attestation. The reason is published."""

    reason: Text


@event("control_established")
class ControlEstablished:
    auctioneers: tuple[Named, ...]
    monitors: tuple[Named, ...]
    monitor_key: str | None


@event("approval_requested")
class ApprovalRequested:
    approval_id: str
    requester: str
    action: str
    request: Document
    expires_at: Moment


@event("approval_given")
class ApprovalGiven:
    """The events of the action that was asked for follow it."""

    approval_id: str
    approver: str
    action: str


@event("approval_declined")
class ApprovalDeclined:
    approval_id: str
    decliner: str
    action: str


@event("attestation_filed")
class AttestationFiled:
    document: Attestation


@event("attestation_waived")
class AttestationWaived:
    reason: str


ControlCommand = RequestApproval | Approve | Decline | FileDocument | WaiveAttestation
LaterEvent = ApprovalRequested | ApprovalGiven | ApprovalDeclined | AttestationFiled | AttestationWaived
ControlEvent = ControlEstablished | LaterEvent


@dataclass(frozen=True, slots=True)
class Control:
    terms: ControlEstablished
    requests: Mapping[str, ApprovalRequested] = field(default_factory=dict)
    attestation: Attestation | None = None
    waiver: str | None = None

    def auctioneer(self, actor_id: str) -> Named | None:
        return next((each for each in self.terms.auctioneers if each.id == actor_id), None)

    def names(self, actor_id: str) -> bool:
        return any(each.id == actor_id for each in (*self.terms.auctioneers, *self.terms.monitors))

    def after(self, event: LaterEvent) -> "Control":
        match event:
            case ApprovalRequested():
                asked_at = event.expires_at - REQUEST_LIFETIME
                live = {key: each for key, each in self.requests.items() if each.expires_at > asked_at}
                return replace(self, requests={**live, event.approval_id: event})
            case ApprovalGiven() | ApprovalDeclined():
                left = {key: each for key, each in self.requests.items() if key != event.approval_id}
                return replace(self, requests=left)
            case AttestationFiled():
                return replace(self, attestation=event.document)
            case AttestationWaived():
                return replace(self, waiver=event.reason)
        assert_never(event)

    def moved_on(self, before: Controlled, after: Controlled) -> "Control":
        """An attestation, or a waiver of one, is for one result."""
        left = {key: each for key, each in self.requests.items() if each.action not in _OF_THE_MOMENT}
        if after.result is before.result or after.is_final:
            return replace(self, requests=left)
        return Control(self.terms, left)


def is_over(state: AuctionState) -> bool:
    return state.is_final or state.status == "cancelled"
