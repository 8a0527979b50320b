"""The addresses of the manual."""

import asyncio
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache

from fastapi import FastAPI, Request, Response

from app.pages.listed_files import listed_file
from app.pages.manual.book import FOLDER, Book, read_book
from app.pages.manual.markdown import ROOT_ADDRESS, address_of
from app.pages.shell import framed


@cache
def _reading() -> Future[Book]:
    """Rendering would hold up bids. So it is done once, in a thread, when a page is first asked for."""
    return ThreadPoolExecutor(1, "manual").submit(read_book, FOLDER)


async def _book() -> Book:
    reading = _reading()
    # Many wait on one reading, and one who gives up must not cancel it for the rest.
    return reading.result() if reading.done() else await asyncio.shield(asyncio.wrap_future(reading))


async def _show(request: Request) -> Response:
    book = await _book()
    address = address_of(request.path_params.get("name") or "index")
    if address in book.files:
        return listed_file(request, book.files, address)
    shown = book.pages.get(address)
    title = shown.title.text if shown else "Not found"
    status = 200 if shown else 404
    return framed(request, "manual.html", status, title=title, book=book, address=address, shown=shown)


def install(app: FastAPI) -> None:
    for path in (ROOT_ADDRESS, f"{ROOT_ADDRESS}/{{name:path}}"):
        app.add_api_route(path, _show, methods=["GET", "HEAD"], include_in_schema=False)
