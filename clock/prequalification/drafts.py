"""Drafts. They are kept as typed, whatever is wrong with them and whether or not a window is open."""

from typing import Annotated

from pydantic import Field

from bidding.capacity.book import Revision
from clearing.documents import Identifier, Note, record
from clearing.refusal import Refusal
from clock.prequalification import events
from clock.prequalification.applications import check_fresh
from clock.prequalification.state import Prequalification
from clock.prequalification.windows import check_not_ended

MOST_DRAFTS = 1000


@record
class Draft:
    # The company's own name for it, such as the CMU's ID.
    id: Identifier
    # None discards it. The rules never read it.
    text: Note | None
    if_revision: Revision | None = None


SomeDrafts = Annotated[tuple[Draft, ...], Field(min_length=1, max_length=MOST_DRAFTS)]


@record
class SaveDrafts:
    company: str
    drafts: SomeDrafts


def save_drafts(state: Prequalification, command: SaveDrafts) -> events.DraftsSaved:
    check_not_ended(state)
    revisions = {each.id: each.revision for each in state.drafts_of(command.company)}
    saved: dict[str, events.SavedDraft] = {}
    for draft in command.drafts:
        if draft.id in saved:
            raise Refusal("duplicate_id", f"The draft {draft.id} is in this request twice. Give it once.")
        check_fresh(draft.if_revision, revisions.get(draft.id, 0))
        saved[draft.id] = events.SavedDraft(draft.id, draft.text, revisions.get(draft.id, 0) + 1)
    if len(revisions.keys() - saved) + sum(each.text is not None for each in saved.values()) > MOST_DRAFTS:
        detail = f"A company can keep at most {MOST_DRAFTS:,} drafts. Discard some first."
        raise Refusal("limit_exceeded", detail, kind="too_large")
    return events.DraftsSaved(command.company, tuple(saved.values()))
