"""The results that are published to all (Rule 22)."""

from collections import Counter
from typing import Annotated, Literal

from pydantic import Field

from app.cfd.views import final_results
from app.visibility.published import Group, Named, grouped, not_published
from clearing.cfd.quantities import Budget, Capacity, Impact, Mills
from clearing.cfd.result import CfdResult
from clearing.documents import record, view_of
from clock.cfd.state import CfdRound


@record
class CfdAward:
    id: str
    company: str
    pot: str
    technology: str
    labels: tuple[str, ...]
    capacity_kw: Capacity
    strike_price_mills: Annotated[Mills, Field(alias="strike_price")]
    delivery_year: str


@record
class CfdPot:
    id: str
    capacity_kw: Capacity
    budget_pence: Budget
    impact_pence: Impact


@record
class CfdResults:
    auction: Named
    capacity_kw: Capacity
    impact_pence: Impact
    pots: tuple[CfdPot, ...]
    by_technology: tuple[Group, ...]
    by_pot: tuple[Group, ...]
    by_delivery_year: tuple[Group, ...]
    awards: tuple[CfdAward, ...]
    late_awards: tuple[CfdAward, ...]
    lottery_seed: str
    stage: Literal["final"] = "final"
    type: Literal["cfd"] = "cfd"
    version: int = 1


def released(state: CfdRound) -> CfdResult:
    if state.result is None or not state.is_final:
        raise not_published(state, "Rule 22")
    return state.result


def published(state: CfdRound) -> CfdResults:
    """The same for everyone, the staff too."""
    released(state)
    seen = final_results(state)
    awards = tuple(view_of(CfdAward, award) for award in seen.awards)
    pots = tuple(view_of(CfdPot, pot, impact_pence=seen.impact_pence[pot.id]) for pot in seen.pots)
    impact_pence: Counter[str] = Counter()
    for pot in pots:
        impact_pence.update(pot.impact_pence)
    return CfdResults(
        auction=view_of(Named, state.created),
        capacity_kw=seen.capacity_kw,
        impact_pence=dict(impact_pence),
        pots=pots,
        by_technology=grouped((award.technology, award.capacity_kw) for award in awards),
        by_pot=grouped(((award.pot, award.capacity_kw) for award in awards), by_size=False),
        by_delivery_year=grouped(
            ((award.delivery_year, award.capacity_kw) for award in awards), by_size=False
        ),
        awards=awards,
        late_awards=tuple(view_of(CfdAward, award) for award in seen.late_awards),
        lottery_seed=seen.lottery_seed,
    )
