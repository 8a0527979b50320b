"""Energy in whole Wh, the monthly series, and the way from an exact amount to a stated one."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Annotated

from clearing.exact import Scale, decimal_text, round_half_up
from clearing.refusal import Refusal

MILLION = 10**6
# Far more than any statement has, so that an inexact input does not move a figure by a penny.
_PLACES_SHOWN = 10

_ENERGY = Scale(6, "a Wh", "194.860")
_SIGNED_ENERGY = Scale(6, "a Wh", "-12.500", signed=True)
_SERIES = Scale(9, "a billionth", "132.2")

WattHours = Annotated[int, _ENERGY.reader, _ENERGY.writer, _ENERGY.schema]
SignedWattHours = Annotated[int, _SIGNED_ENERGY.reader, _SIGNED_ENERGY.writer, _SIGNED_ENERGY.schema]
# A month's CPI, or its demand in GWh.
Billionths = Annotated[int, _SERIES.reader, _SERIES.writer, _SERIES.schema]

Exact = Fraction | int


def mwh(energy_wh: Exact) -> Fraction:
    return Fraction(energy_wh, MILLION)


def pence(amount_gbp: Exact) -> int:
    return round_half_up(Fraction(amount_gbp * 100))


def shown(value: Exact) -> str:
    text = decimal_text(round_half_up(Fraction(value * 10**_PLACES_SHOWN)), _PLACES_SHOWN)
    return text.rstrip("0").rstrip(".")


def monthly_values(
    series: Mapping[str, int], months: Sequence[str], name: str, need: str, rule: str
) -> dict[str, Fraction]:
    """A zero is what an empty cell often becomes, so it counts as missing."""
    if missing := [month for month in months if not series.get(month)]:
        detail = f"{name} is missing or zero for {', '.join(missing)}. {need} {months[0]} to {months[-1]}."
        raise Refusal(f"missing_{name.lower()}", detail, rule)
    return {month: Fraction(series[month], 10**9) for month in months}


def share_out(whole_pence: int, weights: Sequence[int]) -> list[int]:
    """Whole pence that add up to the whole. Odd pence go to the largest remainders, then to the first."""
    total = sum(weights)
    parts = [divmod(whole_pence * weight, total) for weight in weights]
    shares = [share for share, _ in parts]
    for index in sorted(range(len(parts)), key=lambda index: -parts[index][1])[: whole_pence - sum(shares)]:
        shares[index] += 1
    return shares
