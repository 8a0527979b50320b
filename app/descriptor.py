"""The descriptor of an auction type: all that the rest of `app` knows of it."""

from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from app.files.auction_files import FileFormat
from clock.auction import LifeCycles
from clock.life_cycle import LifeCycle

if TYPE_CHECKING:
    from app.api.served_types import ServedTypes, Web
    from app.demo.stage import Showing, Stage
    from app.proofs.findings import Verification
    from app.proofs.held import Held
    from app.reports.reporter import Reporter
    from app.reports.type_reports import TypeReports

    Demo = Callable[[Stage], Awaitable[Showing]]
    # From a bundle's lines, and those of other bundles by name.
    CrossCheck = Callable[[LifeCycles, Iterable[str], Mapping[str, Iterable[str]], Held], Verification]


class ResultLines(Protocol):
    def __call__(self, result: Any, *, every_row: bool) -> Iterable[str]: ...


class OfflineClearing(NamedTuple):
    clear: Callable[[Any], object]
    lines: ResultLines


@dataclass(frozen=True, slots=True, kw_only=True)
class AuctionType:
    life_cycle: LifeCycle[Any]
    # None if the server opens the type's one log itself, under `only_id`.
    file_format: FileFormat | None = None
    only_id: str | None = None
    offline: OfflineClearing | None = None
    # Its own commands, each with its line in `clockfall --help`.
    commands: Mapping[Callable[..., None], str] = field(default_factory=dict)
    # Each of these imports its part when it is called, so that `clear` does not wait for a web server.
    web: "Callable[[], Web]"
    reports: "Callable[[], TypeReports] | None" = None
    demo: "Callable[[], Demo] | None" = None
    # For a log that takes in the results of auctions: `verify --auction`.
    check_against_auctions: "Callable[[], CrossCheck] | None" = None


def life_cycles_of(types: Sequence[AuctionType]) -> LifeCycles:
    return LifeCycles(each.life_cycle for each in types)


def reporter_of(types: Sequence[AuctionType]) -> "Reporter":
    from app.reports.reporter import Reporter

    return Reporter(
        life_cycles_of(types), {each.life_cycle.name: each.reports() for each in types if each.reports}
    )


def served(types: Sequence[AuctionType]) -> "ServedTypes":
    from app.api.served_types import ServedType, ServedTypes

    parts = (ServedType(each.life_cycle, each.file_format, each.only_id, each.web()) for each in types)
    return ServedTypes(parts, reporter_of(types))
