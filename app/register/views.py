"""The register's log as an auction's routes show it. Its records' views are in `settlement.register`."""

from datetime import datetime
from typing import Literal

from app.register.event_views import EVENT_VIEWS
from app.visibility.audience import Viewer
from app.visibility.common_shapes import Heading, heading
from app.visibility.views import Views
from clearing.documents import record, view_of
from settlement.register.life_cycle import KeptRegister
from settlement.register.views import Reader


@record
class RegisterOverview(Heading):
    type: Literal["register"]


def overview(_: Viewer, kept: KeptRegister, now: datetime) -> RegisterOverview:
    return view_of(RegisterOverview, heading(kept, now))


def register_reader(viewer: Viewer) -> Reader:
    """The register's own views apply Rule 7.7 to this reader."""
    return Reader(viewer.company, operator=viewer.is_staff)


VIEWS = Views(overview, EVENT_VIEWS)
