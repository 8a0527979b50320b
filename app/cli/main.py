"""The commands. Each imports what it needs when it runs, so that `clear` does not wait for a web server."""

import io
import sys
from collections.abc import Callable

import typer

from app.auction_types import AUCTION_TYPES
from app.cli import accounts, backup, clear, compare, monitor, report, serve, verify
from app.terminal.output import complain
from clearing.refusal import Refusal

cli = typer.Typer(
    help="Clockfall runs Capacity Market auctions. It is not the official system.\n\nTry: clockfall demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
_COMMANDS: dict[Callable[..., None], str] = {
    serve.serve: "Run the service.",
    serve.demo: "Run it with sample auctions and robot bidders.",
    accounts.invite: "Print a one-time link for a new person.",
    accounts.token: "Make, list or revoke API tokens.",
    verify.key: "Print the public keys, or rotate the signing key.",
    backup.backup: "Copy the whole database to a file.",
    backup.restore: "Fill an empty database from a backup.",
    backup.encrypt: "Encrypt the database, or change its storage key.",
    clear.clear: "Clear capacity and CfD auction files.",
    compare.compare: "Clear an auction again on other terms.",
    verify.verify: "Check an audit bundle.",
    verify.check_receipt: "Check receipts and inclusion proofs.",
    report.report: "Write the auction monitor's report.",
    monitor.monitor_key: "Make or print the monitor's own key.",
    monitor.commit_lottery: "Commit to the monitor's half of the lottery.",
    monitor.reveal_lottery: "Give it, if a result is waiting for it.",
    monitor.attest: "Check a bundle, and sign its head and result.",
    **{command: summary for each in AUCTION_TYPES for command, summary in each.commands.items()},
}
for _command, _summary in _COMMANDS.items():
    cli.command(short_help=_summary)(_command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A terminal that has no £ still gets its answer.
            stream.reconfigure(errors="backslashreplace")
    try:
        cli()
    except Refusal as refusal:
        complain(refusal)
        sys.exit(2)
