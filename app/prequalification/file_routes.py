"""Prequalification's files: documents, the sheet of applications and the calendar."""

import asyncio
import hashlib
from dataclasses import replace
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Query, Request, Response

from app.api.answers import Json
from app.api.callers import check_role
from app.api.declarations import RETRY, takes
from app.api.headers import saved_as
from app.api.seats import AnySeat, BidderSeat
from app.api.sheets_transfer import GIVES_A_FILE, TAKES_A_FILE, download, preview
from app.api.stamps import BidderWrite
from app.api.submissions import Submission
from app.files.calendar_file import MEDIA_TYPE, calendar_file
from app.prequalification import stored_documents
from app.prequalification.sheets.applications import applications_template, read_applications
from app.prequalification.sheets.changes import ApplicationChanges, application_changes
from app.prequalification.views import case_with_document
from app.proofs.receipts import Receipt
from app.sheets.apart import read_apart
from app.sheets.writer import Format
from clearing.documents import Document, read
from clearing.documents import write as written
from clearing.refusal import Refusal, quoted
from clock.auction import decide, of_type
from clock.prequalification.documents import AttachDocument, RemoveDocument
from clock.prequalification.events import Attachment
from clock.prequalification.state import Prequalification
from clock.prequalification.timetable import listed

router = APIRouter(prefix="/auctions/{auction_id}", tags=["Prequalification"])
_DOCUMENT = "/applications/{application_id}/documents/{sha256}"


async def _keep(write: Submission, cmu_ids: list[str], kind: str, name: str) -> AttachDocument:
    """The bytes are safe before the log names them, and are not kept for a request that cannot succeed."""
    service, auction_id, content = write.seat.service, write.seat.runner.ledger.auction_id, write.body
    company = await write.seat.bidding_company()
    sha256 = await asyncio.to_thread(lambda: hashlib.sha256(content).hexdigest())
    attachment = read(Attachment, {"name": name, "kind": kind, "size_bytes": len(content), "sha256": sha256})
    command = AttachDocument(company, tuple(cmu_ids), attachment)
    if not await stored_documents.is_kept(service.database, auction_id, company, sha256):
        decide((await service.registry.current(auction_id)).auction, command, write.arrival.received_at)
        await stored_documents.keep(service.database, auction_id, company, sha256, content)
    return command


@router.post("/documents", openapi_extra=TAKES_A_FILE)
@takes(None, RETRY)
async def attach_document(
    write: BidderWrite, cmu_id: Annotated[list[str], Query(max_length=1000)], kind: str, name: str
) -> Json[Receipt]:
    """The body is the file. Repeat `cmu_id` for a document that serves several CMUs."""
    of_type(write.seat.runner.auction.state, Prequalification)
    try:
        outcome: AttachDocument | Refusal = await _keep(write, cmu_id, kind, name)
    except Refusal as refusal:
        outcome = refusal  # It goes into the log like any other, but without the file.
    about = f"Attach {quoted(name)}"
    return Json(await replace(write, body=b"").bids(Prequalification, lambda _: outcome, about))


@router.get(_DOCUMENT, response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_document(seat: AnySeat, application_id: str, sha256: str) -> Response:
    """For the applicant and the auctioneer. It is always saved, never shown as a page."""
    state = of_type(seat.runner.auction.state, Prequalification)
    case = case_with_document(seat.viewer, state, application_id)
    if (found := next((each for each in case.documents if each.sha256 == sha256), None)) is None:
        raise Refusal("no_such_document", f"{case.cmu_id} has no such document.", kind="not_found")
    content = await stored_documents.content_of(seat.service.database, state.created.id, case.company, sha256)
    disposition = f"attachment; filename*=UTF-8''{quote(found.name, safe='')}"
    return Response(
        content, headers={"Content-Disposition": disposition}, media_type="application/octet-stream"
    )


@router.delete(_DOCUMENT)
@takes(None, RETRY)
async def remove_document(write: BidderWrite, application_id: str, sha256: str) -> Json[Receipt]:
    """Takes a document off an application, while applications are open."""
    about = f"Remove a document from {quoted(application_id)}"
    return await write.request(
        Prequalification, about, None, lambda company, _: RemoveDocument(company, application_id, sha256)
    )


@router.get("/calendar.ics", response_class=Response)
async def download_calendar(seat: AnySeat) -> Response:
    """The milestones of Guidelines Table 1. Importing it again moves the entries that have changed."""
    state = of_type(seat.runner.auction.state, Prequalification)
    created, source = state.created, seat.runner.ledger.commitments[0]["head"]
    body = calendar_file(source, created.name, listed(state.milestones), seat.service.clock.now())
    return Response(body, 200, saved_as(f"{created.id}.ics"), MEDIA_TYPE)


def _cases(seat: AnySeat) -> list[Document]:
    of_type(seat.runner.auction.state, Prequalification)
    cases: list[Document] = written(seat.part("applications"))["applications"]
    return [
        each for each in cases if each["application"] and each["standing"] not in ("withdrawn", "struck_out")
    ]


@router.get("/sheets/prequalification.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_cmu_applications(seat: AnySeat, file_format: Format) -> Response:
    """The applications that the caller may see. It is also the template for an upload."""
    return await download(
        f"{seat.runner.ledger.auction_id}-applications",
        file_format,
        lambda: applications_template((each["application"] for each in _cases(seat)), file_format),
    )


@router.post("/sheets/prequalification/preview", openapi_extra=TAKES_A_FILE)
async def preview_cmu_applications(seat: BidderSeat, request: Request) -> Json[ApplicationChanges]:
    """What a sheet would change. To apply it, send the answer's `request` to POST .../applications."""
    terms = of_type(seat.runner.auction.state, Prequalification).created.terms

    def changes(data: bytes) -> ApplicationChanges:
        sheet = read_apart(read_applications, data, terms)
        return application_changes(sheet, _cases(seat), seat.viewer.company or "")

    return await preview(request, check_role(seat.caller), changes)
