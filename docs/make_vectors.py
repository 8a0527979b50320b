"""Writes the test vectors that docs/proof-formats.md describes: `python -m docs.make_vectors`."""

import json
from collections.abc import Iterator
from pathlib import Path

from app.auction_types import LIFE_CYCLES
from app.proofs.bid_statements import StandingBids
from app.proofs.receipts import Receipts, leaf_of
from app.proofs.signatures import Signer
from app.proofs.signed_results import results_statement
from app.store.entries import LogEntry
from clearing.documents import Document
from clearing.lottery import joint_seed, lottery_number, seed_sha256
from clearing.signed import canonical, sha256, without
from tests.support.controlled_log import MONITOR, SEED, ControlledLog
from tests.support.logs import OPERATOR, STRANGER

VECTORS = Path(__file__).with_name("proof-vectors.json")
_ENCODED = (
    '{ "b": [1, -2, true, null], "a": {"z": {}, "y": []} }',
    '{"10": 0, "9": 0, "B": 0, "_": 0, "a": 0}',
    r'"\u00a3 \u2028 \ud83c\udf33 \/ \u007f"',
    r'"\" \\ \b \f \n \r \t \u0000 \u001F"',
    "9007199254740991",
)
_OTHER_HASH = sha256("Something else")


def _signed_again(signer: Signer, document: Document, **changes: object) -> Document:
    return signer.sign(without(document, "signature") | changes)


def _published(entries: list[LogEntry]) -> Iterator[Document]:
    auction = None
    for entry in entries:
        auction = LIFE_CYCLES.apply(auction, entry.event)
        yield OPERATOR.sign(results_statement(entry, auction) or {})


def _documents(made: ControlledLog) -> dict[str, Document]:
    log, tree, standing = made.log(), Receipts(), StandingBids("Birch")
    for entry in log.entries:
        tree.add(entry)
    first, second = log.receipts()
    created, *_, closed, final = log.commitments()
    statements = [each for entry in log.entries if (each := standing.take(entry, ()))]
    *_, results = published = list(_published(log.entries))
    proof = {"receipt": second, "path": tree.paths("Birch", [1])[0], "commitment": final}
    return {
        "first receipt": first,
        "receipt": second,
        "proof": {"kind": "inclusion_proof", "version": 1, **proof},
        "first commitment": created,
        "commitment of the close": closed,
        "final commitment": final,
        "statement": OPERATOR.sign(statements[-1]),
        "provisional results": next(each for each in published if each["stage"] == "provisional"),
        "results": results,
        "lottery commitment": made.lottery_commitment,
        "lottery reveal": made.lottery_reveal,
        "attestation": made.attestation,
        "access link": json.loads(made.lines()[-1])["access"][0]["link"],
        "seed": {"lottery_seed": SEED},
    }


def _cases(good: dict[str, Document]) -> Iterator[Document]:
    def case(name: str, fault: str | None, text: Document | str, *given: str) -> Document:
        return {
            "name": name,
            "text": text if isinstance(text, str) else canonical(text),
            "given": given,
            "fault": fault,
        }

    receipt, proof, results, reveal = (good[key] for key in ("receipt", "proof", "results", "lottery reveal"))
    dearer = [receipt["bids"][0] | {"exit_price": "74.00"}, *receipt["bids"][1:]]
    other_results = results["results"] | {"price": "74.00"}
    for name, document in good.items():
        yield case(name, None, document, *(each for each in good if each != name))
        if "auction" in document:
            yield case(f"{name}, altered", "signature", document | {"auction": "t1"})
            yield case(f"{name}, by another key", "untrusted_key", _signed_again(STRANGER, document))
    yield case("receipt, with another price", "signature", receipt | {"bids": dearer})
    yield case(
        "receipt, signed in capitals", "signature", receipt | {"signature": receipt["signature"].upper()}
    )
    yield case("receipt, by the monitor", "untrusted_key", _signed_again(MONITOR, receipt))
    yield case("receipt, of version 2", "newer_format", _signed_again(OPERATOR, receipt, version=2))
    yield case("receipt, with a repeated key", "malformed", '{"round":9,' + canonical(receipt)[1:])
    yield case("receipt, cut short", "malformed", canonical(receipt)[:-9])
    yield case("proof, with another price", "signature", proof | {"receipt": receipt | {"bids": dearer}})
    yield case("proof, of another receipt", "path", proof | {"receipt": good["first receipt"]})
    yield case("proof, with another hash", "path", proof | {"path": [_OTHER_HASH, *proof["path"][1:]]})
    yield case("proof, with a short path", "path", proof | {"path": proof["path"][1:]})
    yield case("proof, before the end", "path", proof | {"commitment": good["commitment of the close"]})
    yield case("proof, of a commitment not given", "unknown_commitment", proof, "first commitment")
    second_log = _signed_again(OPERATOR, good["final commitment"], head=_OTHER_HASH)
    yield case("commitment, of a second log", "conflict", second_log, "final commitment")
    stood = [bid | {"exit_price": "74.00"} for bid in good["statement"]["bids"]]
    statement = _signed_again(OPERATOR, good["statement"], bids=stood)
    yield case("statement, with another price", "conflict", statement, "receipt")
    unattested = _signed_again(OPERATOR, results, results=other_results)
    yield case("results, not those attested", "attestation", unattested)
    for name, fault, control in (
        ("with the attestation left out", "attestation", {"attestation": None}),
        (
            "attested by another key",
            "untrusted_key",
            {"attestation": _signed_again(STRANGER, good["attestation"])},
        ),
        ("with another secret", "secret", {"monitor_secret": _OTHER_HASH}),
    ):
        yield case(
            f"results, {name}", fault, _signed_again(OPERATOR, results, control=results["control"] | control)
        )
    early = good["provisional results"]
    two_prices = _signed_again(OPERATOR, early, results=early["results"] | {"price": "74.00"})
    yield case("results, with two prices", "conflict", two_prices, "provisional results")
    stale = _signed_again(MONITOR, good["attestation"], results_sha256=_OTHER_HASH)
    yield case("attestation, of other results", "attestation", stale, "results")
    yield case("attestation, by the operator", "untrusted_key", _signed_again(OPERATOR, good["attestation"]))
    other_secret = _signed_again(MONITOR, reveal, secret=_OTHER_HASH)
    yield case("lottery reveal, of another secret", "secret", other_secret, "lottery commitment")
    yield case("access link, altered", "signature", good["access link"] | {"concerns": []})
    yield case("seed, another", "seed", {"lottery_seed": _OTHER_HASH}, "first commitment")


def _bundle_cases(lines: list[str]) -> Iterator[Document]:
    def case(name: str, fault: str, line: int, text: str | None) -> Document:
        return {"name": name, "line": line, "text": text, "fault": fault}

    last, seal = len(lines) - 1, json.loads(lines[-1])
    bid = next(number for number, line in enumerate(lines) if "61.37" in line)
    *earlier, newest = seal["access"]
    yield case("a bid is changed", "chain", bid, lines[bid].replace("61.37", "74.00"))
    yield case("a bid is left out", "chain", bid, None)
    yield case("the seal is left out", "chain", last, None)
    yield case("the seal is changed", "signature", last, canonical(seal | {"access": earlier}))
    for name, access in (
        ("a link is left out", seal["access"][1:]),
        (
            "a link's entry is changed",
            [*earlier, newest | {"entry": newest["entry"] | {"change": "invited"}}],
        ),
    ):
        yield case(name, "access", last, canonical(_signed_again(OPERATOR, seal, access=access)))


def vectors() -> Document:
    made = ControlledLog()
    good, lines, secret = _documents(made), made.lines(), made.lottery_reveal["secret"]
    joint = joint_seed(SEED, secret)
    return {
        "version": 1,
        "keys": {
            name: {"private_key": signer.private_hex.decode(), "public_key": signer.public_key}
            for name, signer in (("operator", OPERATOR), ("monitor", MONITOR))
        },
        "encoding": [{"json": text, "canonical": canonical(json.loads(text))} for text in _ENCODED],
        "lottery": {
            "seed": SEED,
            "seed_sha256": seed_sha256(SEED),
            "monitor_secret": secret,
            "joint_seed": joint,
            "numbers": {each: lottery_number(SEED, each) for each in ("B1", "B2")},
            "joint_numbers": {each: lottery_number(joint, each) for each in ("B1", "B2")},
        },
        "leaf": leaf_of(without(good["receipt"], "public_key", "signature")).hex(),
        "documents": good,
        "cases": list(_cases(good)),
        "bundle": lines,
        "entry_hashes": [sha256(line) for line in lines[1:-1]],
        "bundle_cases": list(_bundle_cases(lines)),
    }


if __name__ == "__main__":
    VECTORS.write_text(json.dumps(vectors(), indent=1) + "\n", encoding="utf-8", newline="\n")
