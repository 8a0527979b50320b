"""What is worth a look in a CfD round's result."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from app.reports.monitor.looks import Look, Topic, topic
from app.reports.words import some
from clearing.cfd.quantities import capacity_text, price_text
from clearing.cfd.result import CfdResult, PotResult
from clearing.cfd.what_if import CfdScenario, clearing_prices_mills, price_name
from clearing.refusal import Refusal

# Each company costs an allocation of its pot, and a large tie can take seconds.
_BIDS_ALLOCATED_AGAIN, _FEWEST_COMPANIES, _MOST_COMPANIES = 20_000, 2, 20


def cfd_topics(scenario: CfdScenario, result: CfdResult) -> list[Topic]:
    owners = {application.id: application.company for application in scenario.applications}
    return [
        topic("price_setter", "One company's bid setting a price", _price_setters(scenario, result)),
        _pivotal(scenario, result),
        topic(
            "equal_prices",
            "Equal prices from different companies",
            _equal_prices(owners, result),
            "Bids in one pot, leaving out default bids.",
        ),
        topic("no_bid", "Invited applications with no bid, or withdrawn", _silent(owners, result)),
    ]


def _price_setters(scenario: CfdScenario, result: CfdResult) -> Iterator[Look]:
    for pot in result.pots:
        [terms] = (each for each in scenario.notice.pots if each.id == pot.id)
        limits = {limit.id: limit for limit in terms.limits}
        awards = [award for award in result.awards if award.pot == pot.id]
        for price in pot.clearing_prices:
            setting = [
                award
                for award in awards
                if award.bid_price_mills == price.price_mills
                and (price.limit is None or limits[price.limit].covers(award.technology, award.labels))
                and price.delivery_year in (None, award.delivery_year)
            ]
            if len(companies := {award.company for award in setting}) == 1:
                [company] = companies
                won_kw = sum(award.capacity_kw for award in awards if award.company == company)
                yield Look(
                    f"Pot {pot.id}'s {price_name(price)} price of {price_text(price.price_mills)} is"
                    f" {company}'s bid for {some([award.id for award in setting])}. The company is awarded"
                    f" {capacity_text(won_kw)} in that pot.",
                    (company,),
                )


def _pivotal(scenario: CfdScenario, result: CfdResult) -> Topic:
    looks, untried = [], 0
    for pot in (pot for pot in result.pots if pot.need.auction_needed):
        alone = scenario.only(pot.id)
        bid_kw: Counter[str] = Counter()
        for application in alone.applications:
            bid_kw[application.company] += sum(phase.capacity_kw for phase in application.phases)
        room = _BIDS_ALLOCATED_AGAIN // sum(len(each.bids) or 1 for each in alone.applications)
        tried = bid_kw.most_common(min(_MOST_COMPANIES, max(_FEWEST_COMPANIES, room)))
        untried += len(bid_kw) - len(tried)
        for company, _ in tried:
            try:
                other = alone.without({company}).clear()
            except Refusal:  # A tie that is too large to settle exactly.
                untried += 1
                continue
            if changed := list(_price_changes(pot, other)):
                fact = f"Without {company}, the same bids in pot {pot.id} give {'; '.join(changed)}."
                if not other.pots[0].need.auction_needed:
                    fact = f"Without {company}, pot {pot.id} needs no auction at all."
                looks.append(Look(fact, (company,)))
    scope = (
        "Each pot that held an auction was allocated again without one company at a time, the largest first."
    )
    scope += f" {untried:,} were not tried." if untried else ""
    return topic("pivotal", "Companies without which a price would differ", looks, scope)


def _price_changes(pot: PotResult, other: CfdResult) -> Iterator[str]:
    was = {price_name(price): price.price_mills for price in pot.clearing_prices}
    now = {name: mills for (_, name), mills in clearing_prices_mills(other).items()}
    for name in was | now:
        if was.get(name) != now.get(name):
            price = f"a {name} price of {price_text(now[name])}" if name in now else f"no {name} price"
            yield f"{price} in place of {price_text(was[name]) if name in was else 'none'}"


def _equal_prices(owners: dict[str, str], result: CfdResult) -> Iterator[Look]:
    bids: defaultdict[tuple[str, int], list[str]] = defaultdict(list)
    for bid in result.bids:
        if not bid.default:
            bids[bid.pot, bid.price_mills].append(bid.id)
    for (pot, price_mills), ids in sorted(bids.items()):
        if len(companies := sorted({owners[key] for key in ids})) > 1:
            fact = f"{some(companies)} bid {price_text(price_mills)} in pot {pot}, for {some(ids)}."
            yield Look(fact, tuple(companies))


def _silent(owners: dict[str, str], result: CfdResult) -> Iterator[Look]:
    invited = {key for pot in result.pots for key in pot.need.invited}
    for bid in (bid for bid in result.bids if bid.number == 1):
        company = owners[bid.id]
        if bid.outcome == "withdrawn":
            yield Look(f"{company} withdrew {bid.id} after it had been valued.", (company,))
        elif bid.default and bid.id in invited:
            fact = (
                f"{company} made no bid for {bid.id}, so it was given one of {price_text(bid.price_mills)}."
            )
            yield Look(fact, (company,))
