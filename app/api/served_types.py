"""What an auction type gives to the web service, and all the types that one server has."""

from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, NamedTuple

from fastapi import APIRouter, Depends
from starlette.requests import HTTPConnection

from app.api.answers import Json
from app.api.seats import Seat
from app.api.submissions import Submission
from app.files.auction_files import FileFormat
from app.live.keepers import Keeper
from app.live.registry import Registry
from app.proofs.receipts import Receipt
from app.reports.reporter import Reporter
from app.service import RunningTypes, Service
from app.sheets.feed import RowSplitter
from app.sheets.writer import Format
from app.store.database import Database
from app.visibility.audience import Viewer
from app.visibility.views import Views, Visibility
from clearing.documents import Document
from clock.auction import Auction, LifeCycles
from clock.life_cycle import Filed, LifeCycle


class SocketCommand(NamedTuple):
    shape: type
    # From the company and the message's body.
    read: Callable[[str, object], object]


class Download(NamedTuple):
    # The view that the table shows, and the table's writer.
    part: str
    write: Callable[[Document, Format], bytes]
    # The auctioneer gets it only as the company that is on the telephone would.
    is_the_callers: bool = False


class ApplicationRoutes(NamedTuple):
    shape: type
    submit: Callable[[Submission], Awaitable[Json[Receipt]]]
    withdraw: Callable[[Submission, str], Awaitable[Json[Receipt]]]


class Page(NamedTuple):
    path: str
    # Its module in app/pages/static/pages.
    script: str
    title: str


class Web(NamedTuple):
    views: Views
    routers: Sequence[APIRouter] = ()
    # Routes that are also served by the short cut of `app.api.bid_lane`, when a request is small.
    bid_routers: Sequence[APIRouter] = ()
    # The actions that `routers` serve, as when a body can be large.
    routed_actions: Sequence[str] = ()
    # The events of which bidders are told by email, each with the results that it releases.
    results_events: Mapping[type, str] = {}
    socket_commands: Mapping[str, SocketCommand] = {}
    applications: ApplicationRoutes | None = None
    downloads: Mapping[str, Download] = {}
    feed_rows: Mapping[str, RowSplitter] = {}
    preview_bids: Callable[[Seat, Viewer, bytes], object] | None = None
    pages: Sequence[Page] = ()
    keeper: Callable[[Database, Registry], Keeper] | None = None
    # Each checks a file or an action against other logs, and adds what its own log must hold of them.
    complete_file: Callable[[Service, Any], Awaitable[Filed]] | None = None
    complete_action: Callable[[Seat, object], Awaitable[object]] | None = None


class ServedType(NamedTuple):
    life_cycle: LifeCycle[Any]
    file_format: FileFormat | None
    only_id: str | None
    web: Web


class ServedTypes:
    def __init__(self, types: Iterable[ServedType], reporter: Reporter) -> None:
        self._by_name = {each.life_cycle.name: each for each in types}
        named = self._by_name.items()
        self.reporter = reporter
        self.life_cycles = LifeCycles(each.life_cycle for each in self)
        self.visibility = Visibility({name: each.web.views for name, each in named})
        self.file_formats = {name: each.file_format for name, each in named if each.file_format}
        self.reserved_ids = {each.only_id: name for name, each in named if each.only_id}
        self.socket_commands = {
            name: (each.life_cycle.state, command)
            for each in self
            for name, command in each.web.socket_commands.items()
        }
        if len(self.socket_commands) < sum(len(each.web.socket_commands) for each in self):
            raise AssertionError("two auction types have a socket command of one name")
        keepers = {name: each.web.keeper for name, each in named if each.web.keeper}
        results_events = {name: each.web.results_events for name, each in named}
        self.running = RunningTypes(self.life_cycles, self.visibility, keepers, results_events)

    def __iter__(self) -> Iterator[ServedType]:
        return iter(self._by_name.values())

    def web_of(self, auction: Auction) -> Web:
        return self._by_name[auction.state.type].web

    async def completed(self, service: Service, file: Filed) -> Filed:
        complete = self._by_name[file.type].web.complete_file
        return await complete(service, file) if complete else file


def types_of(connection: HTTPConnection) -> ServedTypes:
    types: ServedTypes = connection.scope["state"]["types"]
    return types


async def _types(connection: HTTPConnection) -> ServedTypes:
    return types_of(connection)


TheTypes = Annotated[ServedTypes, Depends(_types)]
