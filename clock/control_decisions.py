"""What two-person control allows: requests and approvals, and the filing of the monitor's documents."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, assert_never

from clearing.documents import Document, read, write
from clearing.lottery import seed_sha256
from clearing.refusal import Refusal, quoted
from clearing.signed import is_signed
from clock import control as dual
from clock.control import REQUEST_LIFETIME, WAIVE_ATTESTATION, Control, Controlled, is_over
from clock.events import Finalise, Finalised, not_possible
from clock.joint_lottery import Draw, LotteryCommitted, LotteryRevealed
from clock.life_cycle import LifeCycle
from clock.moments import london_text
from clock.monitor_documents import Attestation, LotteryCommitment, LotteryReveal, MonitorDocument, attested

_ATTESTATION_RULE = "Auction Guidelines 3.5.3"


def establish(life_cycle: LifeCycle[Any], command: dual.EstablishControl) -> dual.ControlEstablished:
    if life_cycle.approved_actions is None:
        raise TypeError(f"{life_cycle.name} has no two-person control")
    if len({each.id for each in command.auctioneers}) < 2:
        detail = (
            "Two-person control needs a second auctioneer. Invite one, and wait until they have signed in."
        )
        raise Refusal("second_auctioneer_needed", detail, kind="conflict")
    return dual.ControlEstablished(command.auctioneers, command.monitors, command.monitor_key)


def not_controlled() -> Refusal:
    return Refusal("no_dual_control", "This auction is not under two-person control.", kind="conflict")


def no_such_approval() -> Refusal:
    detail = "No such request is waiting. It has been settled, or has lapsed as the auction moved on."
    return Refusal("no_such_approval", detail, kind="not_found")


def check_named(control: Control, actor_id: str) -> None:
    if control.auctioneer(actor_id) is None:
        detail = "Only the auctioneers who were named when the auction was created can ask or approve."
        raise Refusal("not_a_named_auctioneer", detail, kind="forbidden")


def check_may_approve(requester: str, approver: str, expires_at: datetime, now: datetime) -> None:
    if requester == approver:
        raise Refusal("own_request", "Another auctioneer must approve what you asked for.", kind="forbidden")
    if now >= expires_at:
        detail = f"That request expired at {london_text(expires_at)}. It must be made again."
        raise Refusal("approval_expired", detail, kind="conflict")


def final_results(life_cycle: LifeCycle[Any], state: Controlled) -> Document:
    """What will be published of this result."""
    if state.result is None or life_cycle.publication is None:
        raise Refusal("no_results", "There is no result to attest.", _ATTESTATION_RULE, kind="conflict")
    results: Document = life_cycle.publication(life_cycle.apply(state, Finalised("")))["results"]
    return results


@dataclass(frozen=True, slots=True)
class UnderControl:
    life_cycle: LifeCycle[Any]
    state: Controlled
    control: Control

    @property
    def _actions(self) -> dict[str, type]:
        """Those that need approval now."""
        life_cycle = self.life_cycle
        names = life_cycle.approved_actions(self.state) if life_cycle.approved_actions else ()
        return {name: life_cycle.actions[name] for name in names} | {WAIVE_ATTESTATION: dual.WaiveAttestation}

    def action_to_approve(self, command: object) -> str | None:
        return next((name for name, shape in self._actions.items() if isinstance(command, shape)), None)

    def check_needs_no_approval(self, command: object) -> None:
        if action := self.action_to_approve(command):
            detail = f"A second auctioneer must approve {action}. Send it again, to ask for that."
            raise Refusal("approval_needed", detail, kind="conflict")

    def decide(self, command: dual.ControlCommand, now: datetime) -> Sequence[object]:
        match command:
            case dual.RequestApproval():
                check_named(self.control, command.by)
                # What cannot be done now is refused at once, and not when a colleague comes to approve it.
                self._carry_out(command.action, command.request, now)
                asked = (command.approval_id, command.by, command.action, command.request)
                return [dual.ApprovalRequested(*asked, now + REQUEST_LIFETIME)]
            case dual.Approve():
                waiting = self._waiting(command)
                check_may_approve(waiting.requester, command.by, waiting.expires_at, now)
                given = dual.ApprovalGiven(waiting.approval_id, command.by, waiting.action)
                return [given, *self._carry_out(waiting.action, waiting.request, now)]
            case dual.Decline():
                return [dual.ApprovalDeclined(command.approval_id, command.by, self._waiting(command).action)]
            case dual.FileDocument():
                return self._file(command.document, now)
            case dual.WaiveAttestation():
                raise AssertionError("a waiver is carried out only by an approval")
        assert_never(command)

    def _waiting(self, command: dual.Approve | dual.Decline) -> dual.ApprovalRequested:
        check_named(self.control, command.by)
        if (waiting := self.control.requests.get(command.approval_id)) is None:
            raise no_such_approval()
        return waiting

    def _carry_out(self, action: str, request: Document, now: datetime) -> Sequence[object]:
        if action not in self._actions:
            raise not_possible(action, "It needs no approval now. Do it directly.")
        command: object = read(self._actions[action], request)
        if isinstance(command, dual.WaiveAttestation):
            if not self.awaits_attestation:
                raise not_possible(action, "No result is waiting for an attestation.")
            return [dual.AttestationWaived(command.reason)]
        events = self.life_cycle.decide(self.state, command, now)
        if isinstance(command, Finalise) and self.awaits_attestation:
            detail = (
                "Finalising waits for the monitor's attestation. File it, or both agree to go without it."
            )
            raise Refusal("attestation_needed", detail, _ATTESTATION_RULE, kind="conflict")
        return events

    @property
    def awaits_attestation(self) -> bool:
        control, has_result = self.control, self.state.result is not None and not is_over(self.state)
        return bool(has_result and control.terms.monitor_key and not (control.attestation or control.waiver))

    @property
    def awaits_commitment(self) -> bool:
        state = self.state
        is_early = not (state.has_opened or is_over(state))
        return bool(is_early and self.control.terms.monitor_key and not state.lottery.secret_sha256)

    def _file(self, document: MonitorDocument, now: datetime) -> Sequence[object]:
        state = self.state
        self._check_is_the_monitors(document)
        if is_over(state):
            raise not_possible("file it", "The auction is over.")
        match document:
            case LotteryCommitment():
                if not self.awaits_commitment:
                    raise not_possible("file it", "The monitor commits once, and before any bidding.")
                return [LotteryCommitted(document)]
            case LotteryReveal():
                if not state.lottery.is_awaited:
                    raise not_possible("file it", "No result is waiting for the lottery.")
                if seed_sha256(document.secret) != state.lottery.secret_sha256:
                    raise Refusal("wrong_secret", "That is not the secret to which the monitor committed.")
                revealed = LotteryRevealed(document)
                return [
                    revealed,
                    *self.life_cycle.decide(self.life_cycle.apply(state, revealed), Draw(), now),
                ]
            case Attestation():
                said = {"result": document.result, "results_sha256": document.results_sha256}
                if said != attested(final_results(self.life_cycle, state)):
                    raise stale_attestation()
                return [dual.AttestationFiled(document)]
        assert_never(document)

    def _check_is_the_monitors(self, document: MonitorDocument) -> None:
        created, key = self.state.created, self.control.terms.monitor_key
        if key is None:
            raise not_possible("file it", "The auction was created with no monitor_key.")
        if document.public_key != key or not is_signed(write(document)):
            raise Refusal("not_the_monitors", f"That is not signed with this auction's monitor key, {key}.")
        if (document.auction, document.lottery_seed_sha256) != (
            created.id,
            seed_sha256(created.lottery_seed),
        ):
            detail = f"That was made for another auction, with the ID {quoted(document.auction)}."
            raise Refusal("wrong_auction", detail)


def stale_attestation() -> Refusal:
    detail = "That attests another result or log than this one. The monitor must attest a new bundle."
    return Refusal("stale_attestation", detail, _ATTESTATION_RULE, kind="conflict")
