"""Companies and people, by spreadsheet."""

from functools import partial

from fastapi import APIRouter, Request, Response
from typing_extensions import TypedDict

from app.accounts import people as directory
from app.accounts.access_log import AccessLog
from app.api.account_writes import InvitedPerson, with_links, write_once
from app.api.answers import Json
from app.api.bodies import read_body
from app.api.callers import Auctioneer, Staff, TheService
from app.api.companies import all_companies, all_people
from app.api.declarations import RETRY, may_await_approval, takes
from app.api.large_bodies import read_from_staff
from app.api.sheets_transfer import GIVES_A_FILE, TAKES_A_FILE, download, preview
from app.files.json_request import read_request
from app.service import Service
from app.sheets.apart import read_apart
from app.sheets.people import Additions, PeopleUpload, people_template, read_people
from app.sheets.writer import Format
from clearing.documents import Document, read

router = APIRouter(prefix="/sheets", tags=["Spreadsheets"])


class AddedPeople(TypedDict):
    companies: tuple[str, ...]
    people: list[InvitedPerson]


async def _directory(service: Service) -> tuple[list[Document], list[Document]]:
    return [dict(each) for each in await all_companies(service)], [
        dict(each) for each in await all_people(service)
    ]


@router.get("/people.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_people(service: TheService, _: Staff, file_format: Format) -> Response:
    """Every company and person. This is also the template for an upload."""
    known = await _directory(service)
    return await download("people", file_format, lambda: people_template(*known, file_format))


@router.post("/people/preview", openapi_extra=TAKES_A_FILE)
async def preview_people(service: TheService, caller: Auctioneer, request: Request) -> Json[PeopleUpload]:
    """Whom a sheet would add. To apply it, send the answer's `request` to POST /sheets/people."""
    known = await _directory(service)
    return await preview(request, caller, lambda data: read_apart(read_people, data, *known))


@router.post("/people", status_code=201)
@takes(Additions, RETRY)
@may_await_approval
async def add_people(caller: Auctioneer, request: Request) -> Json[AddedPeople]:
    """Adds all of these companies and people, or none. Each person in the answer has a one-time `link`."""
    body = await read_body(request)
    additions: Additions = await read_from_staff(
        caller, partial(read_request, partial(read, Additions)), body
    )

    async def work(log: AccessLog) -> AddedPeople:
        await directory.add_companies(log.connection, additions.companies)
        linked = await directory.add_all(log.connection, additions.people, log.now)
        added = await with_links(request, log, "invited", linked)
        return {"companies": additions.companies, "people": added}

    return await write_once(request, caller, "person invited", work, additions, 201)
