"""The published vectors hold for the Python code. tests/browser/test_checker.py tries them on the page."""

import json

import pytest

from app.auction_types import LIFE_CYCLES
from app.pages.make_checker import checker_html
from app.pages.routes import CHECKER
from app.proofs import held
from app.proofs.receipts import leaf_of
from app.proofs.verify import verify
from clearing.documents import read
from clearing.lottery import joint_seed, lottery_number, seed_sha256
from clearing.refusal import Refusal
from clearing.signed import canonical, without
from clock.auction import decide
from clock.control import FileDocument
from clock.monitor_documents import BY_KIND
from docs.make_vectors import vectors
from tests.support.vectors import DOCUMENTS, OPERATOR_KEY, VECTORS, bundle_of

KEYS = frozenset([OPERATOR_KEY])
# What Clockfall says for each cause. It sets a document against the log, where the page has only others.
SAID = {
    "signature": ("does not match its signature", "not_the_monitors"),
    "untrusted_key": ("not a trusted key", "not_the_monitors", "not those that the log gives"),
    "newer_format": ("newer_format",),
    "malformed": ("malformed_json", "repeated_key"),
    "path": ("The path",),
    "unknown_commitment": ("not among those",),
    "conflict": ("lacks the commitment", "does not give the statement", "not those that the log gives"),
    "attestation": ("stale_attestation", "not those that the log gives"),
    "secret": ("wrong_secret", "not those that the log gives"),
    "seed": ("another seed",),
}


@pytest.fixture(scope="module")
def stages():
    """Each entry of the bundle, with the auction as it leaves it."""
    seen = []
    found = verify(LIFE_CYCLES, VECTORS["bundle"], held.Held(KEYS), lambda *stage: seen.append(stage))
    passed = {check.name for check in found.checks if check.outcome == "passed"}
    assert found.final, found
    assert {"access", "two_person_control", "result"} <= passed, found
    return seen


def file_with(stages, document):
    """As the auctioneer would, at the point where the log has one of its kind."""
    kinds = [entry.data.get("document", {}).get("kind") for entry, _ in stages]
    entry, auction = stages[kinds.index(document["kind"]) - 1]
    decide(auction, FileDocument(read(BY_KIND[document["kind"]], document)), entry.received_at)


def fault_of(path, given, stages):
    if path.read_text().startswith('{"lottery_seed":'):
        found = seed_sha256(json.loads(path.read_text())["lottery_seed"])
        return None if found == given[0]["lottery_seed_sha256"] else "It is another seed."
    kinds = (*held.A_BIDDERS_OWN, *BY_KIND, "commitment", "signed_results", "access_link")
    (document,) = held.documents_in(path, *kinds)
    if (kind := document["kind"]) in BY_KIND:
        return file_with(stages, document)
    if kind == "inclusion_proof":
        return held.proof_fault(document, held.Held(KEYS, commitments=given))
    if kind == "access_link":
        return held.signature_fault(document, kind, KEYS)
    place = {"commitment": "commitments", "signed_results": "results"}.get(kind, "receipts")
    failure = verify(LIFE_CYCLES, VECTORS["bundle"], held.Held(KEYS, **{place: [document]})).failure
    return failure and failure.detail


@pytest.mark.parametrize("case", VECTORS["cases"], ids=lambda case: case["name"])
def test_each_document_passes_or_fails_for_its_cause(case, stages, tmp_path):
    (path := tmp_path / "document").write_text(case["text"], encoding="utf-8")
    commitments = [DOCUMENTS[name] for name in case["given"] if DOCUMENTS[name].get("kind") == "commitment"]
    try:
        said = fault_of(path, commitments, stages)
    except Refusal as refusal:
        said = refusal.code
    assert any(each in (said or "") for each in SAID[case["fault"]]) if case["fault"] else not said, said


@pytest.mark.parametrize("case", VECTORS["bundle_cases"], ids=lambda case: case["name"])
def test_each_altered_bundle_fails_its_check(case):
    failure = verify(LIFE_CYCLES, bundle_of(case), held.Held(KEYS)).failure
    assert failure.check == {"signature": "signatures"}.get(case["fault"], case["fault"])


def test_the_encodings_hashes_and_lottery_numbers(stages):
    for each in VECTORS["encoding"]:
        assert canonical(json.loads(each["json"])) == each["canonical"]
    assert [entry.hash for entry, _ in stages] == VECTORS["entry_hashes"]
    assert leaf_of(without(DOCUMENTS["receipt"], "public_key", "signature")).hex() == VECTORS["leaf"]
    lottery = VECTORS["lottery"]
    assert joint_seed(lottery["seed"], lottery["monitor_secret"]) == lottery["joint_seed"]
    for seed, numbers in (("seed", "numbers"), ("joint_seed", "joint_numbers")):
        assert {key: lottery_number(lottery[seed], key) for key in lottery[numbers]} == lottery[numbers]
    winners = {award["cmu_id"] for award in DOCUMENTS["results"]["results"]["awards"]}
    assert winners & {"B1", "B2"} == {min(lottery["joint_numbers"], key=lottery["joint_numbers"].get)}


def test_the_vectors_come_out_the_same_each_time():
    assert vectors() == vectors()


def test_the_committed_checker_is_what_its_sources_give():
    is_current = CHECKER.read_text(encoding="utf-8") == checker_html()
    assert is_current, "Run `python -m app.pages.make_checker`."
