"""Random histories of the register. Each command is tried, and one that is refused changes nothing."""

from collections import Counter
from contextlib import suppress
from copy import copy
from datetime import date, timedelta
from fractions import Fraction
from random import Random

import pytest

from clearing.refusal import Refusal
from settlement.obligations import held_kw
from settlement.periods import year_span
from settlement.register.holdings import committed_cmus
from settlement.register.volume import operational_kw
from tests.settlement.keeper import DSR, NEW, REFURB, Keeper, auction_of, cmu, t1

SEEDS = range(30)
YEARS = ("2027/28", "2028/29")
DE_RATED_KW = {
    "OLD": 150_000,
    "NEW": 100_000,
    "REFURB": 100_000,
    "DSR": 20_000,
    "SPARE": 120_000,
    "BIG": 600_000,
}
FIRST = auction_of(
    cmu("OLD", "Alder", "100", de_rated_mw="150", years=2),
    cmu("NEW", "Alder", "60", "New Build Generating CMU", de_rated_mw="100"),
    cmu("REFURB", "Cedar", "100", "Refurbishing Generating CMU", years=3, pre_refurbishment_mw="80"),
    cmu("DSR", "Cedar", "10", "Unproven DSR CMU", de_rated_mw="20"),
    unsuccessful=[cmu("SPARE", "Elm", "120")],
)


def some_day(random, keeper):
    return keeper.now.date() + timedelta(random.randint(2, 150))


def transfer(random, keeper):
    sources = [(each.id, each.cmu_id, None) for each in keeper.register.agreements]
    sources += [(each.agreement_id, each.to_cmu_id, each.first_day) for each in keeper.register.transfers]
    agreement_id, from_cmu_id, first_day = random.choice(sources)
    first_day = first_day or some_day(random, keeper)
    days = first_day, first_day + timedelta(random.choice([0, 10, 60]))
    mw, to_cmu_id = random.choice(["5", "10", "40", "60", "100"]), random.choice([*DE_RATED_KW])
    keeper.move(agreement_id, mw, to_cmu_id, *map(str, days), from_cmu_id=from_cmu_id)


def something_else(random, keeper):
    register, why = keeper.register, {"reason": "It happened"}
    any_agreement = {"agreement_id": random.choice([each.id for each in register.agreements])}
    de_rated_mw = DE_RATED_KW[register.agreements[any_agreement["agreement_id"]].cmu_id] / 1000
    works = {"agreement_id": random.choice([NEW, REFURB])}
    built = {"operational_mw": random.choice(["35", "55", "100"]), "on": str(keeper.now.date())}
    name, document = random.choice(
        [
            ("record-completion", works | built),
            ("extend-long-stop", works | why | {"days": random.choice([61, 200])}),
            ("record-dsr-test", {"agreement_id": DSR, "responses_mwh": [random.choice(["1.5", "10"])]}),
            ("give-termination-notice", any_agreement | why | {"ground": "insolvency"}),
            ("withdraw-termination-notice", any_agreement | why),
            ("apply-sanction", works | why | {"milestone": "long_stop"}),
            ("correct", any_agreement | why | {"mw": str(int(de_rated_mw * random.choice([0.2, 0.6, 1])))}),
            ("cancel-transfer", why | {"transfer_id": f"T{random.randint(1, 6)}"}),
            ("enter-held-awards", {}),
        ]
    )
    keeper.do(name, **document)


def play(seed):
    random, keeper = Random(seed), Keeper(FIRST).commit(NEW, REFURB)
    for year, day in zip(YEARS, ("2027-03-10", "2028-03-10"), strict=True):
        winners = ["BIG", *(("NEW", "SPARE") if year == YEARS[1] else ())]
        companies = {"BIG": "Elm", "NEW": "Alder", "SPARE": "Elm"}
        awards = [
            cmu(key, companies[key], "90", de_rated_mw=str(DE_RATED_KW[key] // 1000)) for key in winners
        ]
        keeper.at(day).do("create-agreements", **t1(year, *awards, price=random.choice(["1", "24", "60"])))
        keeper.now += timedelta(120)
        for _ in range(24):
            keeper.now += timedelta(random.randint(0, 10))
            with suppress(Refusal):
                random.choice([transfer, transfer, something_else])(random, keeper)
    return keeper.at("2029-10-02")


@pytest.fixture(scope="module")
def histories():
    return [play(seed) for seed in SEEDS]


def turning_points(keeper):
    """Each day on which anything changes hands, with every CMU's holdings."""
    for year in YEARS:
        cmus = committed_cmus(keeper.register, year, keeper.now)
        spans = [each.span for held in cmus.values() for each in held.holdings]
        days = {day for span in spans for day in (span.first, span.last + timedelta(1))}
        for day in filter(year_span(year).holds, days):
            yield day, {key: [h for h in each.holdings if h.span.holds(day)] for key, each in cmus.items()}


def test_the_histories_reach_what_they_are_meant_to_try(histories):
    agreements = [each for keeper in histories for each in keeper.register.agreements]
    transfers = [each for keeper in histories for each in keeper.register.transfers]
    assert len(transfers) > 3 * len(SEEDS)
    assert {each.to_cmu_id for each in transfers} == {*DE_RATED_KW}
    assert any(each.cancelled for each in transfers)
    assert any(each.termination for each in agreements)
    assert any(each.extension_days and each.id == NEW for each in agreements)


def test_no_cmu_holds_more_than_it_may(histories):
    for seed, keeper in enumerate(histories):
        agreements = keeper.register.agreements
        for day, cmus in turning_points(keeper):
            held = {key: held_kw(holdings, day) for key, holdings in cmus.items()}
            assert all(0 <= kw <= DE_RATED_KW[key] for key, kw in held.items()), (seed, day)
            taken = {key for key, own in cmus.items() if any(h.transfer and h.capacity_kw > 0 for h in own)}
            if "DSR" in taken:
                assert held["DSR"] <= (agreements[DSR].proven_kw or 0), (seed, day)
            if "NEW" in taken and day <= date(2028, 9, 30):
                assert operational_kw(agreements[NEW], day), (seed, day)


def test_no_day_is_paid_twice(histories):
    for seed, keeper in enumerate(histories):
        agreements = keeper.register.agreements
        for day, cmus in turning_points(keeper):
            paid_kw = Counter()
            for holding in (each for holdings in cmus.values() for each in holdings):
                paid_kw[holding.agreement] += holding.capacity_kw
            assert all(kw <= agreements[key].capacity_kw for key, kw in paid_kw.items()), (seed, day)
            winners = [agreements[key].cmu_id for key, kw in paid_kw.items() if kw]
            assert len(winners) == len(set(winners)), (seed, day)


def total_penalty(keeper, day, periods, delivered_mwh):
    keeper.at("2029-10-02").stress(day, periods, **dict.fromkeys(DE_RATED_KW, delivered_mwh))
    return sum(map(Fraction, keeper.penalties(day[:7]).values()))


def test_moving_a_whole_obligation_to_a_cmu_that_delivers_the_same_never_lowers_the_total_penalty(histories):
    compared = 0
    for seed, history in enumerate(histories):
        random, day = Random(seed), date(2029, 1, 17)
        event = str(day), range(9, 9 + random.choice([1, 8, 40])), random.choice([0, 5, 20])
        cmus = committed_cmus(history.register, YEARS[1], history.now)
        # A transferee with output to spare would make up a real shortfall.
        if "BIG" not in cmus or held_kw(cmus["BIG"].holdings, day) < 2000 * event[2]:
            continue
        as_it_was = total_penalty(copy(history), *event)
        for agreement in history.register.agreements:
            holdings = cmus[agreement.cmu_id].holdings if agreement.cmu_id in cmus else ()
            whole_kw = held_kw([each for each in holdings if each.agreement == agreement.id], day)
            moved = copy(history).at("2029-01-02")
            try:
                moved.move(agreement.id, str(whole_kw / 1000), "BIG", str(day))
            except Refusal:
                continue
            assert total_penalty(moved, *event) >= as_it_was, (seed, agreement.id)
            compared += 1
    assert compared > len(SEEDS)
