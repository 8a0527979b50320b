"""How a ledger stands against a pot's budget, capacity cap, minima and maxima. Equal is within."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from clearing.cfd.budget_notice import Limit, Pot
from clearing.cfd.ledger import Ledger, Usage
from clearing.cfd.schedule_2_valuation import Valuer
from clearing.cfd.wording import say
from clearing.sentences import Sentence


@dataclass(frozen=True, slots=True)
class BudgetPosition:
    ledger: Ledger
    usage: Usage
    years_exceeded: tuple[str, ...]
    cap_equalled: bool
    hard_cap_exceeded: bool
    soft_cap_exceeded: bool
    limits_equalled: tuple[Limit, ...]
    limits_exceeded: tuple[Limit, ...]

    @property
    def money_exceeded(self) -> bool:
        return bool(self.years_exceeded)

    @property
    def cap_exceeded(self) -> bool:
        return self.hard_cap_exceeded or self.soft_cap_exceeded

    @property
    def cap_reached(self) -> bool:
        return self.cap_equalled or self.cap_exceeded

    @property
    def pot_exceeded(self) -> bool:
        """Taking a soft cap as hard, as Rules 9.2 and 19.1 do."""
        return self.money_exceeded or self.cap_exceeded

    @property
    def pot_broken(self) -> bool:
        """Beyond what a soft cap allows (Rule 14.1(f))."""
        return self.money_exceeded or self.hard_cap_exceeded

    @property
    def hard_limit_exceeded(self) -> bool:
        return any(not limit.soft for limit in self.limits_exceeded)

    @property
    def all_within(self) -> bool:
        return not self.pot_exceeded and not self.limits_exceeded

    @property
    def limits_reached(self) -> tuple[Limit, ...]:
        return self.limits_equalled + self.limits_exceeded


class Constraints:
    def __init__(self, valuer: Valuer, pot: Pot) -> None:
        self.valuer, self.pot = valuer, pot
        # A year that the notice leaves out has no money.
        self.budget_units = tuple(valuer.limit_units(pot.budget_pence.get(year, 0)) for year in valuer.years)

    def position(self, ledger: Ledger, limits: Iterable[Limit] = ()) -> BudgetPosition:
        usage, cap = ledger.usage(), self.pot.capacity_cap
        yearly = zip(self.valuer.years, usage.yearly_units, self.budget_units, strict=True)
        excesses = [(limit, max(self._used(ledger, limit)) - self._allowed(limit)) for limit in limits]
        return BudgetPosition(
            ledger,
            usage,
            years_exceeded=tuple(year for year, used, allowed in yearly if used > allowed),
            cap_equalled=cap is not None and usage.capacity_kw == cap.capacity_kw,
            hard_cap_exceeded=cap is not None and usage.capacity_kw > cap.capacity_kw and not cap.soft,
            soft_cap_exceeded=cap is not None and usage.capacity_kw > cap.capacity_kw and cap.soft,
            limits_equalled=tuple(limit for limit, excess in excesses if excess == 0),
            limits_exceeded=tuple(limit for limit, excess in excesses if excess > 0),
        )

    def headroom(self, ledger: Ledger, limits: Sequence[Limit]) -> list[int]:
        """What is left of everything, as one list: each year's budget, the cap, then each limit."""
        usage = ledger.usage()
        left = [allowed - used for allowed, used in zip(self.budget_units, usage.yearly_units, strict=True)]
        if cap := self.pot.capacity_cap:
            left.append(cap.capacity_kw - usage.capacity_kw)
        for limit in limits:
            left += [self._allowed(limit) - used for used in self._used(ledger, limit)]
        return left

    def breaches(self, position: BudgetPosition) -> Sentence:
        """What is exceeded, as a phrase."""
        names = [say("budget", years=position.years_exceeded)] if position.money_exceeded else []
        if position.cap_exceeded:
            names.append(say("capacity_cap"))
        names += map(self.name_of, position.limits_exceeded)
        return names[0] if len(names) == 1 else say("all_of", limits=names)

    def name_of(self, limit: Limit) -> Sentence:
        return say("minimum" if limit in self.pot.minima else "maximum", id=limit.id)

    def _used(self, ledger: Ledger, limit: Limit) -> tuple[int, ...]:
        usage = ledger.usage(limit.id)
        return usage.yearly_units if limit.capacity_kw is None else (usage.capacity_kw,)

    def _allowed(self, limit: Limit) -> int:
        return limit.capacity_kw or self.valuer.limit_units(limit.amount_pence or 0)
