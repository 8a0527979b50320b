"""Prequalification, as the rest of `app` takes it."""

from functools import partial
from typing import TYPE_CHECKING

from app.descriptor import AuctionType
from app.files.auction_files import FileFormat
from app.prequalification.prequalify_command import prequalify
from app.prequalification.term_sets import TERM_SETS
from clearing.documents import read
from clock.prequalification.file import PrequalificationFile
from clock.prequalification.life_cycle import PREQUALIFICATION

if TYPE_CHECKING:
    from app.api.served_types import Web
    from app.descriptor import Demo


def _web() -> "Web":
    from app.prequalification.web import WEB

    return WEB


def _demo() -> "Demo":
    from app.prequalification.demo import show

    return show


PREQUALIFICATION_TYPE = AuctionType(
    life_cycle=PREQUALIFICATION,
    file_format=FileFormat(PrequalificationFile, partial(read, PrequalificationFile), sets=TERM_SETS),
    commands={prequalify: "Assess applications for prequalification."},
    web=_web,
    demo=_demo,
)
