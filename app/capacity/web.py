"""What the web service has of a capacity auction."""

from app.api.served_types import Download, Page, SocketCommand, Web
from app.capacity import bid_routes, mock_routes, routes, sheet_routes
from app.capacity.requests import Bids, read_bids
from app.capacity.robots import RobotKeeper
from app.capacity.sheets.bids import bids_template
from app.capacity.sheets.cmus import cmus_template
from app.capacity.sheets.downloads import announcements_table, awards_table, results_table, rows_of_bids
from app.capacity.views import VIEWS

WEB = Web(
    views=VIEWS,
    routers=[routes.router, mock_routes.router, sheet_routes.router],
    bid_routers=[bid_routes.router],
    socket_commands={"bids": SocketCommand(Bids, read_bids)},
    downloads={
        "bids": Download("units", bids_template, is_the_callers=True),
        "units": Download(
            "units", lambda seen, file_format: cmus_template(seen["units"], file_format), is_the_callers=True
        ),
        "announcements": Download("overview", announcements_table),
        "results": Download("results", results_table),
        "awards": Download("results", awards_table),
    },
    feed_rows={"bids_accepted": rows_of_bids},
    preview_bids=sheet_routes.preview_bids,
    pages=[Page("/new-auction", "new_auction", "New capacity auction")],
    keeper=RobotKeeper,
)
