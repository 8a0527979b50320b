"""Rules 11 and 12, and Guidance 1.26 to 1.28: what one application's bids must keep, taken together."""

from collections import Counter
from collections.abc import Iterator, Sequence

from bidding.cfd.rule_04_terms import terms_refusals
from clearing.cfd.application import Application, Bid, Phase, total_kw
from clearing.cfd.framework import Framework
from clearing.cfd.quantities import MILLS_PER_PENNY, capacity_text, price_text
from clearing.refusal import Fault, Refusal


def standing_bids(application: Application, bids: Sequence[Bid]) -> tuple[Bid, ...]:
    """Lowest first, each with its phases."""
    ranked = sorted(bids, key=lambda bid: bid.price_mills)
    return tuple(Bid(bid.price_mills, application.phases_of(bid)) for bid in ranked)


def bid_faults(
    framework: Framework, application: Application, bids: Sequence[Bid], prefix: str = ""
) -> list[Fault]:
    most_bids, _ = framework.bid_limits(application.technology)
    if len(bids) > most_bids:
        is_its_own = application.technology in framework.most_bids_by_technology
        limit = f"{most_bids} for {application.technology}" if is_its_own else most_bids
        advice = f"{application.id}: There are {len(bids):,} bids. Give at most {limit}."
        return [Fault(f"{prefix}bids", "too_many_bids", advice, framework.cite("11.5", "1.26"))]
    found = [(i, refusal) for i, bid in enumerate(bids) for refusal in _alone(framework, application, bid)]
    unsound = {index for index, _ in found}
    found += _together(
        framework, application, {i: bid for i, bid in enumerate(bids) if i not in unsound}, not unsound
    )
    return [
        Fault(
            f"{prefix}bids[{index}]",
            refusal.code,
            f"{application.id}, bid at {price_text(bids[index].price_mills)}: {refusal.detail}",
            refusal.rule,
        )
        for index, refusal in found
    ]


def _alone(framework: Framework, application: Application, bid: Bid) -> Iterator[Refusal]:
    technology, phases = application.technology, application.phases_of(bid)
    if phases != application.phases:
        if phases:
            yield from _against_application(framework, application.phases, phases)
        delayed_to = application.current_phases[0].target_date
        if refusals := terms_refusals(framework, technology, phases, delayed_to):  # Rule 11.6(e)
            yield from refusals
            return
    cap_mills = framework.administrative_strike_price_mills(technology, phases)
    if bid.price_mills > cap_mills:
        advice = f"The price is above the administrative strike price. Give {price_text(cap_mills)} or less."
        yield Refusal("price_above_administrative_strike_price", advice, framework.cite("11.1(c)(i)", "1.14"))


def _against_application(
    framework: Framework, applied: tuple[Phase, ...], bid: tuple[Phase, ...]
) -> Iterator[Refusal]:
    if len(applied) == 1 and len(bid) > 1:
        advice = "The application is not phased, so the bid must have one phase."
        yield Refusal("phasing_not_allowed", advice, framework.cite("12.1", "1.27"))
    # Rule 12.2(b) leaves a phased project's later phases free to grow, or to come sooner.
    phased = len(applied) > 1 and framework.rule_set == "ar5"
    earliest = framework.valued_from(applied[0])
    if min(map(framework.valued_from, bid)) < earliest:
        advice = f"The date is earlier than the application's. Give {earliest} or later."
        rule = framework.cite("12.2(a)(i)" if phased else "11.6(c)", "1.27")
        yield Refusal("date_before_application", advice, rule)
    most_kw = applied[0].capacity_kw if phased else total_kw(applied)
    if (bid[0].capacity_kw if phased else total_kw(bid)) > most_kw:
        subject = "The first phase" if phased else "The capacity"
        advice = f"{subject} is larger than the application's. Give {capacity_text(most_kw)} or less."
        rule = framework.cite("12.2(a)(ii)" if phased else "11.6(d)", "1.27")
        yield Refusal("capacity_above_application", advice, rule)


def _together(
    framework: Framework, application: Application, bids: dict[int, Bid], all_sound: bool
) -> Iterator[tuple[int, Refusal]]:
    _, most_in_a_year = framework.bid_limits(application.technology)
    in_year: Counter[str] = Counter()
    previous_mills = None
    # Varied dates are the application's own, as the original ones are.
    on_own_terms = dict.fromkeys(map(_terms, (application.phases, application.current_phases)), 0)
    for index, bid in sorted(bids.items(), key=lambda item: item[1].price_mills):
        phases = application.phases_of(bid)
        year = framework.delivery_year(application.technology, phases)
        in_year[year] += 1
        if bid.price_mills == previous_mills:
            advice = "Another bid has the same price. Give each its own."
            yield index, Refusal("repeated_price", advice, framework.cite("11.6(a)", "1.27"))
        previous_mills = bid.price_mills
        # Which bid is a year's lowest is known only once every bid is sound.
        if all_sound and in_year[year] == 1 and bid.price_mills % MILLS_PER_PENNY:
            advice = f"The lowest bid for {year} must be in whole pence. Give two decimal places."
            yield index, Refusal("lowest_bid_not_whole_pence", advice, framework.cite("11.4", "1.28"))
        if in_year[year] == most_in_a_year + 1:
            advice = f"Give at most {most_in_a_year} bids for {year}."
            yield index, Refusal("too_many_bids_in_year", advice, framework.cite("11.5", "1.26"))
        if framework.rule_set == "ar5" and (terms := _terms(phases)) in on_own_terms:
            on_own_terms[terms] += 1
            if on_own_terms[terms] > 1:
                advice = "Only one bid may have the application's own capacity and dates. Vary one of them."
                yield index, Refusal("repeated_original_terms", advice, "Rule 11.2")


def _terms(phases: tuple[Phase, ...]) -> tuple[object, ...]:
    return tuple((phase.capacity_kw, phase.window_start, phase.target_date) for phase in phases)
