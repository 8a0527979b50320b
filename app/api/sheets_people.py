"""Companies and people, by spreadsheet."""

import json

from fastapi import APIRouter, Request, Response
from sqlalchemy.ext.asyncio import AsyncConnection

from app.accounts import people as directory
from app.accounts.credentials import Caller
from app.api.account_writes import with_link, write_once
from app.api.bodies import read_body
from app.api.callers import Auctioneer, Staff, TheService
from app.api.openapi import RETRY, takes
from app.api.people import list_companies, list_people
from app.api.sheets_transfer import GIVES_A_FILE, TAKES_A_FILE, download, preview
from app.files.json_text import parse_json
from app.service import Service
from app.sheets.people import Additions, people_template, read_people
from app.sheets.writer import Format
from app.threads import in_thread_if_large
from clearing.documents import Document, read

router = APIRouter(prefix="/sheets")


async def _standing(service: Service, caller: Caller) -> tuple[list[Document], list[Document]]:
    companies, people = await list_companies(service, caller), await list_people(service, caller)
    return json.loads(bytes(companies.body))["companies"], json.loads(bytes(people.body))["people"]


@router.get("/people.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_people(service: TheService, caller: Staff, file_format: Format) -> Response:
    """Every company and person. This is also the template for an upload."""
    standing = await _standing(service, caller)
    return await download("people", file_format, lambda: people_template(*standing, file_format))


@router.post("/people/preview", openapi_extra=TAKES_A_FILE)
async def preview_people(service: TheService, caller: Auctioneer, request: Request) -> Response:
    """Whom a sheet would add. To apply it, send the answer's `request` to POST /sheets/people."""
    standing = await _standing(service, caller)
    return await preview(request, caller, lambda data: read_people(data, *standing))


@router.post("/people", status_code=201, openapi_extra=takes(Additions, RETRY))
async def add_people(service: TheService, caller: Auctioneer, request: Request) -> Response:
    """Adds all of these companies and people, or none. Each person in the answer has a one-time `link`."""
    body, now = await read_body(request), service.clock.now()
    additions = await in_thread_if_large(len(body), lambda: read(Additions, parse_json(body)))

    async def work(connection: AsyncConnection) -> Document:
        for name in additions.companies:
            await directory.add_company(connection, name)
        added = [with_link(request, *await directory.add(connection, each, now)) for each in additions.people]
        return {"companies": additions.companies, "people": added}

    return await write_once(request, caller, "person invited", work, additions, 201)
