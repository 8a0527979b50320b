"""A lottery whose seed mixes the server's secret with the monitor's."""

from dataclasses import dataclass, replace
from typing import assert_never

from clearing.documents import record
from clearing.lottery import joint_seed
from clock.monitor_documents import LotteryCommitment, LotteryReveal
from clock.stored_events import event

AWAITED = "The result waits for the monitor's lottery secret. File it, or cancel."


@record
class Draw:
    """The monitor's secret is in, so the result that waited for it is worked out."""


@event("lottery_committed")
class LotteryCommitted:
    document: LotteryCommitment


@event("lottery_awaited")
class LotteryAwaited:
    """It stands in the result's place, when the lottery would decide something."""


@event("lottery_revealed")
class LotteryRevealed:
    document: LotteryReveal


LotteryEvent = LotteryCommitted | LotteryAwaited | LotteryRevealed


@dataclass(frozen=True, slots=True)
class JointLottery:
    """No restart or re-run resets it, so that nobody gets another draw."""

    secret_sha256: str | None = None
    secret: str | None = None
    is_awaited: bool = False

    @property
    def lacks_secret(self) -> bool:
        return self.secret_sha256 is not None and self.secret is None

    def seed(self, own_seed: str) -> str:
        return joint_seed(own_seed, self.secret) if self.secret else own_seed

    def after(self, event: LotteryEvent) -> "JointLottery":
        match event:
            case LotteryCommitted():
                return replace(self, secret_sha256=event.document.secret_sha256)
            case LotteryAwaited():
                return replace(self, is_awaited=True)
            case LotteryRevealed():
                return replace(self, secret=event.document.secret, is_awaited=False)
        assert_never(event)
