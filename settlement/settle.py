"""Settling a whole delivery year."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain
from typing import Annotated

from pydantic import Field

from clearing.dates import Day
from clearing.documents import record
from clearing.exact import Pence, pounds
from clearing.refusal import Refusal
from settlement.account import Account, CmuMonth
from settlement.basis import Basis
from settlement.filed_dsr import with_dsr_rows
from settlement.quantities import Exact, mwh, pence
from settlement.rule_8_5_1_warning import Standing, standing
from settlement.schedule_1.paragraph_1_interpretation import deliveries
from settlement.schedule_1.paragraph_2_weighting_factor import (
    factor_text,
    published_factors,
    usual_weighting_month,
    weighting_factors,
)
from settlement.schedule_1.paragraph_7_over_delivery import over_delivery_payments, penalties_received
from settlement.schedule_1.paragraph_9_settlement_costs_levy import levy_shares
from settlement.statements import Statement, monthly_statements, over_delivery_statements
from settlement.stress import StressPeriod
from settlement.working import Figure, figures, paragraph
from settlement.year_file import YearFile, committed_cmus


@record
class UnitResult:
    cmu_id: str
    # Of its own agreement. None for a CMU that holds only what was transferred to it.
    price_pence: Annotated[Pence | None, Field(alias="price_gbp_per_mw")]
    annual_payment_pence: Annotated[Pence, Field(alias="annual_payment_gbp")]
    monthly_payment_pence: Annotated[dict[str, Pence], Field(alias="monthly_payment_gbp")]
    monthly_penalty_pence: Annotated[dict[str, Pence], Field(alias="monthly_penalty_gbp")]
    over_delivery_pence: Annotated[Pence, Field(alias="over_delivery_gbp")]


@record
class PeriodResult:
    date: Day
    period: int
    standing: Standing


@record
class LevyShare:
    supplier: str
    levy_pence: Annotated[Pence, Field(alias="levy_gbp")]
    figures: tuple[Figure, ...]


@record
class YearResult:
    delivery_year: str
    # None if the factors were given as published.
    weighting_month: str | None
    weighting_factors: dict[str, str]
    units: tuple[UnitResult, ...]
    stress_periods: tuple[PeriodResult, ...]
    penalties_received_pence: Annotated[Pence, Field(alias="penalties_received_gbp")]
    statements: tuple[Statement, ...]
    levy: tuple[LevyShare, ...]
    notes: tuple[str, ...] = ()


def received_gbp(charges_gbp: list[Exact], given_pence: int | None) -> Exact:
    """Penalties count as received, unless the input says how much was."""
    charged = penalties_received(charges_gbp)
    if given_pence is None:
        return charged
    if given_pence > (most_pence := max(pence(charged), sum(map(pence, charges_gbp)))):
        detail = (
            f"Penalties of {pounds(most_pence)} were charged, so {pounds(given_pence)} cannot be received."
        )
        raise Refusal("more_than_charged", detail, paragraph("7(5)"))
    return Fraction(given_pence, 100)


def settle(file: YearFile, *, working: bool = True) -> YearResult:
    """Every payment and penalty of the year. Without `working`, statements hold only their totals."""
    year, places, cmus = file.delivery_year, file.weighting_places, committed_cmus(file)
    if file.weighting_factors is None:
        weighting_month = file.weighting_month or usual_weighting_month(year)
        factors = weighting_factors(year, weighting_month, places, file.demand_gwh or {})
    else:
        weighting_month, factors = None, published_factors(year, file.weighting_factors)
    periods = {period.start: period for period in sorted(file.stress_periods, key=lambda each: each.start)}
    standings = [(period, standing(period, file.warnings or (), periods)) for period in periods.values()]
    binding = with_dsr_rows(file, cmus, [period for period, found in standings if found == "binding"])
    basis = Basis(year, factors, file.cpi, binding)
    accounts = {cmu_id: Account(cmu, basis) for cmu_id, cmu in cmus.items()}
    delivered = deliveries(cmus, binding)

    payments = {cmu_id: dict.fromkeys(basis.factors, 0) for cmu_id in cmus}
    penalties = {cmu_id: dict.fromkeys(basis.factors, 0) for cmu_id in cmus}
    charged: dict[str, Exact] = dict.fromkeys(cmus, 0)
    charges: list[Exact] = []
    statements = []
    for month in basis.factors:
        settled: list[CmuMonth] = []
        for cmu_id, account in accounts.items():
            if found := account.month(month, delivered[cmu_id].get(month, ()), charged[cmu_id]):
                settled.append(found)
                payments[cmu_id][month] = pence(found.payment.value)
                if found.penalty:
                    penalties[cmu_id][month] = pence(found.penalty.value)
                    charged[cmu_id] += found.penalty.value
                    charges.append(found.penalty.value)
        statements += monthly_statements(month, settled, working=working)

    tpr = received_gbp(charges, file.penalties_received_pence)
    rated = {key: account.rated(chain(*delivered[key].values())) for key, account in accounts.items()}
    if file.market_penalties_pence is None or file.market_over_delivered_wh is None:
        over = over_delivery_payments(rated, tpr)
    else:
        market = Fraction(file.market_penalties_pence, 100), mwh(file.market_over_delivered_wh)
        over = over_delivery_payments(rated, *market)
    statements += over_delivery_statements(year, cmus, over, working=working)
    units = (
        UnitResult(
            cmu_id,
            None if (price := account.own_price) is None else pence(price),
            pence(account.annual_payment),
            payments[cmu_id],
            penalties[cmu_id],
            pence(over[cmu_id].value) if cmu_id in over else 0,
        )
        for cmu_id, account in accounts.items()
    )
    levies = levy_shares(file.levy) if file.levy else {}
    return YearResult(
        year,
        weighting_month,
        {month: factor_text(each, places) for month, each in factors.items()},
        tuple(units),
        tuple(PeriodResult(period.date, period.period, found) for period, found in standings),
        pence(tpr),
        tuple(statements),
        tuple(LevyShare(name, pence(each.value), figures([each])) for name, each in levies.items()),
        tuple(_notes(file, binding, has_over_delivery=bool(over))),
    )


def _notes(file: YearFile, binding: Sequence[StressPeriod], *, has_over_delivery: bool) -> Iterator[str]:
    if file.weighting_factors is not None and (file.demand_gwh or file.weighting_month):
        yield "The weighting factors are used as they were given, so demand and the weighting month are not."
    if summed := [period for period in binding if period.needs_sums and period.units]:
        more = f" and {len(summed) - 1:,} more" if len(summed) > 1 else ""
        yield (
            f"The file's own sums stood in for the market's totals in {summed[0].label}{more} (Rule 8.5.3)."
            " Unless it holds every CMU in the market, give market_delivered_mwh and market_obligation_mw."
        )
    if has_over_delivery and file.market_penalties_pence is None:
        yield (
            "The over-delivery rate comes from the file's own penalties and volumes (paragraph 7(2))."
            " For a part of the market, give market_penalties_received_gbp and market_over_delivered_mwh."
        )
