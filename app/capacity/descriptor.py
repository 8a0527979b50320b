"""The capacity auction, as the rest of `app` takes it."""

from typing import TYPE_CHECKING

from app.capacity.parameter_sets import PARAMETER_SETS
from app.capacity.result_lines import capacity_report
from app.capacity.units_command import units
from app.descriptor import AuctionType, OfflineClearing
from app.files.auction_files import FileFormat
from clock.capacity.auction_file import CapacityFile, clear_capacity_file, read_capacity_file
from clock.capacity.life_cycle import CAPACITY

if TYPE_CHECKING:
    from app.api.served_types import Web
    from app.descriptor import Demo
    from app.reports.type_reports import TypeReports


def _web() -> "Web":
    from app.capacity.web import WEB

    return WEB


def _reports() -> "TypeReports":
    from app.capacity.reports.parts import REPORTS

    return REPORTS


def _demo() -> "Demo":
    from app.capacity.demo.play import show

    return show


CAPACITY_TYPE = AuctionType(
    life_cycle=CAPACITY,
    file_format=FileFormat(CapacityFile, read_capacity_file, sets=PARAMETER_SETS),
    offline=OfflineClearing(clear_capacity_file, capacity_report),
    commands={units: "Read CMUs from a register or a simple sheet."},
    web=_web,
    reports=_reports,
    demo=_demo,
)
