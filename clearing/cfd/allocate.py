"""From applications and their bids to a result. The live round and the offline one both end here."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clearing.cfd.application import Application
from clearing.cfd.budget_notice import BudgetNotice
from clearing.cfd.constraints import Constraints
from clearing.cfd.corrections import LATEST_REVISION
from clearing.cfd.entry import Entry, as_applied, entries_of
from clearing.cfd.ledger import Ledger
from clearing.cfd.pot_book import PotBook, Verdict, Win
from clearing.cfd.prices import without_auction
from clearing.cfd.result import Award, BidOutcome, CfdResult, ClearingPrice, PotResult
from clearing.cfd.rule_09_need_for_auction import assess_pot
from clearing.cfd.rule_15_order_of_auctions import run_auctions
from clearing.cfd.rule_23_pending_applications import judge_late
from clearing.cfd.schedule_2_valuation import Valuer
from clearing.cfd.tiebreak.effort import USUAL_LIMIT, SearchLimit
from clearing.cfd.wording import say


class _Allocated(NamedTuple):
    book: PotBook
    result: PotResult
    late_awards: list[Award]
    outcomes: list[BidOutcome]


def allocate(
    notice: BudgetNotice,
    applications: Iterable[Application],
    lottery_seed: str = "",
    revision: int = LATEST_REVISION,
    search_limit: SearchLimit = USUAL_LIMIT,
) -> CfdResult:
    """It does not check that the applications and bids were allowed."""
    ordered = sorted(applications, key=lambda application: application.id)
    if len({application.id for application in ordered}) < len(ordered):
        raise ValueError("each application needs its own ID")
    if any(notice.pot_of(technology) is None for technology in {each.technology for each in ordered}):
        raise ValueError("each application's technology must be in a pot")
    valuer = Valuer(notice.framework, notice.inflator)
    # Pots share nothing (Guidance 1.11).
    pots = [
        _allocate_pot(
            notice,
            PotBook(Constraints(valuer, pot), lottery_seed, revision, search_limit),
            [application for application in ordered if application.technology in pot.technologies],
        )
        for pot in sorted(notice.pots, key=lambda pot: pot.id)
    ]
    awards = [pot.book.award(win) for pot in pots for win in pot.book.wins.values()]
    trace = tuple(step for pot in pots for step in pot.book.trace)
    # By ID and not by rank: awards become public, and a rank would tell of a sealed bid.
    return CfdResult(
        rule_set=notice.framework.rule_set,
        capacity_kw=sum(award.capacity_kw for award in awards),
        awards=tuple(sorted(awards, key=lambda award: award.id)),
        impact_pence={
            pot.result.id: valuer.shown_pence(pot.book.ledger.usage().yearly_units) for pot in pots
        },
        late_awards=tuple(
            sorted((each for pot in pots for each in pot.late_awards), key=lambda each: each.id)
        ),
        pots=tuple(pot.result for pot in pots),
        bids=tuple(sorted((each for pot in pots for each in pot.outcomes), key=lambda each: each.id)),
        lottery_decided=any(step.action == "lottery" for step in trace),
        trace=trace,
    )


def _allocate_pot(notice: BudgetNotice, book: PotBook, applications: Sequence[Application]) -> _Allocated:
    applied = [as_applied(book.valuer, book.pot, application) for application in applications]
    bids = {application.id: entries_of(book.valuer, book.pot, application) for application in applications}
    need = assess_pot(notice, book.constraints, applied)
    valued = [entry for entry in applied if entry.application.status in ("qualifying", "withdrawn")]
    usage = Ledger(book.valuer).plus(valued, without_auction).usage()
    book.log("valuation", None, "value", (), need.detail, need.rule, usage)

    qualifying = [entry for entry in applied if entry.application.status == "qualifying"]
    run_auctions(book, need, qualifying, [bid for entry in qualifying for bid in bids[entry.id]])
    late_wins = {
        entry.id: win
        for entry in applied
        if entry.application.status == "qualified_late"
        and (win := judge_late(book, need, entry, bids[entry.id]))
    }
    outcomes = [
        _outcome(book, entry, book.wins.get(entry.id) or late_wins.get(entry.id))
        for entries in bids.values()
        for entry in entries
    ]
    prices = tuple(
        ClearingPrice(key.kind, key.limit or None, key.delivery_year or None, price_mills)
        for key, price_mills in sorted(book.ledger.prices_mills.items())
    )
    budget_pence = book.valuer.shown_pence(book.constraints.budget_units)
    result = PotResult(book.pot.id, budget_pence, book.ledger.usage().capacity_kw, prices, need)
    return _Allocated(book, result, [book.award(win) for win in late_wins.values()], outcomes)


def _outcome(book: PotBook, entry: Entry, win: Win | None) -> BidOutcome:
    if entry.application.status == "withdrawn":
        verdict = Verdict("withdrawn", say("application_withdrawn"), "Rule 13.1")
    elif entry.application.status == "pending":
        verdict = Verdict("pending", say("application_pending"), "Rule 23.1")
    elif win and not win.paid:
        verdict = Verdict("not_needed", say("won_without_auction"), win.rule)
    elif win and entry.number > win.entry.number:
        rule = book.valuer.framework.cite("11.3", "1.44")
        verdict = Verdict("not_needed", say("lower_bid_won"), rule)
    else:
        verdict = book.verdicts[entry]
    return BidOutcome(
        entry.id,
        entry.number,
        book.pot.id,
        entry.price_mills,
        entry.capacity_kw,
        entry.delivery_year,
        not entry.application.bids,
        *verdict,
    )
