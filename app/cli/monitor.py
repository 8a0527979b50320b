"""The monitor's commands under two-person control. Each prints a document for the auctioneer to file."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.auction_types import LIFE_CYCLES
from app.cli.verify import Bundle, Commitments, Keys, Receipts, held_in, verification_lines
from app.terminal.progress import with_progress
from clearing.refusal import Refusal

if TYPE_CHECKING:
    from app.proofs.held import Held
    from app.proofs.monitor_signing import Verified

MonitorKey = Annotated[
    Path, typer.Option("--monitor-key", help="The file that `clockfall monitor-key` made.", readable=False)
]


def monitor_key(
    file: Annotated[
        Path, typer.Argument(help="Your private key. It is made if it is not there.", readable=False)
    ],
) -> None:
    """Print the monitor's public key, for an auction's `monitor_key`. Keep the file: it cannot be replaced.

    Example: clockfall monitor-key monitor.pem
    """
    from app.proofs.keys import read_key, write_new_key

    if not file.exists():
        write_new_key(file, replacing=False)
    typer.echo(read_key(file).public_key)


def commit_lottery(
    commitments: Annotated[Path, typer.Argument(help="The auction's public commitments.", readable=False)],
    key_file: MonitorKey,
    keys: Keys = None,
) -> None:
    """Commit to your half of the lottery, before the bidding. Send the auctioneer what it prints.

    Example: clockfall commit-lottery commitments.json --monitor-key monitor.pem
    """
    from app.proofs.held import signature_fault
    from app.proofs.keys import read_key
    from app.proofs.monitor_signing import lottery_commitment

    kept = held_in(keys, None, [commitments])
    if fault := signature_fault(kept.commitments[0], "commitment", kept.keys):
        raise Refusal("invalid_value", fault)
    typer.echo(json.dumps(lottery_commitment(read_key(key_file), kept.commitments[0])))


def _sound(bundle: Path, kept: "Held") -> "Verified":
    """What it finds goes to standard error, so that the document alone can be sent to a file."""
    from app.proofs.bundle_reader import lines_of
    from app.proofs.monitor_signing import verified

    found = verified(LIFE_CYCLES, with_progress(lines_of(bundle), "Checking entries"), kept)
    typer.echo("\n".join(verification_lines(bundle, found.verification)), err=True)
    if not found.verification.ok:
        raise typer.Exit(1)
    return found


def reveal_lottery(
    bundle: Bundle, key_file: MonitorKey, keys: Keys = None, commitments: Commitments = None
) -> None:
    """Check a bundle, and give your lottery secret only if its result is waiting for it.

    Example: clockfall reveal-lottery t4-audit.jsonl --monitor-key monitor.pem --key keys.json
    """
    from app.proofs.keys import read_key
    from app.proofs.monitor_signing import lottery_reveal

    signer = read_key(key_file)
    typer.echo(json.dumps(lottery_reveal(signer, _sound(bundle, held_in(keys, None, commitments)))))


def attest(
    bundle: Bundle,
    key_file: MonitorKey,
    keys: Keys = None,
    receipts: Receipts = None,
    commitments: Commitments = None,
) -> None:
    """Check a bundle as `verify` does, and sign its head and its result (Guidelines 3.5.3).

    Example: clockfall attest t4-audit.jsonl --monitor-key monitor.pem --key keys.json
    """
    from app.proofs.keys import read_key
    from app.proofs.monitor_signing import attestation

    signer = read_key(key_file)
    typer.echo(json.dumps(attestation(signer, _sound(bundle, held_in(keys, receipts, commitments)))))
