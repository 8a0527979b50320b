"""Writing to the register: one route for each of its commands."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from functools import cache, partial
from typing import Annotated, Literal

from fastapi import APIRouter, Request, Response
from typing_extensions import TypedDict

from app.accounts.roles import Role
from app.api.answers import Json
from app.api.bodies import record_in
from app.api.callers import Auctioneer, TheService, check_role, identify, service_of
from app.api.companies import is_company
from app.api.declarations import RETRY, takes
from app.api.large_bodies import read_from_staff
from app.api.schemas import schema_of
from app.api.sheets_parts import FILE, parts_of, takes_a_file_or_parts
from app.api.sheets_transfer import GIVES_A_FILE, download, preview
from app.api.stamps import admit, stamp
from app.api.submissions import Submission
from app.limits import MESSAGE_BYTES
from app.proofs.receipts import Receipt
from app.register.keeper import awards_of, keeper_of
from app.register.requests import read_from_operator, read_from_provider
from app.register.sheets.register import SettlementUpload, settlement_requests
from app.register.sheets.settlement_columns import TEMPLATES
from app.shapes import shape_named
from app.sheets.writer import Format, write_table
from app.threads import in_thread_if_large
from app.visibility.event_shapes import SeenEvent
from clearing.capacity.agreement_terms import AgreementTerms
from clearing.documents import Document, record
from clearing.refusal import Refusal, quoted
from settlement.register.commands import COMMANDS, Give
from settlement.register.entries import TransferTerms
from settlement.register.life_cycle import REGISTER_ID, KeptRegister

router = APIRouter(prefix="/register", tags=["Register"])

_RESTING_ON_OTHER_LOGS = ("apply-as-entrant", "decide-entrant", "record-instrument")

Instruction = Annotated[SeenEvent, shape_named("RegisterInstructedEvent")]
RequestReceipt = Annotated[Receipt, shape_named("RegisterRequestedReceipt")]


class CommandSchemas(TypedDict):
    # A JSON Schema for each command, by its name.
    commands: dict[str, Document]


@record
class Awards:
    # For an auction whose parameters have none.
    terms: AgreementTerms | None = None


@asynccontextmanager
async def _writing(request: Request, role: Role, name: str = "") -> AsyncIterator[Submission]:
    check_role(await identify(request), role)
    keeper = keeper_of(service_of(request))

    async def prepare() -> None:
        if name in _RESTING_ON_OTHER_LOGS:
            await keeper.keep()
        await keeper.open()

    stamped = await stamp(request, REGISTER_ID, [role], prepare=prepare)
    with stamped.arrival:
        yield await admit(request, stamped, [role])


async def _instruct(write: Submission, command: Give) -> Json[Instruction]:
    entry = await write.command(command)
    return await in_thread_if_large(len(write.body), lambda: Json(write.seat.event(entry)))


async def _check_held_elsewhere(write: Submission, command: Give) -> None:
    """Typed awards must not take the place of those that an auction here has made, or will make."""
    if await write.seat.service.registry.exists(command.given["auction_id"]):
        detail = "That auction is held here, so its agreements come from its own result."
        raise Refusal("auction_exists", detail, "Rule 6.3.1", kind="conflict")


async def _unknown_party(write: Submission) -> Refusal | None:
    """A request to a misspelt name would wait for ever. No near name is offered, as that could be private."""
    if len(write.body) > MESSAGE_BYTES:
        return Refusal("limit_exceeded", "A request for a transfer is at most 64 KB.", kind="too_large")
    with suppress(Refusal):  # A request that cannot be read is refused in the usual way.
        terms = record_in(write.body, TransferTerms)
        sides = {terms.from_provider, terms.to_provider}
        for name in sides - {own} if (own := write.seat.viewer.company) in sides else ():
            if not await is_company(write.seat.service, name):
                detail = f"There is no company {quoted(name)} here. Spell it exactly as that company does."
                return Refusal("unknown_company", detail, "Rule 9.2.3")
    return None


def _route(name: str) -> Callable[[Request], Awaitable[Json[Instruction | RequestReceipt]]]:
    async def from_the_operator(request: Request) -> Json[Instruction]:
        async with _writing(request, "auctioneer", name) as write:
            command = await read_from_staff(write.caller, partial(read_from_operator, name), write.body)
            if name == "create-agreements":
                await _check_held_elsewhere(write, command)
            return await _instruct(write, command)

    async def from_a_provider(request: Request) -> Json[RequestReceipt]:
        async with _writing(request, "bidder", name) as write:
            if name == "request-transfer" and (refusal := await _unknown_party(write)):
                return Json(await write.bids(KeptRegister, lambda _: refusal, f"{name}:"))
            return Json(await write.document(KeptRegister, partial(read_from_provider, name), f"{name}:"))

    return from_the_operator if COMMANDS[name].given_by == "operator" else from_a_provider


for _name, _command in COMMANDS.items():
    if _command.given_by == "server":
        continue
    router.add_api_route(
        f"/commands/{_name}",
        takes(_command.shape, RETRY)(_route(_name)),
        methods=["POST"],
        name=_name.replace("-", "_"),
        description=f"For the {_command.given_by}. {_command.shape.__doc__}",
    )


@router.get("/commands")
async def list_commands(request: Request) -> Json[CommandSchemas]:
    """The commands that the caller may give, each with the JSON Schema of its body."""
    role = check_role(await identify(request)).holder.role
    return Json(CommandSchemas(commands=_schemas(role)))


@cache
def _schemas(role: Role) -> dict[str, Document]:
    given_by = {"auctioneer": "operator", "bidder": "provider"}.get(role)
    return {name: schema_of(each.shape) for name, each in COMMANDS.items() if each.given_by == given_by}


@router.get("/templates/{name}.{file_format}", response_class=Response, openapi_extra=GIVES_A_FILE)
async def download_input_template(
    name: Literal["cpi", "demand", "weighting-factors", "metering", "dsr-metering"], file_format: Format
) -> Response:
    """An empty sheet of one of settlement's inputs."""
    sheet = TEMPLATES[name]
    return await download(name, file_format, lambda: write_table(sheet, (), file_format))


@router.post("/auctions/{auction_id}")
@takes(Awards, RETRY)
async def enter_awards(service: TheService, request: Request, auction_id: str) -> Json[Instruction]:
    """Enters the awards of a final auction that were held up, as when its parameters gave no terms."""
    async with _writing(request, "auctioneer") as write:
        auction, given = await service.registry.current(auction_id), record_in(write.body, Awards)
        return await _instruct(write, await asyncio.to_thread(awards_of, auction, given.terms))


@router.post("/sheets/preview", openapi_extra=takes_a_file_or_parts(file={"type": "array", "items": FILE}))
async def preview_settlement_sheets(
    service: TheService, caller: Auctioneer, request: Request
) -> Json[SettlementUpload]:
    """Reads monthly figures, stress metering or DSR metering. Send the answer's `request` to its `command`.

    To give several files, send a form with a part named `file` for each.
    """
    register, now = await keeper_of(service).read(), service.clock.now()
    content_type = request.headers.get("content-type")
    return await preview(
        request, caller, lambda body: settlement_requests(parts_of(body, content_type), register, now)
    )
