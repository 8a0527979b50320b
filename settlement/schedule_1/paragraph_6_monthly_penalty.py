"""Paragraph 6: a CMU's penalty charge for a month, under its monthly and annual caps."""

from fractions import Fraction

from settlement.quantities import Exact, mwh
from settlement.schedule_1.paragraph_5_period_penalty import Rated, period_penalty, shortfall_wh
from settlement.working import SUM, Inputs, Working, only_or_total, paragraph

MONTHLY_CAP, ANNUAL_CAP = "Monthly penalty cap (MPC)", "Annual penalty cap (APC)"


def monthly_cap(mcp: Working, cap_bp: int) -> Working:
    percent = Fraction(cap_bp, 100)
    value, formula = mcp.value * percent / 100, "MCP × percent / 100"
    inputs: Inputs = {"MCP": mcp, "percent": percent}
    return Working(MONTHLY_CAP, mcp.subject, value, "£", formula, inputs, paragraph("6(4)"))


def annual_cap(acp: Working, cap_bp: int, share_of_year: Exact) -> Working:
    percent = Fraction(cap_bp, 100)
    value, formula = acp.value * percent / 100 * share_of_year, "ACP × percent / 100"
    inputs: Inputs = {"ACP": acp, "percent": percent}
    if share_of_year != 1:
        formula, inputs = f"{formula} × share_of_year", {**inputs, "share_of_year": share_of_year}
    return Working(ANNUAL_CAP, acp.subject, value, "£", formula, inputs, paragraph("6(6)"))


def _sp(cmu_id: str, rated: Rated) -> Working:
    def inputs() -> Inputs:
        return {each.period: period_penalty(rate, each) for rate, group in rated for each in group}

    value = sum(rate.value * mwh(sum(map(shortfall_wh, group))) for rate, group in rated)
    return Working("Sum of period penalties (SP)", cmu_id, value, "£", SUM, inputs, paragraph("6(6)"))


def _max_sp(cmu_id: str, rated: Rated) -> Working:
    """Over all of the month's relevant periods, also those in which the CMU delivered."""
    name, parts = "Penalties had nothing been delivered (MaxSP)", []
    for rate, group in rated:
        subject = cmu_id if len(rated) == 1 else f"{group[0].subject} to {group[-1].period}"
        owed = mwh(sum(max(each.alfco_wh, 0) for each in group))
        inputs: Inputs = {"PR": rate, "ΣALFCO": owed}
        parts.append(Working(name, subject, rate.value * owed, "£", "PR × ΣALFCO", inputs, paragraph("6(6)")))
    return only_or_total(name, cmu_id, parts, paragraph("6(6)"))


def monthly_penalty(cmu_id: str, rated: Rated, mpc: Working, apc: Working, charged_gbp: Exact) -> Working:
    name, sp = "Penalty charge (SPPSA)", _sp(cmu_id, rated)
    if not sp.value:  # It is not a relevant CMU.
        return Working(name, cmu_id, 0, "£", "SP", {"SP": sp}, paragraph("6(1)"))
    max_sp = _max_sp(cmu_id, rated)
    first = Fraction(sp.value, max_sp.value) * min(max_sp.value, mpc.value)  # (3)
    # (5). A cap that has since been lowered gives nothing back.
    second = max(apc.value - charged_gbp, 0)
    formula = "min(SP / MaxSP × min(MaxSP, MPC), max(APC − ΣSPPSA, 0))"
    inputs: Inputs = {"SP": sp, "MaxSP": max_sp, "MPC": mpc, "APC": apc, "ΣSPPSA": charged_gbp}
    return Working(name, cmu_id, min(first, second), "£", formula, inputs, paragraph("6(2)"))
