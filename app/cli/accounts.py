"""`clockfall token` and `clockfall invite`. Both work beside a running server."""

import asyncio
from collections.abc import Awaitable, Callable
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from app.terminal.options import DatabaseUrl, DataDir, PublicUrl, settings_from
from app.terminal.output import table
from clearing.refusal import Refusal

if TYPE_CHECKING:
    from app.accounts.access_log import AccessLog
    from app.settings import Settings

T = TypeVar("T")


class Role(StrEnum):
    auctioneer = "auctioneer"
    monitor = "monitor"
    bidder = "bidder"


Company = Annotated[str | None, typer.Option(help="A bidder's company, spelt as in the auction file.")]


def _change(settings: "Settings", work: Callable[["AccessLog"], Awaitable[T]]) -> T:
    from app.accounts.operator import changing
    from app.proofs.keys import sign_access_if_able
    from app.store.database import open_database

    async def run() -> T:
        async with open_database(settings) as database:
            await sign_access_if_able(settings, database)
            async with changing(settings, database) as log:
                return await work(log)

    return asyncio.run(run())


def token(
    role: Annotated[Role | None, typer.Option(help="What the new token may do.")] = None,
    company: Company = None,
    label: Annotated[str | None, typer.Option(help="The name under which its actions are logged.")] = None,
    show: Annotated[bool, typer.Option("--list", help="List the tokens that are in force.")] = False,
    revoke: Annotated[str | None, typer.Option(help="End a token, given by itself or by its ID.")] = None,
    data_dir: DataDir = None,
    database_url: DatabaseUrl = None,
) -> None:
    """Print a new API token. Only its hash is stored, so it cannot be shown again.

    Example: clockfall token --role bidder --company "Alder Power"
    """
    from app.accounts import operator

    settings = settings_from(data_dir=data_dir, database_url=database_url)
    if (role is not None) + show + (revoke is not None) != 1:
        raise Refusal("invalid_value", "Give one of --role, --list and --revoke.")
    if role:
        typer.echo(_change(settings, lambda log: operator.make_token(log, role.value, company, label)))
    elif revoke is not None:
        _change(settings, lambda log: operator.revoke_token(log, revoke))
        typer.echo("The token is revoked.")
    else:
        rows = (
            (
                each["id"],
                each["role"],
                each["company"] or "",
                each["label"],
                each["person"] or "",
                each["created_at"].isoformat(),
            )
            for each in asyncio.run(operator.list_tokens(settings))
        )
        typer.echo("\n".join(table(("ID", "Role", "Company", "Label", "Person", "Created"), rows)))


def invite(
    email: Annotated[str, typer.Option(help="What they will sign in with. No email is sent.")],
    name: Annotated[str | None, typer.Option(help="Their name, as the log will show it.")] = None,
    role: Role = Role.auctioneer,
    company: Company = None,
    reset: Annotated[bool, typer.Option("--reset", help="Reset the access of an existing person.")] = False,
    public_url: PublicUrl = None,
    data_dir: DataDir = None,
    database_url: DatabaseUrl = None,
) -> None:
    """Print a one-time link with which a person sets their password. This makes the first auctioneer.

    Example: clockfall invite --email auctioneer@example.org --name "Duty auctioneer"
    """
    from app.accounts import operator, people

    settings = settings_from(data_dir=data_dir, database_url=database_url, public_url=public_url)
    if reset:
        secret = _change(settings, lambda log: operator.reset_person(log, email))
    else:
        person = {"email": email, "name": name or email, "role": role.value, "company": company}
        secret = _change(settings, lambda log: operator.invite_person(log, person))
    typer.echo(people.link(settings.public_url or "http://127.0.0.1:8000", secret))
