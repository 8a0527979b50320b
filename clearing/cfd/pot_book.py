"""One pot's allocation as it goes along: the ledger, the winners, each bid's fate and the trace."""

from collections.abc import Iterable
from typing import NamedTuple

from clearing.cfd.constraints import Constraints
from clearing.cfd.entry import Entry
from clearing.cfd.ledger import Ledger, Usage
from clearing.cfd.prices import PriceKey
from clearing.cfd.result import Action, Award, BidReference, Outcome, Stage, Step
from clearing.cfd.tiebreak.effort import SearchLimit
from clearing.sentences import Sentence


class Verdict(NamedTuple):
    outcome: Outcome
    reason: Sentence
    rule: str


class Win(NamedTuple):
    entry: Entry
    paid: tuple[PriceKey, ...]
    rule: str


class PotBook:
    def __init__(
        self, constraints: Constraints, lottery_seed: str, revision: int, search_limit: SearchLimit
    ) -> None:
        self.constraints, self.lottery_seed = constraints, lottery_seed
        self.revision, self.search_limit = revision, search_limit
        self.valuer, self.pot = constraints.valuer, constraints.pot
        self.ledger = Ledger(self.valuer)
        self.wins: dict[str, Win] = {}
        # A later verdict replaces an earlier one, as when a minimum's loser enters the general auction.
        self.verdicts: dict[Entry, Verdict] = {}
        self.trace: list[Step] = []

    def log(
        self,
        stage: Stage,
        limit: str | None,
        action: Action,
        entries: Iterable[Entry],
        detail: str,
        rule: str,
        usage: Usage | None = None,
    ) -> None:
        capacity_kw, yearly_units = usage or self.ledger.usage()
        bids = tuple(BidReference(entry.id, entry.number) for entry in entries)
        impact_pence = self.valuer.shown_pence(yearly_units)
        self.trace.append(
            Step(self.pot.id, stage, limit, action, bids, detail, rule, capacity_kw, impact_pence)
        )

    def award(self, win: Win) -> Award:
        entry = win.entry
        price_mills = self.ledger.strike_price_mills(win.paid, entry.administrative_strike_price_mills)
        return Award(
            entry.id,
            entry.application.company,
            self.pot.id,
            entry.technology,
            entry.capacity_kw,
            entry.price_mills if win.paid else None,
            price_mills,
            entry.delivery_year,
            entry.phases,
            self.valuer.shown_pence(self.valuer.impact_units(entry.technology, entry.volumes, price_mills)),
            win.rule,
            entry.application.labels,
        )
