"""Rule 10.4.3(b): how many stress periods each transitional product has yet to be given in a year."""

from collections import defaultdict
from contextlib import suppress
from datetime import datetime
from fractions import Fraction

from clearing.capacity.agreement_terms import TRANSITIONAL, Product
from clearing.documents import record
from clearing.refusal import Refusal
from settlement.register.holdings import committed_cmus
from settlement.register.runs import binding_in
from settlement.register.state import Register
from settlement.rule_10_4_transitional import periods_to_simulate
from settlement.schedule_1.paragraph_1_interpretation import deliveries


@record
class SimulationsDue:
    product: Product
    # For the CMU that has been put least at risk. A period counts once its metering is whole.
    periods: int


def simulations_due(register: Register, year: str, now: datetime) -> tuple[SimulationsDue, ...]:
    agreements = [
        each
        for each in register.agreements
        if each.terms.auction == TRANSITIONAL and year in each.delivery_years and not each.terminated(now)
    ]
    if not agreements:
        return ()
    cmus, shares = committed_cmus(register, year, now), defaultdict(list)
    for period in binding_in(register, year):
        with suppress(Refusal):
            for by_month in deliveries(cmus, [period]).values():
                for each in (each for month in by_month.values() for each in month if each.held.capacity_kw):
                    share = Fraction(each.alfco_wh, 500 * each.held.capacity_kw)
                    for key in {held.agreement for held in each.held.holdings}:
                        shares[key, period.start].append(share)
    due: dict[Product, int] = {}
    starts = {start for _, start in shares}
    for agreement in agreements:
        own = (min(shares[agreement.id, start]) for start in starts if (agreement.id, start) in shares)
        product = agreement.terms.product or "load_following"
        due[product] = max(due.get(product, 0), periods_to_simulate(own))
    return tuple(SimulationsDue(product, periods) for product, periods in sorted(due.items()))
