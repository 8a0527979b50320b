"""The monitor's report, the published results and the what-if.

This work can take seconds, so it has threads of its own: the shared ones close rounds.
"""

import asyncio
import tempfile
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from threading import BoundedSemaphore
from typing import Annotated, Literal, NamedTuple
from weakref import WeakKeyDictionary

from fastapi import APIRouter, Depends, Query, Request, Response

from app.api.headers import saved_as
from app.api.proofs import audit_text
from app.api.seats import AnySeat, MonitorSeat, json_response
from app.live.runner import Runner
from app.reports.forms import Form, rendered
from app.reports.monitor.report import monitor_report
from app.reports.pages.layout import STYLESHEET_PATH, stylesheet
from app.reports.what_if.changes import Changes
from app.reports.what_if.compare import compare_auction
from app.visibility import check_may_audit
from app.visibility.published import check_published, published_results
from clearing.documents import Document, write
from clearing.refusal import Refusal, quoted

router = APIRouter(tags=["Reports"])

AT_A_TIME = 2
_FOR_THE_MONITOR = ThreadPoolExecutor(AT_A_TIME, "monitor-report")
_TURNS = BoundedSemaphore(AT_A_TIME)
# Apart from the monitor's, so that neither waits for the other.
_FOR_THE_PUBLIC = ThreadPoolExecutor(1, "results-report")
_GIVES_A_PAGE: Document = {"responses": {"200": {"content": {"text/html": {"schema": {"type": "string"}}}}}}


class _Asked(NamedTuple):
    form: Form
    download: bool

    def answer(self, name: str, body: bytes) -> Response:
        kind, media_type = ("json", "application/json") if self.form == "json" else ("html", "text/html")
        return Response(body, 200, saved_as(f"{name}.{kind}") if self.download else {}, media_type)


async def _asked(
    request: Request,
    download: Annotated[bool, Query(description="One file that needs no server.")] = False,
    given: Annotated[Literal["html", "json"] | None, Query(alias="format")] = None,
) -> _Asked:
    accepted = request.headers.get("accept", "").lower()
    is_json = given == "json" if given else "application/json" in accepted and "text/html" not in accepted
    return _Asked("json" if is_json else "file" if download else "page", download)


Asked = Annotated[_Asked, Depends(_asked)]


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


@router.get("/auctions/{auction_id}/report", openapi_extra=_GIVES_A_PAGE)
async def read_monitor_report(seat: MonitorSeat, asked: Asked) -> Response:
    """The monitor's report on the log so far. In a CfD round it waits for the close."""
    text, run = audit_text(seat), asyncio.get_running_loop().run_in_executor
    # The file has no name and only its owner can read it, so no bid outlives the request.
    with _turn(), tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n") as spool:

        def build() -> bytes:
            spool.seek(0)
            return rendered(monitor_report(spool), asked.form)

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


@router.get("/auctions/{auction_id}/results-report", openapi_extra=_GIVES_A_PAGE)
async def read_results_report(seat: AnySeat, asked: Asked) -> Response:
    """The provisional or final results, once they are released. It is the same for everyone."""
    state, edition = check_published(seat.runner.auction.state), _editions.get(seat.runner)
    if edition is None or edition.result is not state.result or edition.final != state.is_final:
        edition = _editions[seat.runner] = _Edition(state.result, state.is_final, {})
    made = edition.forms.get(asked.form)
    if made is None or (made.done() and made.exception()):
        made = _FOR_THE_PUBLIC.submit(lambda: rendered(published_results(state), asked.form))
        edition.forms[asked.form] = made
    # Many wait on one making, and one who gives up must not cancel it for the rest.
    body = await asyncio.shield(asyncio.wrap_future(made))
    return asked.answer(f"{state.created.id}-{'final' if state.is_final else 'provisional'}-results", body)


@router.get("/auctions/{auction_id}/comparison")
async def read_comparison(
    request: Request,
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
) -> Response:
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
            _FOR_THE_MONITOR, lambda: json_response(write(compare_auction(auction.state, changes)))
        )
