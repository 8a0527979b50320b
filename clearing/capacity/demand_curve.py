"""The demand curve (Guidelines 1.2): straight between points, flat before the first, zero after the last."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from clearing.documents import record
from clearing.exact import Kilowatts, Pence, bad_value, megawatts, pounds, round_half_up


@record
class CurvePoint:
    capacity_kw: Kilowatts
    price_pence: Pence


def check_curve(curve: Sequence[CurvePoint], price_cap_pence: int) -> None:
    def refuse(cause: str) -> Exception:
        return bad_value("invalid_demand_curve", f"the demand curve {cause}")

    if not 2 <= len(curve) <= 100:
        raise refuse("needs from 2 to 100 points")
    for left, right in pairwise(curve):
        step = " to ".join(f"{pounds(p.price_pence)} at {megawatts(p.capacity_kw)}" for p in (left, right))
        if right.price_pence > left.price_pence or right.capacity_kw < left.capacity_kw:
            raise refuse(f"is rising or out of order from {step}: the price must fall as the capacity grows")
        if right.price_pence == left.price_pence:
            raise refuse(f"is flat from {step}, so it gives no single demand at that price")
    if curve[0].price_pence != price_cap_pence:
        raise refuse(
            f"starts at {pounds(curve[0].price_pence)}, not at the price cap, {pounds(price_cap_pence)}"
        )


def demand_kw(curve: Sequence[CurvePoint], price_pence: int) -> int:
    """The capacity sought at a price, to the nearest kW."""
    if price_pence >= curve[0].price_pence:
        return curve[0].capacity_kw
    for left, right in pairwise(curve):
        if price_pence >= right.price_pence:
            share = Fraction(left.price_pence - price_pence, left.price_pence - right.price_pence)
            return round_half_up(left.capacity_kw + share * (right.capacity_kw - left.capacity_kw))
    return curve[-1].capacity_kw


def integral_pence(curve: Sequence[CurvePoint], from_kw: int, to_kw: int) -> Fraction:
    """The exact integral of P(Q), which is negative if `to_kw` is the smaller."""
    return _area_pence(curve, to_kw) - _area_pence(curve, from_kw)


def _area_pence(curve: Sequence[CurvePoint], up_to_kw: int) -> Fraction:
    area_pence = Fraction(curve[0].price_pence * min(up_to_kw, curve[0].capacity_kw))
    for left, right in pairwise(curve):
        width_kw = min(up_to_kw, right.capacity_kw) - left.capacity_kw
        if width_kw > 0:
            slope = Fraction(right.price_pence - left.price_pence, right.capacity_kw - left.capacity_kw)
            area_pence += width_kw * (left.price_pence + slope * width_kw / 2)
    return area_pence
