"""The toy auction type, as `app` takes it."""

from functools import partial
from typing import Literal

from fastapi import APIRouter

from app.api.answers import Json
from app.api.declarations import takes
from app.api.served_types import SocketCommand, Web
from app.api.stamps import BidderWrite
from app.descriptor import AuctionType
from app.files.auction_files import FileFormat
from app.proofs.receipts import Receipt
from app.visibility.common_shapes import Heading, heading
from app.visibility.event_views import EventView, to_company, to_everyone
from app.visibility.views import Views
from clearing.documents import read, record, view_of
from clearing.exact import Pence
from tests.toy_type.rules import LOT, Lot, LotCreated, LotFile, MakeOffer, Offered, Sold

router = APIRouter()


@record
class LotOffer:
    price_pence: Pence


@record
class LotOverview(Heading):
    type: Literal["lot"]


def _overview(_, lot, now) -> LotOverview:
    return view_of(LotOverview, heading(lot, now))


def _command(company, offer):
    return MakeOffer(company, offer.price_pence)


@router.post("/auctions/{auction_id}/offers")
@takes(LotOffer)
async def make_offer(write: BidderWrite) -> Json[Receipt]:
    return await write.request(Lot, "Offer:", LotOffer, _command)


_EVENT_VIEWS = {
    LotCreated: EventView(to_everyone, "id"),
    Offered: EventView(to_company, "company price"),
    Sold: EventView(to_everyone, "winner"),
}
_OFFER = SocketCommand(LotOffer, lambda company, body: _command(company, read(LotOffer, body)))

LOT_TYPE = AuctionType(
    life_cycle=LOT,
    file_format=FileFormat(LotFile, partial(read, LotFile)),
    web=lambda: Web(Views(_overview, _EVENT_VIEWS), routers=[router], socket_commands={"offer": _OFFER}),
)
