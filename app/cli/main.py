"""The commands. Each imports what it needs when it runs, so that `clear` does not wait for a web server."""

import io
import sys

import typer

from app.cli import accounts, backup, clear, compare, prequalify, report, serve, settle, units, verify
from app.cli.output import complain
from clearing.refusal import Refusal

cli = typer.Typer(
    help="Clockfall runs Capacity Market auctions. It is not the official system.\n\nTry: clockfall demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _command in (serve.serve, serve.demo, accounts.token, accounts.invite, clear.clear, units.units):
    cli.command()(_command)
for _check in (verify.verify, verify.check_receipt, verify.key, backup.backup, backup.restore):
    cli.command()(_check)
cli.command()(report.report)
cli.command()(compare.compare)
cli.command()(settle.settle)
cli.command()(prequalify.prequalify)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A terminal that has no £ still gets its answer.
            stream.reconfigure(errors="backslashreplace")
    try:
        cli()
    except Refusal as refusal:
        complain(refusal)
        sys.exit(2)
