"""The bidding groups that a register suggests."""

from collections import defaultdict
from collections.abc import Iterable

from app.capacity.sheets.cmu_columns import (
    COMPANY,
    PARENT,
)
from app.sheets.grid import Unknown, is_error
from app.sheets.kinds import spelling
from app.sheets.table import Row
from clearing.groups import Group
from clearing.refusal import quoted

# With " group", it is still a name.
_LONGEST_PARENT = 194
_NO_PARENT = ("", "na", "none", "notapplicable", "nil", "no", "0")
_NOT_READ = "This is an error or a formula with no result, so no group is proposed from it."


def proposed_groups(rows: Iterable[Row], notes: list[str]) -> tuple[Group, ...]:
    """Companies that name one parent, and the parent itself if it has entered."""
    parents: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for row in rows:
        named = parents[row[COMPANY]]
        if isinstance(cell := row.cells.get(PARENT, ""), Unknown) or is_error(cell):
            notes.append(
                row.table.header.fault(row.number, row.table.indexes[PARENT], "note", _NOT_READ).detail
            )
        elif parent := row.text(PARENT)[:_LONGEST_PARENT]:
            named.setdefault(spelling(parent), parent)
    members: defaultdict[str, list[str]] = defaultdict(list)
    names: dict[str, str] = {}
    for company, named in parents.items():
        if len(named) > 1:
            notes.append(f"{quoted(company)} names several parent companies, so no group is proposed for it.")
        elif named:
            [(key, parent)] = named.items()
            members[key].append(company)
            names.setdefault(key, parent)
    for company, named in parents.items():
        if not named and spelling(company) in members:
            members[spelling(company)].append(company)
    # A group cannot have a company's name.
    taken = set(map(spelling, parents))
    return tuple(
        Group(f"{names[key]} group" if key in taken else names[key], tuple(sorted(companies)))
        for key, companies in sorted(members.items())
        if len(companies) > 1 and spelling(names[key]) not in _NO_PARENT
    )
