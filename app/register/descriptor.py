"""The register, as the rest of `app` takes it."""

from typing import TYPE_CHECKING

from app.descriptor import AuctionType
from app.register.settle_command import settle
from settlement.register.life_cycle import REGISTER, REGISTER_ID

if TYPE_CHECKING:
    from app.api.served_types import Web
    from app.descriptor import CrossCheck, Demo


def _web() -> "Web":
    from app.register.web import WEB

    return WEB


def _demo() -> "Demo":
    from app.register.demo import show

    return show


def _check_against_auctions() -> "CrossCheck":
    from app.register.awards_check import verify_against_auctions

    return verify_against_auctions


REGISTER_TYPE = AuctionType(
    life_cycle=REGISTER,
    only_id=REGISTER_ID,
    commands={settle: "Settle a delivery year."},
    web=_web,
    demo=_demo,
    check_against_auctions=_check_against_auctions,
)
