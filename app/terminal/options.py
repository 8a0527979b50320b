"""Options that several commands share."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.files.named_sets import FOLDER_VARIABLE
from clearing.refusal import Refusal

if TYPE_CHECKING:
    from app.settings import Settings

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document a line, one line a file.")]
Auction = Annotated[
    str | None, typer.Option(help="Part of the auction's name, where a register holds several.")
]
DataDir = Annotated[
    Path | None, typer.Option(help="The private folder for the SQLite database. [default: clockfall-data]")
]
DatabaseUrl = Annotated[
    str | None, typer.Option(help="Use PostgreSQL, as in postgresql://USER:PASSWORD@HOST/DATABASE.")
]
SigningKeyFile = Annotated[
    Path | None, typer.Option(help="The private key that signs receipts. [default: in the data folder]")
]
Port = Annotated[int, typer.Option(min=0, max=65_535, help="0 takes any free port.")]
Host = Annotated[str, typer.Option(help="The address to listen on.")]
PublicUrl = Annotated[str | None, typer.Option(help="The address that people use, if not the server's own.")]
ParametersDir = Annotated[
    Path | None,
    typer.Option(
        exists=True, file_okay=False, help="A folder of your own parameter sets, terms and frameworks."
    ),
]


def use_parameters_in(folder: Path | None) -> None:
    if folder:
        os.environ[FOLDER_VARIABLE] = str(folder.absolute())


def settings_from(**flags: Any) -> "Settings":
    """A flag that is given prevails over its environment variable."""
    from pydantic import ValidationError

    from app.settings import Settings

    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        raise Refusal("invalid_value", f"The setting {first['loc'][0]} is wrong: {first['msg']}.") from None
