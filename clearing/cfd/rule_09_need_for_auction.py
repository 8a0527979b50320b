"""Rule 9: whether a pot needs an auction, and which. No soft constraint applies here (Rule 9.2)."""

from collections.abc import Iterable, Sequence

from clearing.cfd.application import Application
from clearing.cfd.budget_notice import BudgetNotice, Limit
from clearing.cfd.constraints import Constraints
from clearing.cfd.entry import Entry, as_applied
from clearing.cfd.ledger import Ledger
from clearing.cfd.prices import without_auction
from clearing.cfd.result import PotNeed
from clearing.cfd.schedule_2_valuation import Valuer
from clearing.cfd.wording import say


def assess_need(notice: BudgetNotice, applications: Iterable[Application]) -> tuple[PotNeed, ...]:
    """Each pot's finding, from checked applications. It reads no bid."""
    valuer = Valuer(notice.framework, notice.inflator)
    ordered = sorted(applications, key=lambda each: each.id)
    return tuple(
        assess_pot(
            notice,
            Constraints(valuer, pot),
            [as_applied(valuer, pot, each) for each in ordered if each.technology in pot.technologies],
        )
        for pot in notice.pots
    )


def assess_pot(notice: BudgetNotice, constraints: Constraints, applied: Sequence[Entry]) -> PotNeed:
    pot, cite = constraints.pot, notice.framework.cite
    # Rule 13.2: a withdrawal after the notice of auction does not change which auctions are held.
    valued = [entry for entry in applied if entry.application.status in ("qualifying", "withdrawn")]
    whole = constraints.position(Ledger(constraints.valuer).plus(valued, without_auction), pot.maxima)
    rule = "9.3" if notice.has_pots else "9.4"
    within: list[Limit] = []
    contested: list[Limit] = []
    maxima: tuple[Limit, ...] = ()
    if whole.pot_exceeded:
        within, contested = _assess_minima(constraints, valued)
        rule, bidding = cite(f"{rule}(b)", "1.10"), {entry.limit_id for entry in applied}
        if notice.framework.rule_set == "ar5":  # Guidance 1.59 asks everyone to bid.
            bidding -= {minimum.id for minimum in within}
    else:
        maxima = whole.limits_exceeded
        rule = "Rule 9.6(c)" if maxima else cite(f"{rule}(a)", "1.9")
        bidding = {maximum.id for maximum in maxima}
    invited = tuple(
        entry.id
        for entry in applied
        if entry.application.status != "withdrawn"
        # Rule 23.1 judges a pending application by its bids, even under a minimum that needs no auction.
        and (entry.limit_id in bidding or (whole.pot_exceeded and entry.application.status != "qualifying"))
    )
    if whole.all_within:
        finding = say("applications_fit")
    else:
        finding = say("applications_exceed", exceeded=constraints.breaches(whole))
    return PotNeed(
        pot=pot.id,
        auction_needed=not whole.all_within,
        general_auction=whole.pot_exceeded,
        minimum_auctions=tuple(minimum.id for minimum in contested),
        minima_without_auction=tuple(minimum.id for minimum in within),
        maximum_only_auctions=tuple(maximum.id for maximum in maxima),
        invited=invited,
        capacity_kw=whole.usage.capacity_kw,
        impact_pence=constraints.valuer.shown_pence(whole.usage.yearly_units),
        detail=finding,
        rule=rule,
    )


def _assess_minima(constraints: Constraints, valued: Sequence[Entry]) -> tuple[list[Limit], list[Limit]]:
    """Rule 9.5: the minima that win outright under (a), and those that go to auction under (b) or (c)."""
    within, contested = [], []
    ledger = Ledger(constraints.valuer)
    for minimum in constraints.pot.minima:
        subject = [entry for entry in valued if entry.limit_id == minimum.id]
        # On top of the earlier minima, or two that each fit the pot could break it between them.
        position = constraints.position(ledger.plus(subject, without_auction), [minimum])
        if position.all_within:
            within.append(minimum)
            ledger = position.ledger
        else:
            contested.append(minimum)
    return within, contested
