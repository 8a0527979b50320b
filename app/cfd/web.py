"""What the web service has of a CfD round."""

from app.api.served_types import ApplicationRoutes, Download, Page, SocketCommand, Web
from app.cfd import framework_routes, requests, routes, sheet_routes
from app.cfd.keeper import RoundKeeper
from app.cfd.sheets.bids import sealed_bids_template
from app.cfd.sheets.downloads import budgets_table, contracts_table, outcomes_table
from app.cfd.sheets.own_applications import own_applications_template
from app.cfd.views import VIEWS
from clock.events import Finalised

WEB = Web(
    views=VIEWS,
    routers=[routes.router, framework_routes.router, sheet_routes.router],
    socket_commands={"sealed_bids": SocketCommand(requests.BidSets, requests.read_sealed_bids)},
    applications=ApplicationRoutes(
        requests.ApplicationForms, routes.submit_applications, routes.withdraw_application
    ),
    downloads={
        "applications": Download("applications", own_applications_template),
        "bids": Download("applications", sealed_bids_template),
        "results": Download("results", budgets_table),
        "awards": Download("results", contracts_table),
        "outcomes": Download("results", outcomes_table),
    },
    preview_bids=sheet_routes.preview_bids,
    results_events={Finalised: "results"},
    keeper=RoundKeeper,
    pages=[Page("/new-round", "new_round", "New CfD round")],
)
