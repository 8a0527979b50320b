"""From offers to a result. The live auction and the offline one both end in `conclude`."""

from collections.abc import Iterable, Sequence

from clearing.capacity.net_welfare import choose_point
from clearing.capacity.offer import Offer
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.ranking import lottery_decides, rank_exit_bids
from clearing.capacity.result import Award, Calculation, RankedBid, Result
from clearing.capacity.rounds import RoundEnd, end_of_round
from clearing.capacity.supply_curve import SupplyCurve
from clearing.capacity.t1_term import within_term
from clearing.capacity.wording import EXPLANATIONS


def clear_capacity(parameters: CapacityParameters, offers: Iterable[Offer], lottery_seed: str = "") -> Result:
    """Runs every round on offers that do not change. It does not check that the bids were allowed."""
    return run_rounds(parameters, [within_term(parameters, offer) for offer in offers], lottery_seed)


def run_rounds(parameters: CapacityParameters, offers: Sequence[Offer], lottery_seed: str) -> Result:
    """Each offer's term is taken as it stands."""
    if len({offer.cmu.cmu_id for offer in offers}) < len(offers):
        raise ValueError("each CMU may have only one offer")
    supply = SupplyCurve(offers)
    announced_kw: list[int | None] = []
    while not (end := end_of_round(parameters, supply, len(announced_kw) + 1)).is_last:
        announced_kw.append(end.announced_excess_kw)
    return conclude(parameters, offers, supply, end, tuple(announced_kw), lottery_seed)


def conclude(
    parameters: CapacityParameters,
    offers: Sequence[Offer],
    supply: SupplyCurve,
    end: RoundEnd,
    announced_excess_kw: tuple[int | None, ...],
    lottery_seed: str,
) -> Result:
    ranked = rank_exit_bids(parameters, offers, supply, end.number, lottery_seed) if end.clears else ()
    decision = choose_point(parameters, supply, end.number, ranked) if end.clears else None
    added_back = decision.point.bids_added_back if decision else 0
    floor_pence = parameters.floor_pence(end.number)
    calculation = Calculation(
        clearing_rule=parameters.clearing_rule,
        rule=decision.rule if decision else "Auction Guidelines 3.1",
        explanation=decision.explanation if decision else _why_not_cleared(end),
        cap_pence=parameters.cap_pence(end.number),
        floor_pence=floor_pence,
        remaining_kw=end.remaining_kw,
        demand_kw=end.demand_kw,
        ranked_bids=ranked,
        bids_added_back=added_back,
        lottery_decided=lottery_decides(ranked, added_back),
        net_welfare=decision.net_welfare if decision else None,
    )
    if decision is None:
        return Result(False, end.number, None, None, 0, 0, announced_excess_kw, (), calculation)
    price_pence, capacity_kw, _ = decision.point
    awards = _awards(offers, floor_pence, ranked[:added_back], price_pence)
    if sum(award.capacity_kw for award in awards) != capacity_kw:
        raise AssertionError("the awards must add up to the point that was chosen")
    cost_pence = price_pence * capacity_kw  # Rule 5.9.4(c)
    return Result(
        True,
        end.number,
        decision.method,
        price_pence,
        capacity_kw,
        cost_pence,
        announced_excess_kw,
        awards,
        calculation,
    )


def _why_not_cleared(end: RoundEnd) -> str:
    return EXPLANATIONS.say("not_cleared", remaining_kw=end.remaining_kw, demand_kw=end.demand_kw)


def _awards(
    offers: Sequence[Offer], floor_pence: int, added_back: Sequence[RankedBid], price_pence: int
) -> tuple[Award, ...]:
    added_ids = {bid.cmu_id for bid in added_back}
    awards = []
    for offer in offers:
        if offer.stays_at(floor_pence) or offer.cmu.cmu_id in added_ids:
            terms = offer.terms_at(price_pence)
            awards.append(Award(offer.cmu.cmu_id, offer.cmu.company, terms.capacity_kw, terms.years))
    # By ID and not by rank: awards become public, and a rank would tell of an exit bid.
    return tuple(sorted(awards, key=lambda award: award.cmu_id))
