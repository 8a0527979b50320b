"""What may be changed, in the one spelling that the command and the route share."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Annotated, NamedTuple, TypeVar

from clearing.capacity.parameters import CapacityParameters, ClearingRule
from clearing.cfd.budget_notice import BudgetNotice, Pot
from clearing.documents import Document, read, write
from clearing.exact import Pence, Scale, decimal_text, megawatts, pounds
from clearing.refusal import Refusal, quoted

T = TypeVar("T")

_SIGNED_KW = Scale(3, "a kW", "-500", signed=True)
SignedKilowatts = Annotated[int, _SIGNED_KW.reader, _SIGNED_KW.writer, _SIGNED_KW.schema]


class Changes(NamedTuple):
    demand_curve: str | None = None
    shift_mw: str | None = None
    clearing_rule: str | None = None
    budget: Sequence[str] = ()
    without: Sequence[str] = ()

    def check_given(self) -> None:
        if self == Changes(budget=self.budget, without=self.without) and not (self.budget or self.without):
            detail = "Give a change: a demand curve, a shift of it, a clearing rule, a budget, or a company"
            raise Refusal("missing_value", f"{detail} to leave out.")


def _read(shape: type[T], value: object, what: str) -> T:
    try:
        return read(shape, value)
    except Refusal as refusal:
        raise Refusal(refusal.code, f"{what}: {refusal.detail}") from None


def _points(text: str) -> list[Document]:
    pairs = [pair.split(":") for pair in text.split(",")]
    if any(len(pair) != 2 for pair in pairs):
        example = "43000:75,44500:49,46000:0, with no commas inside a number"
        raise Refusal(
            "invalid_value", f"{quoted(text)} is not a demand curve. Give MW:PRICE points: {example}."
        )
    return [{"mw": mw, "price": price} for mw, price in pairs]


def changed_parameters(
    parameters: CapacityParameters, changes: Changes
) -> tuple[CapacityParameters, list[str]]:
    """The new parameters, and each change in words."""
    if changes.budget:
        raise Refusal("invalid_value", "A capacity auction has no budget. Change its demand curve instead.")

    def with_curve(points: list[Document]) -> CapacityParameters:
        return _read(CapacityParameters, write(parameters) | {"demand_curve": points}, "The new demand curve")

    said = []
    if changes.demand_curve is not None:
        parameters = with_curve(_points(changes.demand_curve))
        points = (f"{megawatts(p.capacity_kw)} at {pounds(p.price_pence)}" for p in parameters.demand_curve)
        said.append(f"The demand curve is {'; '.join(points)}.")
    if changes.shift_mw is not None:
        shift_kw = _read(SignedKilowatts, changes.shift_mw.removeprefix("+"), "The shift in MW")
        parameters = with_curve(
            [write(p) | {"mw": decimal_text(p.capacity_kw + shift_kw, 3)} for p in parameters.demand_curve]
        )
        said.append(
            f"Demand is {megawatts(abs(shift_kw))} {'less' if shift_kw < 0 else 'more'} at every price."
        )
    if changes.clearing_rule is not None:
        rule: ClearingRule = _read(ClearingRule, changes.clearing_rule, "The clearing rule")  # type: ignore[arg-type]
        parameters = replace(parameters, clearing_rule=rule)
        said.append(f"The clearing rule is {rule}.")
    return parameters, said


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
        amount_pence = _read(Pence, amount, "The budget in pounds")
        budget_pence = pot.budget_pence | dict.fromkeys([year] if year else pot.budget_pence, amount_pence)
        pots = (replace(pot, budget_pence=budget_pence) if other is pot else other for other in notice.pots)
        notice = replace(notice, pots=tuple(pots))
        whose = f"Pot {pot.id}'s budget" if notice.has_pots else "The overall budget"
        said.append(f"{whose} is {pounds(amount_pence)} in {year or 'each of its years'}.")
    return notice, said


def left_out(changes: Changes, companies: Collection[str]) -> list[str]:
    for name in changes.without:
        if name not in companies:
            folded = {company.casefold(): company for company in companies}
            close = [each for each in folded if name.strip() and name.casefold() in each][:3]
            close = close or get_close_matches(name.casefold()[:200], folded)
            advice = f" Did you mean {' or '.join(repr(folded[each]) for each in close)}?" if close else ""
            raise Refusal("unknown_company", f"{quoted(name)} takes no part in this auction.{advice}")
    return [f"{name} is left out." for name in dict.fromkeys(changes.without)]
