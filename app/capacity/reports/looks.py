"""What is worth a look in a capacity auction's result. A group counts as one company."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from app.reports.monitor.looks import Look, Topic, topic
from app.reports.words import counted, some
from clearing.capacity.result import Result
from clearing.capacity.what_if import CapacityScenario
from clearing.exact import megawatts, pounds

# Each company costs a clearing of every CMU. A real auction has room for them all.
_CMUS_CLEARED_AGAIN, _FEWEST_COMPANIES = 300_000, 5


def capacity_topics(scenario: CapacityScenario, result: Result) -> list[Topic]:
    equal = "Exit bids in the rounds that ran, the nearest to the last round's price first."
    return [
        topic("price_setter", "One company's exits setting the price", _price_setters(scenario, result)),
        _pivotal(scenario, result),
        topic(
            "equal_prices", "Equal prices from different companies", _equal_prices(scenario, result), equal
        ),
    ]


def _price_setters(scenario: CapacityScenario, result: Result) -> Iterator[Look]:
    owners = {offer.cmu.cmu_id: scenario.bidder_of(offer.cmu.company) for offer in scenario.offers}
    ranked = result.calculation.ranked_bids
    setting = [bid.cmu_id for bid in ranked if bid.price_pence == result.price_pence]
    if result.price_pence and len(companies := {owners[key] for key in setting}) == 1:
        [company] = companies
        awarded_kw = sum(award.capacity_kw for award in result.awards if owners.get(award.cmu_id) == company)
        yield Look(
            f"The price of {pounds(result.price_pence)} is {company}'s exit bid for {some(setting)}."
            f" The company is awarded {megawatts(awarded_kw)} in all at that price.",
            (company,),
        )
    if len(companies := {owners[bid.cmu_id] for bid in ranked}) == 1:
        [company] = companies
        leaving = f"{counted(len(ranked), 'CMU')}, {megawatts(sum(bid.capacity_kw for bid in ranked))}"
        yield Look(f"Every exit bid in the clearing round was {company}'s ({leaving}).", (company,))


def _price(result: Result) -> str:
    return "no price" if result.price_pence is None else pounds(result.price_pence)


def _pivotal(scenario: CapacityScenario, result: Result) -> Topic:
    offered_kw: Counter[str] = Counter()
    for offer in scenario.offers:
        offered_kw[scenario.bidder_of(offer.cmu.company)] += offer.cmu.capacity_kw
    tried = offered_kw.most_common(
        max(_FEWEST_COMPANIES, _CMUS_CLEARED_AGAIN // max(1, len(scenario.offers)))
    )
    # Not `result`: after a disqualification part of the way through, the same bids can clear sooner.
    base, found = scenario.clear(), []
    for company, capacity_kw in tried:
        other = scenario.without({company}).clear()
        if other.price_pence != base.price_pence:
            fact = f"Without {company} ({megawatts(capacity_kw)}), the same bids give {_price(other)}"
            fact += f" in place of {_price(base)}."
            if other.round > result.round:
                fact += " That needs bids from rounds that never ran."
            found.append((abs((other.price_pence or 0) - (base.price_pence or 0)), Look(fact, (company,))))
    whom = "each company" if len(tried) == len(offered_kw) else f"each of the {len(tried):,} largest"
    scope = f"The auction was cleared again without {whom} in turn. The largest change comes first."
    looks = (look for _, look in sorted(found, key=lambda each: -each[0]))
    return topic("pivotal", "Companies without which the price would differ", looks, scope)


def _equal_prices(scenario: CapacityScenario, result: Result) -> Iterator[Look]:
    floor_pence = result.calculation.floor_pence
    bidders: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for offer in scenario.offers:
        if offer.exit_price_pence and not offer.stays_at(floor_pence):
            bidders[offer.exit_price_pence][scenario.bidder_of(offer.cmu.company)] += 1
    for price_pence in sorted(bidders, key=lambda pence: (abs(pence - (result.price_pence or 0)), pence)):
        if len(companies := sorted(bidders[price_pence])) > 1:
            fact = f"{some(companies)} made exit bids of {pounds(price_pence)}"
            fact += f", for {counted(bidders[price_pence].total(), 'CMU')} in all."
            if price_pence == scenario.parameters.price_taker_threshold_pence:
                fact += " That is the price-taker threshold."
            yield Look(fact, tuple(companies))
