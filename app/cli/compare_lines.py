"""A comparison in words and tables."""

from collections import Counter
from collections.abc import Iterator

from app.reports.type_reports import TypeReports
from app.reports.what_if.comparison import Comparison, comparison_row
from app.terminal.output import ROWS_SHOWN, some_of, table


def comparison_lines(reports: TypeReports, found: Comparison, *, every_row: bool) -> Iterator[str]:
    yield from (f"What if: {change}" for change in found.changes)
    yield from (f"\nWarning: {caution.detail}" for caution in found.warnings)
    yield ""
    rows = reports.comparison_rows(found)
    winners = comparison_row("Winners", found.before.winners, found.after.winners, "{:,}".format)
    yield from table(("", ">As it was", ">What if", ">Change"), (*rows, winners))
    if not found.winners:
        yield "\nThe same bidders win the same awards."
        return
    shown, fates = (
        found.winners if every_row else found.winners[:ROWS_SHOWN],
        Counter(w.change for w in found.winners),
    )
    tally = ", ".join(f"{count:,} {fate}" for fate, count in fates.items())
    yield f"\nAwards: {tally}{some_of(len(shown), len(found.winners))}"
    changed = (
        (
            w.change,
            w.id,
            w.company,
            *(reports.award_text(each) if each else "none" for each in (w.before, w.after)),
        )
        for w in shown
    )
    yield from table(("Change", "ID", "Company", "As it was", "What if"), changed)
