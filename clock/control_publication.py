"""What anyone may know of an auction's two-person control. It is signed, so these keys never change."""

from typing import Literal

from clearing.documents import record
from clock.control_decisions import UnderControl
from clock.monitor_documents import Attestation

LotteryStage = Literal["servers_alone", "awaiting_commitment", "committed", "awaiting_reveal", "revealed"]


@record
class PublicControl:
    monitor_key: str | None
    lottery: LotteryStage
    monitor_secret_sha256: str | None
    awaits_attestation: bool
    # Why both auctioneers went on without an attestation, if they did.
    attestation_waived: str | None
    # These two tell of the result, so they wait until it is final.
    monitor_secret: str | None
    attestation: Attestation | None


def _stage(controlled: UnderControl) -> LotteryStage:
    lottery = controlled.state.lottery
    if lottery.secret_sha256 is None:
        return "awaiting_commitment" if controlled.awaits_commitment else "servers_alone"
    return "awaiting_reveal" if lottery.is_awaited else "revealed" if lottery.secret else "committed"


def public_control(controlled: UnderControl) -> PublicControl:
    control, lottery, is_final = controlled.control, controlled.state.lottery, controlled.state.is_final
    return PublicControl(
        control.terms.monitor_key,
        _stage(controlled),
        lottery.secret_sha256,
        controlled.awaits_attestation,
        control.waiver,
        lottery.secret if is_final else None,
        control.attestation if is_final else None,
    )
