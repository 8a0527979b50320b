"""Says what later corrections, and today's bank holidays, would have changed in a log."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from app.proofs.differences import difference
from app.proofs.findings import EntryChanged, LaterCalendar, LaterCorrection, RulesFound
from app.store.entries import LogEntry
from clearing.refusal import Refusal
from clock.auction import Auction
from clock.life_cycle import LifeCycle
from clock.rules import Rules
from clock.stored_events import stored_as

Outcome = Sequence[object] | Refusal


class LaterRules:
    """Only a first change is told, because what would have followed it cannot be known."""

    def __init__(self, life_cycle: LifeCycle[Any], first: Rules) -> None:
        self._corrections = life_cycle.corrections[first.revision - 1 :]
        self._first, self._today = first, life_cycle.latest_rules().calendar
        self._by_correction: dict[str, EntryChanged] = {}
        self._by_calendar: EntryChanged | None = None
        self._calendars = {first.calendar}
        self._last_calendar, self._is_todays = first.calendar, first.calendar == self._today

    def consider(
        self,
        entry: LogEntry,
        rules: Rules,
        due: Sequence[object],
        decide: Callable[[Rules], Sequence[object]],
    ) -> None:
        """`entry` is the first of the events `due`, which are what `decide` gives under `rules`."""

        def outcome(other: Rules) -> Outcome:
            try:
                return due if other == rules else decide(other)
            except Refusal as refusal:
                return refusal

        for correction in self._corrections:
            if not correction.is_in(rules.revision) and correction.name not in self._by_correction:
                before = outcome(replace(rules, revision=correction.revision - 1))
                after = outcome(replace(rules, revision=correction.revision))
                if changed := _changed(entry, before, after):
                    self._by_correction[correction.name] = changed
        if rules.calendar is not self._last_calendar:  # Comparing calendars costs more than deciding a bid.
            self._last_calendar, self._is_todays = rules.calendar, rules.calendar == self._today
            self._calendars.add(rules.calendar)
        if not (self._is_todays or self._by_calendar):
            self._by_calendar = _changed(entry, due, outcome(replace(rules, calendar=self._today)))

    def found(self, auction: Auction) -> RulesFound:
        today = self._today.non_working_days
        logged = [each.non_working_days for each in {*self._calendars, auction.state.rules.calendar}]
        added = tuple(sorted({day for days in logged for day in today - days}))
        removed = tuple(sorted({day for days in logged for day in days - today}))
        return RulesFound(
            first_revision=self._first.revision,
            revision=auction.state.rules.revision,
            later_corrections=tuple(
                LaterCorrection(each.revision, each.name, each.summary, self._by_correction.get(each.name))
                for each in self._corrections
            ),
            later_calendar=LaterCalendar(added, removed, self._by_calendar) if added or removed else None,
        )


def _changed(entry: LogEntry, before: Outcome, after: Outcome) -> EntryChanged | None:
    detail = _change(before, after)
    return EntryChanged(entry.sequence, entry.type, detail) if detail else None


def _change(before: Outcome, after: Outcome) -> str | None:
    if isinstance(before, Refusal):  # An earlier correction has been named for this already.
        return None
    if isinstance(after, Refusal):
        return f"It would be refused: {after.detail}"
    names_before, names_after = ([stored_as(event).name for event in each] for each in (before, after))
    if names_before != names_after:
        return f"It would lead to {', '.join(names_after) or 'nothing'}, not {', '.join(names_before)}."
    for name, was, now in zip(names_before, before, after, strict=True):
        if hasattr(was, "rules"):  # A creation names its rules, which is no change in what they decide.
            now = replace(now, rules=was.rules)  # type: ignore[type-var]
        if now != was and (found := difference(now, was, verbatim_stands=False)):
            return f"In {name}, {found}."
    return None
