"""What may be changed, in the one spelling that the command and the route share."""

from collections.abc import Collection, Sequence
from difflib import get_close_matches
from typing import Annotated, NamedTuple, TypeVar

from clearing.documents import read
from clearing.exact import Scale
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


def read_change(shape: type[T], value: object, what: str) -> T:
    try:
        return read(shape, value)
    except Refusal as refusal:
        raise Refusal(refusal.code, f"{what}: {refusal.detail}") from None


def left_out(changes: Changes, companies: Collection[str]) -> list[str]:
    for name in changes.without:
        if name not in companies:
            folded = {company.casefold(): company for company in companies}
            close = [each for each in folded if name.strip() and name.casefold() in each][:3]
            close = close or get_close_matches(name.casefold()[:200], folded)
            advice = f" Did you mean {' or '.join(repr(folded[each]) for each in close)}?" if close else ""
            raise Refusal("unknown_company", f"{quoted(name)} takes no part in this auction.{advice}")
    return [f"{name} is left out." for name in dict.fromkeys(changes.without)]
