"""Going on with a tiebreak that reached the limit on its search, on the same bids and seed (Rule 19)."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field, StrictInt

from clearing.documents import Text, record
from clearing.refusal import Refusal
from clock.cfd import events
from clock.cfd.allocation import Found, Search
from clock.cfd.state import CfdRound

MOST_MULTIPLE = 100_000
_USUAL_RISE = 10


@record
class ContinueSearch:
    """Runs a stopped allocation again on the same bids and seed, in another process, with a higher limit.

    A tiebreak may take `limit_multiple` times the usual steps. By default that is ten times the last.
    """

    reason: Text
    limit_multiple: Annotated[StrictInt, Field(ge=2, le=MOST_MULTIPLE)] | None = None


@dataclass(frozen=True, slots=True)
class EndSearch:
    """The server gives what its other process found. The verifier gives nothing, and so searches again."""

    search: Search | None = None
    found: Found | None = None


def continue_search(state: CfdRound, action: ContinueSearch) -> events.SearchContinued:
    multiple = action.limit_multiple or min(_USUAL_RISE * state.limit_multiple, MOST_MULTIPLE)
    if multiple <= state.limit_multiple:
        detail = f"The search has stopped at {state.limit_multiple:,} times the usual limit."
        raise Refusal("limit_not_higher", f"{detail} Give a higher limit_multiple.", "Rule 19")
    return events.SearchContinued(action.reason, multiple)


def end_search(state: CfdRound, command: EndSearch) -> Found:
    """A round stops only once the monitor's secret is known, so no result here waits for it."""
    if not state.is_searching:
        raise Refusal("not_searching", "No search is under way.", kind="conflict")
    search = Search.of(state)
    if command.found is None:
        return search.run()
    if command.search != search:
        raise Refusal("not_searching", "The round has changed since that search began.", kind="conflict")
    return command.found
