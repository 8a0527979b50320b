"""The moves that every auction is made of. The rule files say when each is made."""

from collections.abc import Iterable, Sequence

from clearing.cfd.budget_notice import Limit
from clearing.cfd.constraints import BudgetPosition
from clearing.cfd.entry import Entry
from clearing.cfd.ledger import Ledger
from clearing.cfd.pot_book import PotBook, Verdict, Win
from clearing.cfd.prices import Pricing
from clearing.cfd.result import Action, Stage
from clearing.cfd.stack import Stack
from clearing.cfd.wording import say
from clearing.sentences import Sentence


class Auction:
    def __init__(
        self,
        book: PotBook,
        stage: Stage,
        limits: Sequence[Limit],
        pricing: Pricing,
        entries: Iterable[Entry],
        rule: str,
    ) -> None:
        self.book, self.stage, self.pricing = book, stage, pricing
        self.stack = Stack(entry for entry in entries if entry.id not in book.wins)
        self.is_open = True
        self._limits: dict[str | None, Limit] = {limit.id: limit for limit in limits}
        self._limit_id = None if stage == "general" else limits[0].id
        self._judged: set[Entry] = set()
        self._held: list[Win] = []
        self._confirmed_ledger = book.ledger
        self._closed_limits: dict[str | None, Verdict] = {}
        self._closed_years: dict[str, Verdict] = {}
        self.log("open", (), say("auction_opens", stage=stage), rule)

    def limit_of(self, entry: Entry) -> Limit | None:
        return self._limits.get(entry.limit_id)

    def limits_of(self, entries: Iterable[Entry]) -> list[Limit]:
        found = {limit.id: limit for entry in entries if (limit := self.limit_of(entry))}
        return list(found.values())

    def next_bids(self) -> list[Entry]:
        """The bids at the next price, or none once the auction has closed."""
        return self.stack.pop() if self.is_open else []

    def trial(self, entries: Sequence[Entry], *, alone: bool = False) -> BudgetPosition:
        """How things would stand if these bids won, with every earlier winner revalued."""
        ledger = Ledger(self.book.valuer) if alone else self.book.ledger
        return self.book.constraints.position(ledger.plus(entries, self.pricing), self.limits_of(entries))

    def strike_out(self, entry: Entry, trial: BudgetPosition, rule: str) -> None:
        self.stack.strike_out(entry)
        reason = say("bid_exceeds_by_itself", exceeded=self.breaches(trial))
        self._judge([entry], Verdict("unsuccessful", reason, rule))
        self.log("strike_out", [entry], reason, rule, trial)

    def accept(
        self, entries: Sequence[Entry], trial: BudgetPosition, rule: str, reason: Sentence | None = None
    ) -> None:
        self._take("accept", entries, trial, rule, reason)
        self._make_final()

    def hold(
        self, entries: Sequence[Entry], trial: BudgetPosition, rule: str, reason: Sentence | None = None
    ) -> None:
        """Accepts provisionally, until `confirm` or `undo`."""
        self._take("hold", entries, trial, rule, reason)

    def confirm(self, rule: str) -> None:
        entries = [win.entry for win in self._held]
        self.log("confirm", entries, say("provisional_confirmed"), rule)
        self._make_final()

    def undo(self, rule: str) -> None:
        entries = [win.entry for win in self._held]
        self.book.ledger, self._held = self._confirmed_ledger, []
        if entries:
            reason = say("provisional_undone")
            self._judge(entries, Verdict("unsuccessful", reason, rule))
            self.log("undo", entries, reason, rule)

    def reject(
        self, entries: Sequence[Entry], trial: BudgetPosition, rule: str, reason: Sentence | None = None
    ) -> None:
        if reason is None:
            code = "bid_exceeds" if len(entries) == 1 else "bids_exceed_together"
            reason = say(code, exceeded=self.breaches(trial))
        self._judge(entries, Verdict("unsuccessful", reason, rule))
        self.log("reject", entries, reason, rule, trial)

    def close_limits(self, limits: Iterable[Limit], rule: str) -> None:
        """Takes every remaining bid under these limits off the stack."""
        for limit in limits:
            if limit.id not in self._closed_limits:
                self.stack.remove_limit(limit.id)
                reason = say("limit_closes", limit=self.book.constraints.name_of(limit))
                self._closed_limits[limit.id] = Verdict("unsuccessful", reason, rule)
                self.log("close_limit", (), reason, rule)

    def close_year(self, year: str, rule: str) -> None:
        if year not in self._closed_years:
            self.stack.remove_year(year)
            reason = say("year_closes", year=year)
            self._closed_years[year] = Verdict("unsuccessful", reason, rule)
            self.log("close_year", (), reason, rule)

    def close(self, rule: str, cause: Sentence) -> None:
        """Gives its reason to every bid that has none. Closing again does nothing."""
        if not self.is_open:
            return
        self.is_open = False
        closed = Verdict("unsuccessful", say("closed_before_bid", stage=self.stage, cause=cause), rule)
        for entry in self.stack.ranked:
            if entry not in self._judged:
                removal = self._closed_limits.get(entry.limit_id) or self._closed_years.get(
                    entry.delivery_year
                )
                self.book.verdicts[entry] = removal or closed
        self.log("close", (), say("auction_closes", stage=self.stage, cause=cause), rule)

    def breaches(self, trial: BudgetPosition) -> Sentence:
        return self.book.constraints.breaches(trial)

    def log(
        self,
        action: Action,
        entries: Iterable[Entry],
        detail: Sentence,
        rule: str,
        trial: BudgetPosition | None = None,
    ) -> None:
        self.book.log(
            self.stage, self._limit_id, action, entries, detail, rule, trial.usage if trial else None
        )

    def _take(
        self,
        action: Action,
        entries: Sequence[Entry],
        trial: BudgetPosition,
        rule: str,
        reason: Sentence | None,
    ) -> None:
        if trial.pot_broken or trial.hard_limit_exceeded:
            raise AssertionError("no bid may win beyond a hard limit")
        if reason is None and trial.all_within:
            reason = say("bid_fits")
        elif reason is None:
            reason = say("soft_limit_allows", exceeded=self.breaches(trial))
        self.book.ledger = trial.ledger
        for entry in entries:
            self._held.append(Win(entry, self.pricing(entry).paid, rule))
            self.stack.remove_application(entry.id)  # Rules 16.4(f), 17.4(e)(v) and 18.5
        self._judge(entries, Verdict("successful", reason, rule))
        self.log(action, entries, reason, rule, trial)

    def _make_final(self) -> None:
        self.book.wins.update((win.entry.id, win) for win in self._held)
        self._confirmed_ledger, self._held = self.book.ledger, []

    def _judge(self, entries: Iterable[Entry], verdict: Verdict) -> None:
        for entry in entries:
            self._judged.add(entry)
            self.book.verdicts[entry] = verdict
