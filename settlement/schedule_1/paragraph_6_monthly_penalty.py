"""Paragraph 6: a CMU's penalty charge for a month, under its monthly and annual caps."""

from fractions import Fraction

from settlement.phrases import Label, Phrase, phrase
from settlement.quantities import Exact, mwh
from settlement.schedule_1.paragraph_1_interpretation import Delivery
from settlement.schedule_1.paragraph_5_period_penalty import Rated, period_penalty, shortfall_wh
from settlement.working import SUM, Inputs, Working, only_or_total, paragraph

MONTHLY_CAP = Phrase("monthly_cap")
ANNUAL_CAP = Phrase("annual_cap")


def monthly_cap(mcp: Working, cap_bp: int) -> Working:
    percent = Fraction(cap_bp, 100)
    value = mcp.value * percent / 100
    formula = Phrase("monthly_cap")
    inputs: Inputs = {"MCP": mcp, Phrase("percent"): percent}
    return Working(MONTHLY_CAP, mcp.subject, value, "£", formula, inputs, paragraph("6(4)"))


def annual_cap(acp: Working, cap_bp: int, share_of_year: Exact) -> Working:
    percent = Fraction(cap_bp, 100)
    value = acp.value * percent / 100 * share_of_year
    formula = Phrase("annual_cap")
    inputs: Inputs = {"ACP": acp, Phrase("percent"): percent}
    if share_of_year != 1:
        formula = Phrase("part_year_cap")
        inputs = {**inputs, Phrase("share_of_year"): share_of_year}
    return Working(ANNUAL_CAP, acp.subject, value, "£", formula, inputs, paragraph("6(6)"))


def share_of_cap(cap: Working, subject: Label, held_kw: int, whole_kw: int) -> Working:
    """Rule 9.4.1: a transfer moves a liability, so the cap is shared by MW and never by days."""
    inputs: Inputs = {
        Phrase("cap"): cap,
        Phrase("held"): Fraction(held_kw, 1000),
        "CO": Fraction(whole_kw, 1000),
    }
    value = cap.value * Fraction(held_kw, whole_kw)
    return Working(cap.name, subject, value, "£", Phrase("share_of_cap"), inputs, "Rule 9.4.1")


def _sp(cmu_id: str, rated: Rated) -> Working:
    def inputs() -> Inputs:
        return {each.period_label: period_penalty(rate, each) for rate, group in rated for each in group}

    value = sum(rate.value * mwh(sum(map(shortfall_wh, group))) for rate, group in rated)
    return Working(Phrase("period_penalties"), cmu_id, value, "£", SUM, inputs, paragraph("6(6)"))


def _in_periods(cmu_id: str, first: Delivery, last: Delivery) -> Phrase:
    return phrase(
        "cmu_in_periods",
        cmu_id=cmu_id,
        first_day=first.day,
        first_period=first.period,
        last_day=last.day,
        last_period=last.period,
    )


def _max_sp(cmu_id: str, rated: Rated) -> Working:
    """Over all of the month's relevant periods, also those in which the CMU delivered."""
    name = Phrase("greatest_penalties")
    parts = []
    for rate, group in rated:
        subject = cmu_id if len(rated) == 1 else _in_periods(cmu_id, group[0], group[-1])
        owed = mwh(sum(max(each.alfco_wh, 0) for each in group))
        inputs: Inputs = {"PR": rate, "ΣALFCO": owed}
        parts.append(
            Working(
                name, subject, rate.value * owed, "£", Phrase("greatest_penalties"), inputs, paragraph("6(6)")
            )
        )
    return only_or_total(name, cmu_id, parts, paragraph("6(6)"))


def monthly_penalty(
    cmu_id: str, rated: Rated, short: Rated, mpc: Working, apc: Working, charged_gbp: Exact
) -> Working:
    """`short` has the same deliveries as `rated`, under the rates of what fell short."""
    name = Phrase("penalty_charge")
    sp = _sp(cmu_id, short)
    if not sp.value:  # It is not a relevant CMU.
        return Working(name, cmu_id, 0, "£", Phrase("no_penalty"), {"SP": sp}, paragraph("6(1)"))
    max_sp = _max_sp(cmu_id, rated)
    first = Fraction(sp.value, max_sp.value) * min(max_sp.value, mpc.value)  # (3)
    # (5). A cap that has since been lowered gives nothing back.
    second = max(apc.value - charged_gbp, 0)
    formula = Phrase("penalty_charge")
    inputs: Inputs = {"SP": sp, "MaxSP": max_sp, "MPC": mpc, "APC": apc, "ΣSPPSA": charged_gbp}
    return Working(name, cmu_id, min(first, second), "£", formula, inputs, paragraph("6(2)"))
