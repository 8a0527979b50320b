"""The parameters that a what-if asks for."""

from dataclasses import replace

from app.reports.what_if.changes import Changes, SignedKilowatts, read_change
from clearing.capacity.parameters import CapacityParameters, ClearingRule
from clearing.documents import Document, write
from clearing.exact import decimal_text, megawatts, pounds
from clearing.refusal import Refusal, quoted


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
        return read_change(
            CapacityParameters, write(parameters) | {"demand_curve": points}, "The new demand curve"
        )

    said = []
    if changes.demand_curve is not None:
        parameters = with_curve(_points(changes.demand_curve))
        points = (f"{megawatts(p.capacity_kw)} at {pounds(p.price_pence)}" for p in parameters.demand_curve)
        said.append(f"The demand curve is {'; '.join(points)}.")
    if changes.shift_mw is not None:
        shift_kw = read_change(SignedKilowatts, changes.shift_mw.removeprefix("+"), "The shift in MW")
        parameters = with_curve(
            [write(p) | {"mw": decimal_text(p.capacity_kw + shift_kw, 3)} for p in parameters.demand_curve]
        )
        said.append(
            f"Demand is {megawatts(abs(shift_kw))} {'less' if shift_kw < 0 else 'more'} at every price."
        )
    if changes.clearing_rule is not None:
        rule: ClearingRule = read_change(ClearingRule, changes.clearing_rule, "The clearing rule")  # type: ignore[arg-type]
        parameters = replace(parameters, clearing_rule=rule)
        said.append(f"The clearing rule is {rule}.")
    return parameters, said
