"""The budgets that a what-if asks for."""

from dataclasses import replace

from app.reports.what_if.changes import Changes, read_change
from clearing.cfd.budget_notice import BudgetNotice, Pot
from clearing.exact import Pence, pounds
from clearing.refusal import Refusal, quoted


def _budget_place(notice: BudgetNotice, place: str) -> tuple[Pot, str | None]:
    """A pot's ID may hold a colon, so it is tried whole first."""
    pots = {pot.id: pot for pot in notice.pots}
    if len(pots) == 1:
        pots[""] = notice.pots[0]
    if place in pots:
        return pots[place], None
    pot_id, colon, year = place.rpartition(":")
    if pot_id not in pots or not (colon or year in notice.framework.years):
        known = ", ".join(quoted(pot.id) for pot in notice.pots[:20])
        detail = f"{quoted(pot_id or place)} is not a pot." if place else "This round has several pots."
        raise Refusal("unknown_pot", f"{detail} Give POT=POUNDS or POT:YEAR=POUNDS, with one of {known}.")
    if year not in notice.framework.years:
        years = ", ".join(notice.framework.years)
        raise Refusal("unknown_year", f"{quoted(year)} is not a year of the round. Give any of {years}.")
    return pots[pot_id], year


def changed_notice(notice: BudgetNotice, changes: Changes) -> tuple[BudgetNotice, list[str]]:
    if (changes.demand_curve, changes.shift_mw, changes.clearing_rule) != (None, None, None):
        detail = "A CfD round has no demand curve or clearing rule. Change its budget instead."
        raise Refusal("invalid_value", detail)
    said = []
    for each in changes.budget:
        place, _, amount = each.rpartition("=")
        pot, year = _budget_place(notice, place.strip())
        amount_pence = read_change(Pence, amount, "The budget in pounds")
        budget_pence = pot.budget_pence | dict.fromkeys([year] if year else pot.budget_pence, amount_pence)
        pots = (replace(pot, budget_pence=budget_pence) if other is pot else other for other in notice.pots)
        notice = replace(notice, pots=tuple(pots))
        whose = f"Pot {pot.id}'s budget" if notice.has_pots else "The overall budget"
        said.append(f"{whose} is {pounds(amount_pence)} in {year or 'each of its years'}.")
    return notice, said
