"""What a capacity auction has told the public, as it is signed. These keys never change."""

from dataclasses import replace

from clearing.documents import Document, write_only
from clock.capacity.state import CapacityAuction

_ANNOUNCED = ("round", "cap", "floor", "demand_mw", "excess_mw")


def publication(auction: CapacityAuction) -> Document:
    # What was signed before there was such a parameter has no key for it.
    said = [
        write_only(each, *_ANNOUNCED, *["excess_below_mw"] * bool(each.excess_below_kw))
        for each in auction.announcements
    ]
    stage, result = auction.results_stage, auction.result
    keys = [
        "cleared",
        "round",
        *["price"] * (stage != "clearing_round"),
        *["mw", "annual_cost"] * auction.is_final,
    ]
    told = write_only(replace(result, awards=()), *keys) if result else None
    if told and result and auction.is_final and not auction.created.mock_of:
        told["awards"] = [write_only(award, "cmu_id", "company", "mw", "years") for award in result.awards]
    return {"announcements": said, "stage": stage, "results": told}
