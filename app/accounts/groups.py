"""The groups that act for their companies in prequalification, CfD rounds and the register."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from operator import itemgetter

from sqlalchemy import delete, insert, select

from app.accounts.access_log import AccessLog
from app.store.database import AnyRow
from app.store.tables import group_members
from clearing.documents import write
from clearing.groups import Group, group_by_company

MEMBERS = select(group_members.c.group_name, group_members.c.company)


def groups_in(rows: Iterable[AnyRow | tuple[str, str]]) -> dict[str, Group]:
    """`rows` are those of `MEMBERS`."""
    by_group = groupby(sorted(map(tuple, rows)), itemgetter(0))
    return {name: Group(name, tuple(company for _, company in own)) for name, own in by_group}


async def regroup(log: AccessLog, group_of: Mapping[str, str | None]) -> None:
    """Puts each of these companies into that group, or with None into none."""
    before = groups_in(await log.connection.execute(MEMBERS))
    members = {**group_by_company(before.values()), **group_of}
    after = groups_in((group, company) for company, group in members.items() if group)
    changed = [name for name in sorted({*before, *after}) if before.get(name) != after.get(name)]
    if not changed:
        return
    await log.connection.execute(delete(group_members).where(group_members.c.group_name.in_(changed)))
    rows = [
        {"company": company, "group_name": group} for company, group in members.items() if group in changed
    ]
    if rows:
        await log.connection.execute(insert(group_members), rows)
    pairs = [(before.get(name), after.get(name)) for name in changed]
    await log.keep(
        "group_changed", [(write(was) if was else None, write(now) if now else None) for was, now in pairs]
    )
    for name, pair in zip(changed, pairs, strict=True):
        had, has = (set(each.companies if each else ()) for each in pair)
        await log.tell([name], f"the companies of {name} have changed, and it now has {len(has):,}")
        await log.tell([*has - had], f"the people of the bidding group {name} now act for your company")
        await log.tell([*had - has], f"your company has left the bidding group {name}")
