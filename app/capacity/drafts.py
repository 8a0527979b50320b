"""Draft bids. They are kept beside the log, so that no bundle, feed or report holds one, and none counts."""

from collections.abc import Collection, Sequence
from dataclasses import field
from datetime import datetime
from typing import Annotated

import orjson
from pydantic import Field, StrictBool, StrictStr
from sqlalchemy import ColumnElement, case, select, update
from sqlalchemy.dialects import postgresql, sqlite

from app.store.database import Database
from app.store.tables import draft_bids
from app.threads import in_thread_if_large
from bidding.capacity.book import Amendments, Revision
from clearing.documents import Document, Identifier, record, view_of, write
from clearing.refusal import Refusal
from clock.moments import Moment

MOST_DRAFTS = 5000


@record
class Draft:
    cmu_id: Identifier
    # That of the CMU's bids when the draft was begun.
    revision: Revision = 0
    # The exit price as it was typed, which need not be a price yet.
    typed: Annotated[StrictStr, Field(max_length=40)] = ""
    # The exit bid that stands is to be deleted.
    remove: StrictBool = False
    amendments: Amendments | None = None


@record
class DraftChange(Draft):
    """One with nothing in it discards the draft."""

    # That of the draft which this changes, or 0 for none. A later one is then not discarded, and a
    # colleague's later one is not replaced.
    if_version: Revision | None = None


@record
class SavedDraft(Draft):
    version: int = field(kw_only=True)
    by: str = field(kw_only=True)
    # The `id` that /me gives a person, or else a token's.
    by_id: str = field(kw_only=True)
    saved_at: Moment = field(kw_only=True)
    # The colleague whose draft the author changed, and some of whose work may still be in it.
    begun_by: str | None = None


def _apply(drafts: dict[str, Document], change: DraftChange, **saved: object) -> None:
    earlier = drafts.get(change.cmu_id, {})
    is_colleagues = earlier.get("by_id") not in (None, saved["by_id"])
    is_seen = change.if_version in (None, earlier.get("version"))
    if not (change.typed or change.remove or change.amendments is not None):
        if is_seen:
            drafts.pop(change.cmu_id, None)
    # An author who missed the answer to an earlier save can still replace it.
    elif is_seen or not is_colleagues:
        begun_by = earlier.get("by" if is_colleagues else "begun_by")
        drafts[change.cmu_id] = write(view_of(SavedDraft, change, begun_by=begun_by, **saved))


class DraftSheet:
    """One bidder's drafts for one auction. They share a row, so its key does not tell which CMUs have one."""

    def __init__(self, database: Database, auction_id: str, company: str) -> None:
        self._database, self._key = database, {"auction": auction_id, "company": company}
        self._place = (draft_bids.name, auction_id, company)
        self._row: ColumnElement[bool] = (draft_bids.c.auction == auction_id) & (
            draft_bids.c.company == company
        )

    def _opened(self, content: str) -> dict[str, Document]:
        drafts: dict[str, Document] = orjson.loads(self._database.cipher.open(content, self._place))["drafts"]
        return drafts

    def _sealed(self, drafts: dict[str, Document]) -> str:
        return self._database.cipher.seal(orjson.dumps({"format": 1, "drafts": drafts}).decode(), self._place)

    async def read(self, known_version: int | None = None) -> tuple[int, list[Document] | None]:
        """The version, and the drafts unless the caller has that version already."""
        content = case((draft_bids.c.version != (known_version or 0), draft_bids.c.content))
        rows = await self._database.rows(select(draft_bids.c.version, content).where(self._row))
        version, stored = rows[0] if rows else (0, None)
        if version == known_version:
            return version, None
        return version, [*self._opened(stored).values()] if stored else []

    async def save(
        self, changes: Sequence[DraftChange], own: Collection[str], by: tuple[str, str], now: datetime
    ) -> tuple[int, list[Document]]:
        """`own` are the bidder's CMUs, and `by` is the author's ID and name."""
        async with self._database.write() as connection:
            insert = postgresql.insert if connection.dialect.name == "postgresql" else sqlite.insert
            # Raising the version locks the row, so colleagues who save at once lose none of each other's.
            first = insert(draft_bids).values(**self._key, version=1, content=self._sealed({}))
            raised = first.on_conflict_do_update(
                index_elements=[*self._key], set_={"version": draft_bids.c.version + 1}
            )
            version, stored = (
                await connection.execute(raised.returning(*draft_bids.c["version", "content"]))
            ).one()
            found = await in_thread_if_large(len(stored), lambda: self._opened(stored))
            drafts = {key: each for key, each in found.items() if key in own}
            for each in changes:
                _apply(drafts, each, version=version, by_id=by[0], by=by[1], saved_at=now)
            if len(drafts) > MOST_DRAFTS:
                detail = f"A bidder keeps at most {MOST_DRAFTS:,} drafts. Submit or discard some."
                raise Refusal("limit_exceeded", detail, kind="too_large")
            await connection.execute(update(draft_bids).where(self._row).values(content=self._sealed(drafts)))
        return version, [*drafts.values()]
