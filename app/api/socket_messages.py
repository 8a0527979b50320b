"""What a client sends on a socket, and the answers. `app.live.messages` has what the server sends unasked."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from app.api.problems import Problem
from app.proofs.receipts import Receipt
from clock.moments import Moment

# The client's own. The answer repeats it.
MessageId = str | int | bool | None


class TimeQuestion(TypedDict):
    type: Literal["time"]
    id: NotRequired[MessageId]


class BidEnvelope(TypedDict):
    """The message's other keys are the body that the same bid has by REST."""

    type: str
    id: NotRequired[MessageId]
    idempotency_key: NotRequired[str | None]


class ReceiptMessage(TypedDict):
    type: Literal["receipt"]
    id: MessageId
    receipt: Receipt


class RefusalMessage(TypedDict):
    type: Literal["refusal"]
    id: MessageId
    problem: Problem


class TimeMessage(TypedDict):
    type: Literal["time"]
    id: MessageId
    server_time: Moment


ANSWERS = (ReceiptMessage, RefusalMessage, TimeMessage)
