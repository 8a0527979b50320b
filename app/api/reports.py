"""The monitor's report, the published results and the what-if.

This work can take seconds, so it has threads of its own: the shared ones close rounds.
"""

import asyncio
import tempfile
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from threading import BoundedSemaphore
from typing import Annotated, NamedTuple
from weakref import WeakKeyDictionary

from fastapi import APIRouter, Query, Request, Response

from app.api.answers import Json
from app.api.declarations import also_gives
from app.api.proofs import audit_text
from app.api.report_forms import GIVES_A_PAGE, Asked
from app.api.seats import AnySeat, MonitorSeat
from app.api.served_types import TheTypes
from app.live.runner import Runner
from app.reports.pages.layout import STYLESHEET_PATH, stylesheet
from app.reports.reporter import Form
from app.reports.what_if.changes import Changes
from app.shapes import shape_named
from app.visibility.views import check_may_audit
from clearing.refusal import Refusal, quoted

router = APIRouter(tags=["Reports"])

AT_A_TIME = 2
_FOR_THE_MONITOR = ThreadPoolExecutor(AT_A_TIME, "monitor-report")
_TURNS = BoundedSemaphore(AT_A_TIME)
# Apart from the monitor's, so that neither waits for the other.
_FOR_THE_PUBLIC = ThreadPoolExecutor(1, "results-report")


@contextmanager
def _turn() -> Iterator[None]:
    if not _TURNS.acquire(blocking=False):
        detail = f"{AT_A_TIME} reports or comparisons are being made already. Try again in a moment."
        raise Refusal("rate_limited", detail, kind="too_fast")
    try:
        yield
    finally:
        _TURNS.release()


@router.get(STYLESHEET_PATH, include_in_schema=False)
async def read_stylesheet() -> Response:
    return Response(stylesheet(), media_type="text/css")


@router.get("/auctions/{auction_id}/report", openapi_extra=GIVES_A_PAGE)
@also_gives(Annotated[object, shape_named("MonitorReport")])
async def read_monitor_report(types: TheTypes, seat: MonitorSeat, asked: Asked) -> Response:
    """The monitor's report on the log so far. In a CfD round it waits for the close."""
    text, run = audit_text(seat), asyncio.get_running_loop().run_in_executor
    # The file has no name and only its owner can read it, so no bid outlives the request.
    with _turn(), tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n") as spool:

        def build() -> bytes:
            spool.seek(0)
            return types.reporter.rendered(types.reporter.monitor_report(spool), asked.form)

        async for chunk in text:
            await run(_FOR_THE_MONITOR, spool.write, chunk)
        return asked.answer(
            f"{seat.runner.ledger.auction_id}-monitor-report", await run(_FOR_THE_MONITOR, build)
        )


class _Edition(NamedTuple):
    # A CfD appeal changes the result after it is final, so the stage alone is not enough.
    result: object
    final: bool
    forms: dict[Form, Future[bytes]]


_editions: WeakKeyDictionary[Runner, _Edition] = WeakKeyDictionary()


@router.get("/auctions/{auction_id}/results-report", openapi_extra=GIVES_A_PAGE)
@also_gives(Annotated[object, shape_named("PublishedResults")])
async def read_results_report(types: TheTypes, seat: AnySeat, asked: Asked) -> Response:
    """The provisional or final results, once they are released. It is the same for everyone."""
    state, reporter = seat.runner.auction.state, types.reporter
    result = reporter.of(state).released(state)
    edition = _editions.get(seat.runner)
    if edition is None or edition.result is not result or edition.final != state.is_final:
        edition = _editions[seat.runner] = _Edition(result, state.is_final, {})
    made = edition.forms.get(asked.form)
    if made is None or (made.done() and made.exception()):
        made = _FOR_THE_PUBLIC.submit(
            lambda: reporter.rendered(reporter.published_results(state), asked.form)
        )
        edition.forms[asked.form] = made
    # Many wait on one making, and one who gives up must not cancel it for the rest.
    body = await asyncio.shield(asyncio.wrap_future(made))
    return asked.answer(f"{state.created.id}-{'final' if state.is_final else 'provisional'}-results", body)


@router.get("/auctions/{auction_id}/comparison")
async def read_comparison(
    request: Request,
    types: TheTypes,
    seat: MonitorSeat,
    demand_curve: Annotated[str | None, Query(description="MW:PRICE points, parted by commas.")] = None,
    shift_mw: Annotated[
        str | None, Query(description="More demand at every price, or less if negative.")
    ] = None,
    clearing_rule: Annotated[
        str | None, Query(description="net_welfare, no_overshoot or marginal_welfare.")
    ] = None,
    budget: Annotated[list[str] | None, Query(description="POUNDS, POT=POUNDS or POT:YEAR=POUNDS.")] = None,
    without: Annotated[list[str] | None, Query(description="A company to leave out.")] = None,
) -> Json[Annotated[object, shape_named("Comparison")]]:
    """The auction cleared again on other terms, as `clockfall compare --json` gives it. It writes nothing."""
    auction = seat.runner.auction
    check_may_audit(seat.viewer, auction)
    if unknown := request.query_params.keys() - set(Changes._fields):
        known = ", ".join(Changes._fields)
        raise Refusal("unknown_key", f"Unknown parameter {quoted(min(unknown))}. Give any of {known}.")
    # A form sends its empty fields too.
    lists = (list(filter(None, each or ())) for each in (budget, without))
    changes = Changes(demand_curve or None, shift_mw or None, clearing_rule or None, *lists)
    changes.check_given()
    with _turn():
        return await asyncio.get_running_loop().run_in_executor(
            _FOR_THE_MONITOR, lambda: Json(types.reporter.compare_auction(auction.state, changes))
        )
