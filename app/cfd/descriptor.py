"""The CfD round, as the rest of `app` takes it."""

from typing import TYPE_CHECKING

from app.cfd.frameworks import FRAMEWORKS
from app.cfd.result_lines import cfd_report
from app.descriptor import AuctionType, OfflineClearing
from app.files.auction_files import FileFormat
from bidding.cfd.auction_file import clear_cfd_file
from clock.cfd.auction_file import RoundFile, read_round_file
from clock.cfd.life_cycle import CFD

if TYPE_CHECKING:
    from app.api.served_types import Web
    from app.descriptor import Demo
    from app.reports.type_reports import TypeReports


def _web() -> "Web":
    from app.cfd.web import WEB

    return WEB


def _reports() -> "TypeReports":
    from app.cfd.reports.parts import REPORTS

    return REPORTS


def _demo() -> "Demo":
    from app.cfd.demo import show

    return show


CFD_TYPE = AuctionType(
    life_cycle=CFD,
    file_format=FileFormat(RoundFile, read_round_file, too_many="too_large", sets=FRAMEWORKS),
    offline=OfflineClearing(clear_cfd_file, cfd_report),
    web=_web,
    reports=_reports,
    demo=_demo,
)
