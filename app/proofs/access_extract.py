"""The part of the record of access that bears on one auction, as its bundle's seal holds it."""

from collections.abc import Collection, Iterable

import orjson
from sqlalchemy import select

from app.accounts.access_chain import STAFF, auction_topic, companies_in, company_topic, entry_of
from app.store.database import AnyRow, Database
from app.store.tables import access_changes
from app.threads import in_thread_if_large
from clearing.documents import Document

_PAGE, _ROW_BYTES = 2000, 1000


def topics_of(auction_id: str, companies: Collection[str], entries: Iterable[Document]) -> set[str]:
    """The staff, the auction, its companies, and each group that one of them has ever been in."""
    names = set(companies)
    for entry in (each for each in entries if each["change"] == "group_changed"):
        if any(name in companies for name in companies_in((entry["before"], entry["after"]))):
            names.add((entry["before"] or entry["after"])["name"])
    return {STAFF, auction_topic(auction_id), *map(company_topic, names)}


async def access_extract(database: Database, auction_id: str, companies: Collection[str]) -> list[Document]:
    rows: list[AnyRow] = []
    query = select(access_changes).order_by(access_changes.c.number).limit(_PAGE)
    while page := await database.rows(
        query.where(access_changes.c.number > (rows[-1].number if rows else 0))
    ):
        rows += page

    def extract() -> list[Document]:
        entries, links = [*map(entry_of, rows)], [orjson.loads(row.link) for row in rows]
        topics = topics_of(auction_id, companies, entries)
        return [
            {"link": link, "entry": None if topics.isdisjoint(link["concerns"]) else entry}
            for link, entry in zip(links, entries, strict=True)
        ]

    return await in_thread_if_large(len(rows) * _ROW_BYTES, extract)
