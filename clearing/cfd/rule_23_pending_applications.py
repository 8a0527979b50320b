"""Rule 23: an application that qualifies after the round is judged against the prices that the round set.

It changes no other award, and the budget is no bar to it.
"""

from collections.abc import Sequence

from clearing.cfd.auction import by_technology
from clearing.cfd.entry import Entry
from clearing.cfd.pot_book import PotBook, Verdict, Win
from clearing.cfd.prices import GENERAL, PriceKey
from clearing.cfd.result import PotNeed
from clearing.cfd.wording import say


def judge_late(book: PotBook, need: PotNeed, applied: Entry, bids: Sequence[Entry]) -> Win | None:
    maximum = by_technology(book.pot.maxima).get(applied.technology)
    if not need.general_auction and not (maximum and maximum.id in need.maximum_only_auctions):
        return Win(applied, (), "Rule 23.1(d)")
    prices_mills = book.ledger.prices_mills
    for entry in bids:
        key, rule = GENERAL, "Rule 23.1(a)" if entry.number == 1 else "Rule 23.1(b)"
        if book.valuer.framework.rule_set == "2014":
            key = PriceKey("general", "", entry.delivery_year)
        elif maximum and PriceKey("maximum", maximum.id) in prices_mills:
            # The bid must meet the price that it would be paid, or it could win below its own price.
            key, rule = PriceKey("maximum", maximum.id), "Rule 23.1(c)"
        if key not in prices_mills:
            reason = say("no_clearing_price")
        elif entry.price_mills > prices_mills[key]:
            reason = say("above_clearing_price", price_mills=prices_mills[key])
        else:
            reason = say("meets_clearing_price", price_mills=prices_mills[key])
            book.verdicts[entry] = Verdict("successful", reason, rule)
            return Win(entry, (key,), rule)
        book.verdicts[entry] = Verdict("unsuccessful", reason, "Rule 23.2")
    return None
