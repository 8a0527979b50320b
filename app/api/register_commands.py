"""Writing to the register: one route for each of its commands."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from functools import cache
from typing import Literal

from fastapi import APIRouter, Request, Response

from app.api.bodies import record_in
from app.api.callers import Auctioneer, TheService, check_role, identify, service_of
from app.api.openapi import RETRY, takes
from app.api.seats import Submission, admit, json_response, stamp
from app.api.sheets_transfer import GIVES_A_FILE, TAKES_A_FILE, download, upload
from app.files.json_text import parse_json
from app.live.register_keeper import awards_of
from app.sheets.register import settlement_requests
from app.sheets.settlement_columns import CPI, DEMAND, METERING
from app.sheets.writer import Format, write_table
from app.threads import in_thread_if_large
from app.visibility import Role, see_event
from clearing.capacity.agreement_terms import AgreementTerms
from clearing.documents import Document, adapter, record
from clearing.refusal import Refusal
from settlement.register.commands import COMMANDS, Give, read_command
from settlement.register.life_cycle import REGISTER_ID, KeptRegister

router = APIRouter(prefix="/register", tags=["Register"])


@record
class Awards:
    # For an auction whose parameters have none.
    terms: AgreementTerms | None = None


@asynccontextmanager
async def _writing(request: Request, role: Role) -> AsyncIterator[Submission]:
    check_role(await identify(request), role)
    await service_of(request).register.open()
    stamped = await stamp(request, REGISTER_ID, [role])
    with stamped.arrival:
        yield await admit(request, stamped, [role])


async def _instruct(write: Submission, command: Give) -> Response:
    entry = await write.command(command)
    return json_response(see_event(write.seat.viewer, write.seat.runner.auction, entry))


async def _check_held_elsewhere(write: Submission, command: Give) -> None:
    """Typed awards must not take the place of those that an auction here has made, or will make."""
    if await write.seat.service.registry.exists(command.given["auction_id"]):
        detail = "That auction is held here, so its agreements come from its own result."
        raise Refusal("auction_exists", detail, "Rule 6.3.1", kind="conflict")


def _route(name: str) -> Callable[[Request], Awaitable[Response]]:
    async def from_the_operator(request: Request) -> Response:
        async with _writing(request, "auctioneer") as write:
            command = await in_thread_if_large(
                len(write.body), lambda: read_command(name, parse_json(write.body), None)
            )
            if name == "create-agreements":
                await _check_held_elsewhere(write, command)
            return await _instruct(write, command)

    async def from_a_provider(request: Request) -> Response:
        async with _writing(request, "bidder") as write:
            receipt = await write.bids(
                KeptRegister, lambda company: read_command(name, parse_json(write.body), company), f"{name}:"
            )
            return json_response(receipt)

    return from_the_operator if COMMANDS[name].given_by == "operator" else from_a_provider


for _name, _command in COMMANDS.items():
    router.add_api_route(
        f"/commands/{_name}",
        _route(_name),
        methods=["POST"],
        name=_name.replace("-", "_"),
        description=f"For the {_command.given_by}. {_command.shape.__doc__}",
        openapi_extra=takes(_command.shape, RETRY),
    )


@router.get("/commands")
async def list_commands(request: Request) -> Response:
    """The commands that the caller may give, each with the JSON Schema of its body."""
    role = check_role(await identify(request)).holder.role
    return json_response({"commands": _schemas(role)})


@cache
def _schemas(role: Role) -> Document:
    given_by = {"auctioneer": "operator", "bidder": "provider"}.get(role)
    return {
        name: adapter(each.shape).json_schema()
        for name, each in COMMANDS.items()
        if each.given_by == given_by
    }


@router.get("/templates/{name}.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_input_template(
    name: Literal["cpi", "demand", "metering"], file_format: Format
) -> Response:
    """An empty sheet of one of settlement's inputs."""
    sheet = {"cpi": CPI, "demand": DEMAND, "metering": METERING}[name]
    return await download(name, file_format, lambda: write_table(sheet, (), file_format))


@router.post("/auctions/{auction_id}", openapi_extra=takes(Awards, RETRY))
async def enter_awards(service: TheService, request: Request, auction_id: str) -> Response:
    """Enters the awards of a final auction that were held up, as when its parameters gave no terms."""
    async with _writing(request, "auctioneer") as write:
        auction, given = await service.registry.current(auction_id), record_in(write.body, Awards)
        return await _instruct(write, await asyncio.to_thread(awards_of, auction, given.terms))


@router.post("/sheets/preview", openapi_extra=TAKES_A_FILE)
async def preview_settlement_sheets(service: TheService, caller: Auctioneer, request: Request) -> Response:
    """Reads CPI and demand, or metering. To record it, send the answer's `request` to its `command`."""
    register, now = await service.register.read(), service.clock.now()
    return await upload(request, caller, lambda data: json_response(settlement_requests(data, register, now)))
