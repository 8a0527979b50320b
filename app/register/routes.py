"""Reading the register: agreements, notices, deadlines, transfers and statements."""

import asyncio
from collections.abc import Callable
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Response

from app.api.answers import Json
from app.api.callers import Staff, TheService
from app.api.declarations import also_gives
from app.api.proofs import After, Limit
from app.api.report_forms import Asked
from app.api.sheets_transfer import GIVES_A_FILE, download
from app.register.keeper import keeper_of
from app.register.notice_page import notice_page
from app.register.reading import READERS, AsAt, Dates, FreshReading, Reading, answer
from app.register.sheets.register import register_sheet
from app.register.sheets.settlement import statement_sheet
from app.register.view_shapes import (
    IssuedStatements,
    OpenTransferRequests,
    RegisterDeadlines,
    RegisterLines,
    RegisterSummary,
    SettlementRuns,
)
from app.reports.pages.layout import html_of
from app.sheets.writer import Format
from app.visibility.audience import Viewer
from clearing.documents import read, write
from settlement.register import desk, views
from settlement.register.deadlines import deadlines
from settlement.register.desk_records import StatementRevision, StressEventsView
from settlement.register.events import IndicesRecorded
from settlement.register.held_awards import held_awards
from settlement.register.notice import Notice, notice
from settlement.register.state import Register
from settlement.register.t1_volume import T1Volume, t1_volume
from settlement.register.view_records import AgreementStatus, AgreementView, RegisterLine

router = APIRouter(prefix="/register", tags=["Register"])
Status = Literal[AgreementStatus, "traded", "prequalified"]


async def _search(
    reading: Reading,
    text: Annotated[str, Query(max_length=200, description="Words that must all be in the line.")] = "",
    provider: str | None = None,
    delivery_year: str | None = None,
    auction_id: str | None = None,
    status: Status | None = None,
    as_at: AsAt = None,
) -> Callable[[], list[RegisterLine]]:
    year = read(Dates, {"delivery_year": delivery_year or None}).delivery_year

    def lines() -> list[RegisterLine]:
        then = reading.as_at(as_at)
        wanted = {"provider": provider or None, "auction_id": auction_id or None, "status": status}
        return views.search(then.register, then.reader, then.now, text=text, delivery_year=year, **wanted)

    return lines


Search = Annotated[Callable[[], list[RegisterLine]], Depends(_search)]


def _providers(register: Register, viewer: Viewer) -> list[str]:
    """Rule 7.7.3: only the staff learn of a company that holds no agreement."""
    holders = [each.holders for each in register.agreements]
    others = set[str]()
    if viewer.is_staff:
        holders += [each.holders for unit in register.units for each in unit.qualifications]
        others = {each.provider for each in register.credit} | {each.provider for each in register.entrants}
    return sorted({holder.provider for each in holders for holder in each} | others)


@router.get("")
async def read_register(service: TheService, reading: Reading) -> Json[RegisterSummary]:
    """What the register covers. The staff also get the final auctions whose awards are `held_up`, and why."""
    held_up = await keeper_of(service).held_up() if reading.viewer.is_staff else None
    register = await keeper_of(service).read()

    def summary() -> RegisterSummary:
        seen: RegisterSummary = {
            "agreements": len(register.agreements),
            "auction_ids": sorted(register.auction_ids),
            "delivery_years": sorted({year for each in register.agreements for year in each.delivery_years}),
            "providers": _providers(register, reading.viewer),
            "server_time": reading.now.isoformat(),
        }
        if held_up is not None:
            seen["held_up"] = [
                {"auction_id": key, "code": why.code, "detail": why.detail} for key, why in held_up.items()
            ]
            seen["held_up"] += (
                {
                    "auction_id": award.auction_id,
                    "cmu_id": award.cmu_id,
                    "code": why.code,
                    "detail": why.detail,
                }
                for award, why in held_awards(register, reading.now)
                if why
            )
        return seen

    return await answer(summary)


@router.get("/agreements")
async def search_register(search: Search, after: After = 0, limit: Limit = 1000) -> Json[RegisterLines]:
    """A line for each agreement, and for each other CMU that the caller may see. `count` is of them all."""

    def page() -> RegisterLines:
        lines = search()
        return {"agreements": lines[after : after + limit], "count": len(lines)}

    return await answer(page)


@router.get("/sheets/agreements.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_register(reading: Reading, search: Search, file_format: Format) -> Response:
    """The same lines, under the published register's column names."""
    return await download(
        "register", file_format, lambda: register_sheet(search(), reading.reader, file_format)
    )


@router.get("/agreements/{agreement_id}")
async def read_agreement(reading: Reading, agreement_id: str, as_at: AsAt = None) -> Json[AgreementView]:
    """Its line. For its holder and the staff, `private` adds the whole record and its history."""

    def view() -> AgreementView:
        then = reading.as_at(as_at)
        return views.agreement_view(then.register, agreement_id, then.reader, then.now)

    return await answer(view)


@router.get("/agreements/{agreement_id}/notice")
@also_gives(Notice)
async def read_notice(reading: Reading, agreement_id: str, asked: Asked, as_at: AsAt = None) -> Response:
    """The Capacity Agreement Notice (Rule 6.3), as a page to print or as JSON."""

    def made() -> Response:
        then = reading.signed_in().as_at(as_at)
        found = notice(then.register, agreement_id, then.reader, then.now)
        if asked.form == "json":
            return Json(found)
        return asked.answer(
            f"{found.agreement_id}-notice", html_of(notice_page(found), served=asked.form == "page").encode()
        )

    return await asyncio.get_running_loop().run_in_executor(READERS, made)


@router.get("/deadlines")
async def read_deadlines(reading: FreshReading) -> Json[RegisterDeadlines]:
    """What is due, the soonest first: a provider's own, or all of it for the staff."""
    register, viewer, now = reading.signed_in()
    return await answer(lambda: RegisterDeadlines(deadlines=deadlines(register, now, viewer.company)))


@router.get("/transfer-requests")
async def read_transfer_requests(reading: Reading) -> Json[OpenTransferRequests]:
    """Those that wait for the other side. To agree to one, send its `terms` to `request-transfer`."""
    return await answer(
        lambda: OpenTransferRequests(requests=desk.requests(reading.register, reading.signed_in().reader))
    )


@router.get("/stress-events")
async def read_stress_events(reading: Reading, delivery_year: str) -> Json[StressEventsView]:
    """A delivery year's warnings, demand control and stress periods."""
    read(Dates, {"delivery_year": delivery_year})
    return await answer(
        lambda: desk.stress_events(reading.register, reading.reader, delivery_year, reading.now)
    )


@router.get("/t1-volume")
async def read_t1_volume(reading: Reading, delivery_year: str) -> Json[T1Volume]:
    """The volume that earlier auctions have contracted for a year, and what returns to its T-1 auction."""
    read(Dates, {"delivery_year": delivery_year})
    return await answer(lambda: t1_volume(reading.register, delivery_year, reading.now))


@router.get("/runs")
async def read_runs(reading: Reading, _: Staff) -> Json[SettlementRuns]:
    """Every run of a month or of a year's over-delivery, and the monthly figures that are recorded."""
    register = reading.register
    cpi, demand, factors = (
        dict(sorted(each.items())) for each in (register.cpi, register.demand, register.weighting_factors)
    )
    indices = write(IndicesRecorded(cpi, demand, None, factors))
    return await answer(
        lambda: SettlementRuns(
            runs=desk.runs(register),
            cpi=indices["cpi"],
            demand_gwh=indices["demand_gwh"],
            weighting_factors=indices["weighting_factors"],
        )
    )


@router.get("/statements")
async def read_statements(reading: Reading) -> Json[IssuedStatements]:
    """The totals of each statement: a provider's own, or all of them for the staff."""
    return await answer(
        lambda: IssuedStatements(statements=desk.statements(reading.register, reading.signed_in().reader))
    )


@router.get("/statement")
@also_gives(StatementRevision)
async def read_statement(
    reading: Reading,
    period: Annotated[str, Query(description="A month, or a delivery year for its over-delivery.")],
    provider: Annotated[str | None, Query(description="By default, the caller's company.")] = None,
    revision: Annotated[int | None, Query(description="By default, the latest.")] = None,
    file_format: Annotated[Literal["json", "csv", "xlsx"], Query(alias="format")] = "json",
) -> Response:
    """One statement, in which every figure has its formula, inputs and paragraph."""
    whose = provider or reading.signed_in().viewer.company or ""
    issued = desk.statement(reading.register, reading.signed_in().reader, whose, period, revision)
    if file_format == "json":
        return await answer(lambda: issued)
    name, sheet_format = (
        f"statement-{issued.statement.period.replace('/', '-')}-{issued.revision}",
        file_format,
    )
    return await download(name, sheet_format, lambda: statement_sheet(issued.statement, sheet_format))
