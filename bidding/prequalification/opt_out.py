"""An opt-out notification (Rule 3.10)."""

from typing import Literal

from pydantic import StrictBool

from bidding.prequalification.application import Capacity, Details
from clearing.documents import Identifier, Text, record
from clearing.refusal import Fault

_NEEDED = {
    "registered_address": "c",
    "contact": "c",
    "description": "d",
    "meters": "d",
    "portfolio_holder": "f",
}


@record
class OptOut:
    cmu_id: Identifier
    connection_kw: Capacity
    # Rule 3.10.2(g)(i) to (iii).
    outlook: Literal["closing", "temporarily_non_operational", "operational"]
    reasons: Text
    details: Details
    # The declarations of Rules 3.10.4 and 3.11.1.
    ethical_conduct: StrictBool
    true_and_authorised: StrictBool


def opt_out_faults(notice: OptOut) -> list[Fault]:
    """Nobody assesses an opt-out later, so one that is incomplete is refused at once."""
    return [
        Fault(f"details.{key}", "missing_detail", f"details: Give {key}.", f"Rule 3.10.2({clause})")
        for key, clause in _NEEDED.items()
        if not getattr(notice.details, key)
    ] + [
        Fault(key, "missing_declaration", f"An opt-out needs the declaration {key}.", f"Rule {rule}")
        for key, rule in (("ethical_conduct", "3.10.4"), ("true_and_authorised", "3.11.1"))
        if not getattr(notice, key)
    ]
