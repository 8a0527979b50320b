"""What the web service has of a capacity auction."""

from app.api.served_types import Download, Page, SocketCommand, Web
from app.capacity import (
    bid_routes,
    draft_routes,
    entry_routes,
    mock_routes,
    readiness_routes,
    routes,
    sheet_routes,
    transitional_routes,
)
from app.capacity.other_logs import complete_file
from app.capacity.requests import Bids, read_bids
from app.capacity.robots import RobotKeeper
from app.capacity.sheets.bids import bids_template
from app.capacity.sheets.cmus import cmus_template
from app.capacity.sheets.downloads import announcements_table, awards_table, results_table, rows_of_bids
from app.capacity.sheets.entry import entry_template
from app.capacity.views import VIEWS
from clock.capacity.events import ProvisionalReleased
from clock.events import Finalised

WEB = Web(
    views=VIEWS,
    routers=[
        routes.router,
        draft_routes.router,
        entry_routes.router,
        readiness_routes.router,
        mock_routes.router,
        sheet_routes.router,
        transitional_routes.router,
    ],
    bid_routers=[bid_routes.router],
    routed_actions=[entry_routes.AMEND_ENTRY],
    results_events={ProvisionalReleased: "provisional results", Finalised: "final results"},
    socket_commands={"bids": SocketCommand(Bids, read_bids)},
    downloads={
        "bids": Download("units", bids_template, is_the_callers=True),
        "units": Download(
            "units", lambda seen, file_format: cmus_template(seen["units"], file_format), is_the_callers=True
        ),
        "entry": Download("entry", entry_template),
        "announcements": Download("overview", announcements_table),
        "results": Download("results", results_table),
        "awards": Download("results", awards_table),
    },
    feed_rows={"bids_accepted": rows_of_bids},
    preview_bids=sheet_routes.preview_bids,
    pages=[Page("/new-auction", "new_auction", "New capacity auction")],
    keeper=RobotKeeper,
    complete_file=complete_file,
)
