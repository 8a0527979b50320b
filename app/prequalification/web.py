"""What the web service has of prequalification."""

from app.api.served_types import ApplicationRoutes, Page, Web
from app.prequalification import file_routes, requests, routes, term_set_routes
from app.prequalification.look_ups import complete_action
from app.prequalification.views import VIEWS
from clock.prequalification.events import ResultsReleased

WEB = Web(
    complete_action=complete_action,
    views=VIEWS,
    routers=[routes.router, file_routes.router, term_set_routes.router],
    applications=ApplicationRoutes(
        requests.CmuApplications, routes.submit_applications, routes.withdraw_application
    ),
    results_events={ResultsReleased: "prequalification results"},
    pages=[Page("/new-prequalification", "new_prequalification", "New prequalification")],
)
