"""`clockfall verify`, `clockfall check-receipt` and `clockfall key`."""

import asyncio
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.auction_types import AUCTION_TYPES, LIFE_CYCLES
from app.proofs.replacements import Replacement, Replacements
from app.reports.rules_found import rules_found_lines
from app.terminal.options import AsJson, DatabaseUrl, DataDir, SigningKeyFile, settings_from
from app.terminal.output import each_file, printable
from app.terminal.progress import with_progress
from clearing.documents import Document, record
from clearing.refusal import Refusal

if TYPE_CHECKING:
    from app.proofs.findings import Verification
    from app.proofs.held import Held

Bundle = Annotated[Path, typer.Argument(help="The monitor's download of an auction's log.", readable=False)]
Receipts = Annotated[
    list[Path] | None,
    typer.Option("--receipt", help="Receipts or statements that the log must give. Repeatable."),
]
Keys = Annotated[
    list[str] | None,
    typer.Option("--key", "--public-key", help="A public key that you trust, or a file of them. Repeatable."),
]
Commitments = Annotated[
    list[Path] | None, typer.Option("--commitment", help="A file of commitments that you kept. Repeatable.")
]
Results = Annotated[
    list[Path] | None, typer.Option("--results", help="Signed results that must match the log. Repeatable.")
]
Auctions = Annotated[
    list[Path] | None,
    typer.Option(
        "--auction", help="With the register's bundle: an auction's, whose awards it must hold. Repeatable."
    ),
]
_MARKS = {"passed": "passed", "failed": "FAILED", "not_established": "not established"}


def held_in(keys: Keys, receipts: Receipts, commitments: Commitments, results: Results = None) -> "Held":
    from app.proofs import held

    return held.Held(
        held.trusted_keys(keys or ()),
        held.receipts_in(receipts or ()),
        held.commitments_in(commitments or ()),
        held.results_in(results or ()),
    )


def verify(
    bundle: Bundle,
    keys: Keys = None,
    receipts: Receipts = None,
    commitments: Commitments = None,
    results: Results = None,
    auctions: Auctions = None,
    as_json: AsJson = False,
) -> None:
    """Check an audit bundle: run the auction again from its log, and check every hash and signature.

    Example: clockfall verify t4-audit.jsonl --key keys.json --commitment commitments.json
    """
    from app.proofs.bundle_reader import lines_of
    from app.proofs.verify import verify as verify_lines

    kept = held_in(keys, receipts, commitments, results)

    def work(path: Path) -> "Verification":
        lines = with_progress(lines_of(path), "Checking entries")
        if not auctions:
            return verify_lines(LIFE_CYCLES, lines, kept)
        [check] = (each.check_against_auctions() for each in AUCTION_TYPES if each.check_against_auctions)
        return check(LIFE_CYCLES, lines, {str(each): lines_of(each) for each in auctions}, kept)

    each_file([bundle], work, verification_lines, as_json=as_json, passed=lambda found: found.ok)


def _result_line(result: Document) -> str:
    if result.get("cleared") is False:
        return "Result: it did not clear."
    bought = f"{Decimal(result['mw']):,} MW in {result['awards']:,} awards"
    if "price" not in result:
        return f"Result: {bought}."
    cost = f"£{Decimal(result['annual_cost']):,} a year"
    return f"Result: cleared in round {result['round']} at £{result['price']}, with {bought}, for {cost}."


def verification_lines(path: Path, found: "Verification") -> Iterator[str]:
    if failure := found.failure:
        where = f" at entry {failure.sequence:,}" if failure.sequence else ""
        yield printable(
            f"{path}: FAILED{where}{f' ({failure.type})' if failure.type else ''}. {failure.detail}"
        )
        return
    state = "final" if found.final else f"{found.status}, not final"
    yield printable(f"{path}: the log of {found.auction} holds ({state}).") + "\n"
    for check in found.checks:
        yield f"  {check.name.replace('_', ' ').capitalize():<21}{_MARKS[check.outcome]:<17}{check.detail}"
    if found.result:
        yield f"\n{_result_line(found.result)}"
    if found.rules:
        yield ""
        yield from map(printable, rules_found_lines(found.rules))
    yield f"\nSigned by {', '.join(found.public_keys)}"


@record
class ReceiptCheck:
    receipt_id: str
    in_final_log: bool
    fault: str | None
    replaced_by: tuple[Replacement, ...] = ()


@record
class ReceiptChecks:
    ok: bool
    key_trusted: bool
    receipts: tuple[ReceiptCheck, ...]


def check_receipt(
    files: Annotated[
        list[Path], typer.Argument(help="Receipts, inclusion proofs or statements of bids.", readable=False)
    ],
    keys: Keys = None,
    commitments: Commitments = None,
    as_json: AsJson = False,
) -> None:
    """Check a receipt's signature, and with an inclusion proof that it is in the final log.

    Example: clockfall check-receipt proofs.json --key keys.json
    """
    from app.proofs import held

    kept = held_in(keys, None, commitments)

    def sound_receipts() -> Iterator[Document]:
        for path in files:
            with suppress(Refusal):  # The file is refused in its own turn.
                found = held.receipts_in([path])
                yield from (each for each in found if not held.signature_fault(each, "receipt", kept.keys))

    replacements = Replacements(sound_receipts())

    def work(path: Path) -> ReceiptChecks:
        checks = []
        for each in held.documents_in(path, *held.A_BIDDERS_OWN):
            is_proof = each["kind"] == "inclusion_proof"
            fault = (
                held.proof_fault(each, kept)
                if is_proof
                else held.signature_fault(each, each["kind"], kept.keys)
            )
            receipt = held.receipt_in(each)
            later = () if fault else replacements.of(receipt)
            name = receipt.get("receipt_id", f"The bids that stood when {receipt.get('occasion')}")
            checks.append(ReceiptCheck(str(name), is_proof and not fault, fault, later))
        return ReceiptChecks(not any(check.fault for check in checks), bool(kept.keys), tuple(checks))

    each_file(files, work, _receipt_lines, as_json=as_json, passed=lambda found: found.ok)


def _receipt_lines(path: Path, found: ReceiptChecks) -> Iterator[str]:
    yield str(path)
    for check in found.receipts:
        good = "signed, and in the final log" if check.in_final_log else "signed"
        yield printable(f"  {check.receipt_id[:64]}  {f'FAILED. {check.fault}' if check.fault else good}")
        for later in check.replaced_by:
            replaced = f"replaced for {', '.join(later.subjects)} by {later.receipt_id[:64]}"
            yield printable(f"    {replaced}, unless a restart voided that")
    if not found.key_trusted:
        yield "No --key was given, so nothing shows that the signer is the operator."


def key(
    rotate: Annotated[
        bool, typer.Option("--rotate", help="Replace the private key. Old receipts stay good.")
    ] = False,
    data_dir: DataDir = None,
    database_url: DatabaseUrl = None,
    signing_key_file: SigningKeyFile = None,
) -> None:
    """Print the public keys, the newest last. Give them to the monitor and the bidders before the auction.

    Example: clockfall key --rotate
    """
    from app.proofs import keys
    from app.store.database import open_database

    settings = settings_from(data_dir=data_dir, database_url=database_url, signing_key_file=signing_key_file)

    async def run() -> None:
        async with open_database(settings) as database:
            if rotate:
                await keys.rotate(settings, database, datetime.now(UTC))
            elif not await keys.published_keys(database):
                await keys.SigningKey.open(settings, database, datetime.now(UTC))
            typer.echo("\n".join(each["public_key"] for each in await keys.published_keys(database)))

    asyncio.run(run())
