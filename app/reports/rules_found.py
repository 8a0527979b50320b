"""The rules that a log was decided under, and what later ones would have changed, in words."""

from collections.abc import Iterator

from app.proofs.findings import EntryChanged, RulesFound
from app.reports.words import some


def rules_found_lines(found: RulesFound) -> Iterator[str]:
    first = found.first_revision
    revisions = f"revision {first}" if found.revision == first else f"revisions {first} to {found.revision}"
    yield f"It was decided and checked under {revisions} of the rules and its own non-working days."
    for each in found.later_corrections:
        yield f"Revision {each.revision} ({each.name}): {each.summary} {_effect(each.would_change)}"
    if calendar := found.later_calendar:
        parts = (("lacks", calendar.added), ("also has", calendar.removed))
        differences = "; it ".join(f"{verb} {some([*map(str, days)])}" for verb, days in parts if days)
        yield (
            f"Its non-working days are not the bank holidays known today: it {differences}."
            f" {_effect(calendar.would_change)}"
        )


def _effect(change: EntryChanged | None) -> str:
    if change is None:
        return "This would have changed no entry."
    return f"This would first have changed entry {change.sequence:,} ({change.type}). {change.detail}"
