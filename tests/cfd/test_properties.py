from fractions import Fraction
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bidding.cfd.auction_file import clear_cfd_file, read_cfd_file
from clearing.cfd.prices import PriceKey
from clearing.cfd.tiebreak.effort import Effort
from clearing.cfd.tiebreak.items import Candidate
from clearing.cfd.tiebreak.revision_1.lifts import best_with_lifts
from clearing.exact import round_half_up
from clearing.lottery import lottery_number
from tests.cfd.formula import impact_gbp
from tests.cfd.rounds import random_round

SEEDS = st.integers(0, 2**32)
both_rule_sets = pytest.mark.parametrize("rule_set", ["ar5", "2014"])
quick = settings(max_examples=250, derandomize=True, deadline=None, database=None)


def spending(file, paid, technologies=None):
    """By year, of (technology, phases, strike price) triples."""
    chosen = [each for each in paid if technologies is None or each[0] in technologies]
    return {
        year: sum(impact_gbp(file.framework, *each, year) for each in chosen) for year in file.framework.years
    }


def within(file, paid, limits, *, soft_is_hard):
    pot, inflator = file.pots[0], Fraction(file.budget_inflator) / 100

    def capacity_holds(limit, technologies):
        used_kw = sum(phase.capacity_kw for each in paid if each[0] in technologies for phase in each[1])
        return used_kw <= limit.capacity_kw or (limit.soft and not soft_is_hard)

    return (
        all(gbp <= pot.budget_pence[year] * inflator for year, gbp in spending(file, paid).items())
        and (pot.capacity_cap is None or capacity_holds(pot.capacity_cap, pot.technologies))
        and all(
            capacity_holds(limit, limit.technologies)
            if limit.capacity_kw
            else max(spending(file, paid, limit.technologies).values()) <= limit.amount_pence * inflator
            for limit in limits
        )
    )


def check_invariants(seed, rule_set):
    random = Random(seed)
    document = random_round(random, rule_set)
    file = read_cfd_file(document)
    result = clear_cfd_file(file)

    paid = [(award.technology, award.phases, award.strike_price_mills) for award in result.awards]
    assert within(file, paid, file.pots[0].maxima, soft_is_hard=False)
    assert result.impact_pence["1"] == {
        year: round_half_up(100 * gbp) for year, gbp in spending(file, paid).items()
    }
    for award in result.awards:
        cap_mills = file.framework.administrative_strike_price_mills(award.technology, award.phases)
        assert (award.bid_price_mills or cap_mills) <= award.strike_price_mills <= cap_mills

    assert len({award.id for award in result.awards}) == len(result.awards)
    successful = [(bid.id, bid.price_mills) for bid in result.bids if bid.outcome == "successful"]
    assert successful == [
        (award.id, award.bid_price_mills) for award in result.awards if award.bid_price_mills
    ]
    assert len(result.bids) == sum(len(application.bids) or 1 for application in file.applications)
    assert all(
        bid.reason.endswith(".") and bid.rule.startswith(("Rule ", "Guidance ")) for bid in result.bids
    )

    random.shuffle(document["applications"])
    for application in document["applications"]:
        random.shuffle(application["bids"])
    assert clear_cfd_file(read_cfd_file(document)) == result


@both_rule_sets
@quick
@given(SEEDS)
def test_limits_hold_each_application_wins_once_prices_are_in_range_and_order_never_matters(rule_set, seed):
    check_invariants(seed, rule_set)


def check_tiebreak(seed, rule_set):
    """Every application has one bid. Those at £35 win first, and the rest are tied at £44."""
    random = Random(seed)
    document = random_round(random, rule_set, most_applications=7)
    document["pots"][0]["minima"] = []
    for application in document["applications"]:
        application["bids"] = [{"price": random.choice([35, 44, 44, 44])}]
    file = read_cfd_file(document)
    result, maxima = clear_cfd_file(file), file.pots[0].maxima
    ties = [step for step in result.trace if step.action == "tiebreak" and step.stage == "general"]
    by_id = {application.id: application for application in file.applications}
    if not ties or by_id[ties[-1].bids[0].id].bids[0].price_mills != 44_000:
        return False
    tied = sorted((bid.id for bid in ties[-1].bids), key=lambda each: lottery_number(file.lottery_seed, each))
    earlier = [award.id for award in result.awards if award.id not in tied]

    def group(application):
        if rule_set == "2014":
            return file.framework.delivery_year(application.technology, application.phases)
        return next((limit.id for limit in maxima if application.technology in limit.technologies), None)

    def paid_to(ids):
        winners = [by_id[each] for each in ids]
        return [
            (
                a.technology,
                a.phases,
                max(b.bids[0].price_mills for b in winners if group(a) in (None, group(b))),
            )
            for a in winners
        ]

    limits = [limit for limit in maxima if any(by_id[each].technology in limit.technologies for each in tied)]
    options = []
    for flags in product([True, False], repeat=len(tied)):
        ids = earlier + [each for each, flag in zip(tied, flags, strict=True) if flag]
        if within(file, paid_to(ids), limits, soft_is_hard=True):
            options.append((spending(file, paid_to(ids))["2029/30"], flags, ids))
    best = max(options)
    assert {award.id for award in result.awards} == set(best[2])
    assert any(step.action == "lottery" and step.bids[0].id in tied for step in result.trace) == (
        sum(option[0] == best[0] for option in options) > 1
    )
    return True


@both_rule_sets
def test_a_rounds_tiebreak_equals_brute_force(rule_set):
    assert sum(check_tiebreak(seed, rule_set) for seed in range(250)) > 40


def check_search(seed):
    random = Random(seed)
    limit_count, keys = random.randint(1, 4), [PriceKey("maximum", name) for name in "xy"]
    top = random.choice([4, 30, 3000])
    kinds = [
        (
            tuple(random.randrange(top) for _ in range(limit_count)),
            tuple(random.sample(keys, random.randrange(3))),
        )
        for _ in range(random.choice([1, 2, 4, 10]))
    ]
    drawn = []
    for _ in range(random.randint(1, 10)):
        (loads, lifted), size = random.choice(kinds), random.randint(1, random.choice([3, 500]))
        drawn.append(Candidate(tuple(load * size for load in loads), size, lifted))
    lifts = {key: tuple(random.choice([0, top * 50]) for _ in range(limit_count)) for key in keys[:1]}
    lifts[keys[1]] = (random.choice([0, top]),) * limit_count
    rooms = [random.randint(0, 2 * sum(each.loads[j] for each in drawn)) for j in range(limit_count)]

    options = []
    for flags in product([True, False], repeat=len(drawn)):
        chosen = [each for each, flag in zip(drawn, flags, strict=True) if flag]
        spent = [each.loads for each in chosen] + [lifts[key] for key in {k for c in chosen for k in c.lifts}]
        used = [sum(loads[j] for loads in spent) for j in range(limit_count)]
        if all(amount <= room for amount, room in zip(used, rooms, strict=True)):
            options.append((used[0], flags))
    wanted = [place for place, flag in enumerate(max(options)[1]) if flag]
    assert sorted(best_with_lifts(drawn, lifts, rooms, 0, Effort())) == wanted


@settings(quick, max_examples=600)
@given(SEEDS)
def test_the_search_equals_brute_force_down_to_the_lottery(seed):
    check_search(seed)
