"""Rule 23: an application that qualifies after the round is judged against the prices that the round set.

It changes no other award, and the budget is no bar to it.
"""

from collections.abc import Sequence

from clearing.cfd.corrections import LATE_BID_MEETS_POT_PRICE
from clearing.cfd.entry import Entry
from clearing.cfd.pot_book import PotBook, Verdict, Win
from clearing.cfd.prices import GENERAL, PriceKey
from clearing.cfd.result import PotNeed
from clearing.cfd.wording import say


def judge_late(book: PotBook, need: PotNeed, applied: Entry, bids: Sequence[Entry]) -> Win | None:
    maximum = next((each for each in book.pot.maxima if each.id == applied.limit_id), None)
    if not need.general_auction and not (maximum and maximum.id in need.maximum_only_auctions):
        return Win(applied, (), "Rule 23.1(d)")
    prices_mills = book.ledger.prices_mills
    for entry in bids:
        paid, rule = GENERAL, "Rule 23.1(a)" if entry.number == 1 else "Rule 23.1(b)"
        if book.valuer.framework.rule_set == "2014":
            paid = PriceKey("general", "", entry.delivery_year)
        elif maximum and PriceKey("maximum", maximum.id) in prices_mills:
            paid, rule = PriceKey("maximum", maximum.id), "Rule 23.1(c)"
        to_meet_mills = prices_mills.get(_price_to_meet(book, paid))
        if to_meet_mills is None:
            reason = say("no_clearing_price")
        elif entry.price_mills > to_meet_mills:
            reason = say("above_clearing_price", price_mills=to_meet_mills)
        else:
            reason = say("meets_clearing_price", price_mills=to_meet_mills)
            book.verdicts[entry] = Verdict("successful", reason, rule)
            return Win(entry, (paid,), rule)
        book.verdicts[entry] = Verdict("unsuccessful", reason, "Rule 23.2")
    return None


def _price_to_meet(book: PotBook, paid: PriceKey) -> PriceKey:
    """Rule 23.1(a) and (b) test a bid against the pot's price, even if (c) then pays less than the bid.

    A pot that held only maximum-only auctions has no price of its own, so the maximum's stands for it.
    """
    if GENERAL in book.ledger.prices_mills and LATE_BID_MEETS_POT_PRICE.is_in(book.revision):
        return GENERAL
    return paid
