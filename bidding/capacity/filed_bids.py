"""The CMUs and bids of an auction file, checked as if every bid had been placed in round 1."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from pydantic import StrictBool

from bidding.capacity.checks import check_offer, check_within_cap, effective, falling
from clearing.capacity.offer import Amendment, Cmu, Offer, Years
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.t1_term import within_term
from clearing.documents import record
from clearing.exact import Pence
from clearing.refusal import Fault, Refusal, quoted, refuse_all


@record
class FiledExitBid:
    cmu_id: str
    price_pence: Pence


@record
class FiledAmendment:
    cmu_id: str
    price_pence: Pence
    years: Years
    to_pre_refurbishment: StrictBool = False


def check_cmus(cmus: Sequence[Cmu]) -> None:
    ids = Counter(cmu.cmu_id for cmu in cmus)
    numbers = Counter(cmu.lottery for cmu in cmus if cmu.lottery is not None)
    faults = [
        Fault("units", "duplicate_cmu", f"Duplicate CMU: {cmu_id} is listed {count} times in units.")
        for cmu_id, count in ids.items()
        if count > 1
    ] + [
        Fault(
            "units", "duplicate_lottery", f"{count} CMUs have the lottery number {number}. Give each its own."
        )
        for number, count in numbers.items()
        if count > 1
    ]
    if faults:
        raise refuse_all(faults)


def filed_offers(
    parameters: CapacityParameters,
    cmus: Sequence[Cmu],
    exit_bids: Sequence[FiledExitBid],
    amendments: Sequence[FiledAmendment],
) -> list[Offer]:
    known = {cmu.cmu_id for cmu in cmus}
    faults = [
        Fault(f"{key}[{index}]", "unknown_cmu", f"{key}[{index}]: {quoted(bid.cmu_id)} is not in units.")
        for key, bids in (("exit_bids", exit_bids), ("amendments", amendments))
        for index, bid in enumerate[FiledExitBid | FiledAmendment](bids)
        if bid.cmu_id not in known
    ]
    exit_prices: dict[str, int] = {}
    for index, bid in enumerate(exit_bids):
        if bid.cmu_id in exit_prices:
            detail = f"{quoted(bid.cmu_id)} has more than one exit bid. Keep one."
            faults.append(Fault(f"exit_bids[{index}]", "duplicate_bid", detail))
        exit_prices[bid.cmu_id] = bid.price_pence
    lodged = defaultdict(list)
    for filed in amendments:
        lodged[filed.cmu_id].append(Amendment(filed.price_pence, filed.years, filed.to_pre_refurbishment))

    def offer_of(cmu: Cmu) -> Offer:
        standing = falling(effective(parameters, cmu, lodged[cmu.cmu_id])) if cmu.cmu_id in lodged else ()
        return within_term(parameters, Offer(cmu, exit_prices.get(cmu.cmu_id), standing))

    offers = [offer_of(cmu) for cmu in cmus]
    for offer in offers:
        try:
            highest_pence = max([offer.exit_price_pence or 0, *(a.price_pence for a in offer.amendments)])
            check_within_cap(parameters, 1, offer.cmu.cmu_id, highest_pence)
            check_offer(parameters, offer)
        except Refusal as refusal:
            faults.append(refusal.at(offer.cmu.cmu_id))
    if faults:
        raise refuse_all(faults)
    return offers
