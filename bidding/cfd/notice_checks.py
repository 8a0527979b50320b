"""What a budget notice must keep, for the rules to give it one meaning. A revised one is checked alike."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations

from clearing.cfd.budget_notice import BudgetNotice, Limit, Pot
from clearing.cfd.framework import Framework
from clearing.refusal import Fault, Refusal, quoted

_MOST_LIMITS = 100


def notice_faults(notice: BudgetNotice) -> Iterator[Fault]:
    if not notice.inflator:
        yield Fault("budget_inflator", "invalid_value", "budget_inflator must be above zero.")
    for pot_id in repeated(pot.id for pot in notice.pots):
        yield Fault("pots", "duplicate_id", f"Two pots have the ID {quoted(pot_id)}. Give each its own.")
    for technology in repeated(each for pot in notice.pots for each in dict.fromkeys(pot.technologies)):
        advice = f"{quoted(technology)} is in more than one pot. Keep it in one."
        yield Fault("pots", "technology_in_two_pots", advice, notice.framework.cite("6.5", "1.7"))
    for index, pot in enumerate(notice.pots):
        where = f"pots[{index}]" if notice.has_pots else "overall_budget"
        subject = f"Pot {pot.id}" if notice.has_pots else "The overall budget"
        for each in (*_pot(notice.framework, pot), *_limits(notice.framework, pot)):
            yield Fault(where, each.code, f"{subject}: {each.detail}", each.rule)


def repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _pot(framework: Framework, pot: Pot) -> Iterator[Refusal]:
    if not pot.technologies or not pot.budget_pence:
        yield Refusal("empty_pot", "Give at least one technology, and a budget for at least one year.")
    for technology in repeated(pot.technologies):
        yield Refusal("invalid_value", f"{quoted(technology)} is listed twice.")
    for technology in pot.technologies:
        if technology not in framework.administrative_strike_prices_mills:
            advice = f"{quoted(technology)} is not a technology of the framework."
            yield Refusal("unknown_technology", advice, framework.cite("6.2, Schedule 2", "1.8"))
    for year in pot.budget_pence:
        if year not in framework.days:
            advice = f"{quoted(year)} is not a year of the round. Give any of {', '.join(framework.years)}."
            yield Refusal("unknown_year", advice, framework.cite("6.1", "1.31"))


def _limits(framework: Framework, pot: Pot) -> Iterator[Refusal]:
    limits, of_pot = pot.limits, set(pot.technologies)
    if len(limits) > _MOST_LIMITS:
        yield Refusal("limit_exceeded", f"Give at most {_MOST_LIMITS} minima and maxima.")
        return
    if framework.rule_set == "2014" and (pot.capacity_cap or pot.maxima or any(each.soft for each in limits)):
        advice = "The 2014 rules have no capacity cap, maximum or soft constraint. Take them out."
        yield Refusal("not_in_rule_set", advice, "Guidance 1.55 to 1.65")
    for limit_id in repeated(limit.id for limit in limits):
        yield Refusal("duplicate_id", f"Two minima or maxima have the ID {quoted(limit_id)}.")
    # The rules would give an application two clearing prices, and do not say which it is paid.
    for advice in _overlaps(limits):
        yield Refusal("technology_in_two_limits", advice, framework.cite("17.4(d)", "1.63"))
    for limit in limits:
        if limit.soft and limit.amount_pence is not None:
            advice = f"{quoted(limit.id)} is in pounds, so it cannot be soft."
            yield Refusal("soft_monetary_limit", advice, "Rule 14.1(a)")
        for technology in limit.technologies:
            if technology not in of_pot:
                advice = (
                    f"{quoted(limit.id)} names {quoted(technology)}, which is not one of its technologies."
                )
                yield Refusal("technology_not_in_pot", advice, framework.cite("6.5", "1.7"))


def _overlaps(limits: tuple[Limit, ...]) -> Iterator[str]:
    """Those that the notice alone shows. Any other depends on the labels that an application carries."""
    listed = (each for limit in limits for each in limit.technologies if limit.label is None)
    twice = repeated(listed) + [
        each for limit in limits if limit.label for each in repeated(limit.technologies)
    ]
    for technology in twice:
        yield f"{quoted(technology)} is listed twice under the minima and maxima. Keep it under one."
    for one, other in combinations(limits, 2):
        both, labels = f"{quoted(one.id)} and {quoted(other.id)}", {one.label, other.label}
        shared = set(one.technologies).intersection(other.technologies)
        if (
            one.label
            and one.label == other.label
            and (shared or not (one.technologies and other.technologies))
        ):
            yield f"{both} both name the label {quoted(one.label)}. Keep it under one."
        elif shared and None in labels and len(labels) > 1:
            yield f"{both} both take {quoted(min(shared))}. Give each its own label, or keep it under one."
