"""The demo's prequalification, which is left open for the visitor to apply to."""

from app.demo.stage import Showing, Stage
from clearing.documents import Document

_PREQUALIFICATION: Document = {
    "type": "prequalification",
    "name": "Demo prequalification, with working days of one minute",
    "auction": "T-4",
    "mock": True,
    "timetable": {
        "working_day_s": 60,
        "application_days": 15,
        "assessment_days": 1,
        "dispute_days": 5,
        "days_to_auction": 17,
    },
}


async def show(stage: Stage) -> Showing:
    auction_id = f"{stage.seats.auction_id}-prequalification"
    await stage.create(_PREQUALIFICATION | {"id": auction_id})
    return Showing({"Prequalify": f"/demo/bidder?auction={auction_id}"})
