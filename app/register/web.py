"""What the web service has of the register."""

from app.api.served_types import Page, Web
from app.register import command_routes, provider_routes, routes
from app.register.keeper import RegisterKeeper
from app.register.views import VIEWS

WEB = Web(
    views=VIEWS,
    routers=[routes.router, provider_routes.router, command_routes.router],
    pages=[
        Page("/register", "register", "Register of agreements"),
        Page("/register/{agreement_id}", "agreement", "Agreement"),
    ],
    keeper=RegisterKeeper,
)
