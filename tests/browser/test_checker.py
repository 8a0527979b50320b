"""The offline checker, and the same checks on the bidder's own page."""

import json
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from app.pages.routes import CHECKER
from app.proofs import keys
from clearing.signed import canonical, sha256, without
from tests.browser.offline_checker import OfflineChecker
from tests.browser.stage import HTML, Stage, check, dialog, enter, press, price, row, saved, tab
from tests.support.controlled_log import MONITOR
from tests.support.files import PARAMETERS, capacity_file
from tests.support.logs import OPERATOR, STRANGER
from tests.support.server import eventually, ok
from tests.support.vectors import DOCUMENTS, MONITOR_KEY, OPERATOR_KEY, VECTORS, bundle_of

NO_ED25519 = (
    "SubtleCrypto.prototype.importKey = async () => { throw new DOMException('', 'NotSupportedError'); }"
)


@pytest.fixture(scope="module")
def opened(chromium):
    """With no server anywhere."""
    stage = Stage(chromium, SimpleNamespace(url=None))
    yield OfflineChecker(stage)
    stage.close()
    assert stage.errors == []


@pytest.fixture
def checker(opened):
    opened.page.reload()
    return opened.trust(OPERATOR_KEY, MONITOR_KEY)


def signed_again(document, signer=OPERATOR, **changes):
    return signer.sign(without(document, "signature") | changes)


def test_the_pages_code_agrees_with_every_vector(checker):
    cases = [
        [case["text"], *(json.dumps(DOCUMENTS[name]) for name in case["given"])] for case in VECTORS["cases"]
    ]
    bundles = [VECTORS["bundle"], *map(bundle_of, VECTORS["bundle_cases"])]
    found = checker.page.evaluate(
        """async ([cases, choices, { encoding, lottery, bundle, documents }]) => {
            const { canonical, sha256, leafOf, lotteryNumber } = proofs_signed;
            const judged = (texts) => proofs_verdicts.judge(texts.map((text) => ({ text })), choices);
            const entries = bundle.slice(1, -1).map((line) => JSON.parse(line));
            return {
                faults: (await Promise.all(cases.map(judged))).map(([{ fault }]) => fault?.code ?? null),
                encoded: encoding.map(({ json }) => canonical(proofs_reading.parseStrictly(json))),
                hashes: await Promise.all(entries.map((entry) => sha256(canonical(entry)))),
                leaf: await leafOf(documents.receipt),
                number: await lotteryNumber(lottery.seed, "B1"),
            };
        }""",
        [
            [*cases, *(["\n".join(lines)] for lines in bundles)],
            {"keys": [OPERATOR_KEY], "monitorKeys": [MONITOR_KEY], "entrants": []},
            {key: VECTORS[key] for key in ("encoding", "lottery", "bundle", "documents")},
        ],
    )
    wanted = [*VECTORS["cases"], {"name": "bundle", "fault": None}, *VECTORS["bundle_cases"]]
    names = [case["name"] for case in wanted]
    assert list(zip(names, found.pop("faults"), strict=True)) == [
        (case["name"], case["fault"]) for case in wanted
    ]
    assert found == {
        "encoded": [each["canonical"] for each in VECTORS["encoding"]],
        "hashes": VECTORS["entry_hashes"],
        "leaf": VECTORS["leaf"],
        "number": VECTORS["lottery"]["numbers"]["B1"],
    }


def test_it_says_what_is_established_and_shows_what_was_signed(checker):
    page, lottery = checker.page, VECTORS["lottery"]
    page.get_by_label("IDs of CMUs").fill("B1, B2")
    found = dict(zip(DOCUMENTS, checker.check(*DOCUMENTS.values()), strict=True))
    assert {name for name, each in found.items() if each.standing != "Checked"} == {
        "first receipt",
        "access link",
    }
    for name, said in {
        "first receipt": f"Replaced for B1 by the later receipt {DOCUMENTS['receipt']['receipt_id']}",
        "receipt": "Not establishedThat it still stands",
        "proof": "EstablishedThat commitment is among those that you gave",
        "statement": "match a receipt that you gave: 2 of 2",
        "results": "Price£26.00",
        "attestation": "exactly the final results",
        "lottery reveal": "the secret to which the monitor committed",
        "seed": f"the number of B2 is {lottery['joint_numbers']['B2']}",
    }.items():
        assert said in found[name].text

    hostile = signed_again(DOCUMENTS["receipt"], company=HTML)
    altered = json.dumps(DOCUMENTS["proof"]).replace("26.00", "74.00")
    good, bad, _ = checker.check(hostile, altered, DOCUMENTS["results"])
    assert (HTML in good.text, bad.standing, "74.00" in bad.text) == (True, "Rejected", False)
    expect(page.get_by_role("alert")).to_contain_text("1 of 3 rejected")
    check(page, "checker")

    assert {each.standing for each in checker.trust("").verdicts()} == {"Rejected", "Signer unknown"}
    # A forger's document must not be able to bring its own key.
    assert checker.trust(signed_again(hostile, STRANGER)).verdicts() == []
    expect(page.get_by_role("alert")).to_contain_text("The operator's keys cannot be read")


def test_it_takes_what_is_pasted_or_dropped_and_names_what_is_wrong_with_a_file(checker):
    receipt, results, page = DOCUMENTS["receipt"], DOCUMENTS["results"], checker.page
    files = [
        (json.dumps({"type": "receipt", "receipt": receipt}, indent=2).encode("utf-16"), None),
        (canonical(receipt).replace('"round":1', '"round":1.0'), "malformed"),
        (signed_again(receipt, bids=[None]), "malformed"),
        (DOCUMENTS["proof"] | {"commitment": receipt}, "malformed"),
        ("[" * 5000 + "]" * 5000, "malformed"),
        (b"\x89PNG\x00", "malformed"),
        ({"kind": "constructor"}, "newer_format"),
        ({"keys": [{"public_key": OPERATOR_KEY}]}, "nothing_to_check"),
    ]
    assert [each.fault for each in checker.check(*(file for file, _ in files))] == [
        fault for _, fault in files
    ]

    # With no key of the monitor's given, the signed results say whose attestation counts.
    forged = signed_again(DOCUMENTS["attestation"], STRANGER)
    assert checker.trust(OPERATOR_KEY).check(forged)[0].standing == "Signer unknown"
    dropped = page.evaluate_handle(
        """(text) => {
            const data = new DataTransfer();
            data.items.add(new File([text], "dropped"));
            return data;
        }""",
        json.dumps(results),
    )
    page.dispatch_event("h1", "drop", {"dataTransfer": dropped})
    page.get_by_label("Or paste").fill(json.dumps(DOCUMENTS["attestation"]))
    found = {each.file: each.fault or each.standing for each in checker.verdicts()}
    assert found == {"0.json": "untrusted_key", "dropped": "Checked", "Pasted": "Checked"}


def test_it_warns_of_what_is_signed_but_amiss(checker):
    results, statement = DOCUMENTS["results"], DOCUMENTS["statement"]
    attested = {"mw": "10.00", "awards": [], "late_awards": [{"id": "B"}]}
    said = {"result": {"mw": "10.00"}, "results_sha256": sha256(canonical(attested))}
    control = results["control"] | {"attestation": signed_again(DOCUMENTS["attestation"], MONITOR, **said)}
    appealed = attested | {"late_awards": [{"id": "A"}, {"id": "B"}]}
    waived = results["control"] | {"attestation": None, "attestation_waived": "The monitor is ill"}
    for document, warning in (
        (signed_again(results, control=control, results=appealed), "but for 1 of the late awards"),
        (signed_again(results, control=waived), "Their reason: The monitor is ill"),
        (signed_again(results, reruns_after_opening=[results["at"]]), "after the staff could read the bids"),
        (signed_again(statement, bids=statement["bids"][:1]), "It leaves out a bid for B2"),
    ):
        found, _ = checker.check(document, DOCUMENTS["receipt"])
        assert (found.standing, warning in found.text) == ("Checked, with a warning", True), found

    checker.page.evaluate(f"() => {{ {NO_ED25519} }}")
    assert checker.check(DOCUMENTS["receipt"]) == []
    expect(checker.findings).to_contain_text("Nothing was checked. This browser has no Ed25519")


def altering(change):
    """A route's handler, for a server that answers otherwise than it should."""

    def handle(route):
        response = route.fetch()
        route.fulfill(response=response, json=change(response.json()))

    return handle


def test_the_bidders_page_checks_each_receipt_and_keeps_the_commitments(stage, server, checker):
    auctioneer = server.create(capacity_file(parameters=PARAMETERS | {"decrement": "25"}))
    server.open_round()
    page = stage.seat("bidder", "Alder")
    price(page, "A1").fill("52.17")
    press(page, "Review and submit")
    press(dialog(page), "Submit")
    expect(dialog(page)).to_contain_text("Checked It matches the key that this browser first saw")
    page.keyboard.press("Escape")

    server.run(keys.rotate(server.settings, server.service.database, server.clock.now()))
    newest = ok(server.public.get("/keys"))["keys"][-1]["public_key"]
    eventually(lambda: server.service.key.signer.public_key == newest)
    from_history, signature = (
        row(tab(page, "Bid history"), "A1").get_by_role("button"),
        page.locator(".signature"),
    )
    for change, said, alarms in (
        (lambda receipt: receipt, "New key", 0),
        (
            lambda receipt: receipt | {"by": "Someone else"},
            "Failed The receipt does not match its signature",
            1,
        ),
        (lambda receipt: signed_again(receipt, STRANGER), "not a trusted key", 1),
    ):
        page.route("**/receipts/*", altering(change), times=1)
        from_history.click()
        expect(signature).to_contain_text(said)
        expect(dialog(page).get_by_role("alert")).to_have_count(alarms)
        page.keyboard.press("Escape")
    expect(page.get_by_role("alert")).to_contain_text("A signature has failed its check")

    # This is how a page that came by plain HTTP from another machine finds the browser.
    page.evaluate("Object.defineProperty(crypto, 'subtle', { value: undefined })")
    from_history.click()
    expect(signature).to_contain_text("Not checked A browser checks signatures only on a page")
    page.keyboard.press("Escape")

    server.play_out()
    ok(auctioneer.act("release-provisional"))
    ok(auctioneer.act("finalise"))
    commitments = ok(server.public.get("commitments"))["commitments"]
    expect(tab(page, "Records")).to_contain_text(f"It holds {len(commitments)} commitments and 1 key")
    stored = page.evaluate("JSON.stringify(localStorage)")
    assert (commitments[-1]["head"] in stored, "exit_price" in stored, '.17\\"' in stored) == (
        True,
        False,
        False,
    )
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the offline checker").click()
    assert download.value.suggested_filename == CHECKER.name
    assert download.value.path().read_bytes() == CHECKER.read_bytes()
    checker.trust("")
    checker.page.get_by_label("File of the operator's keys").set_input_files(saved(page, "Download the keys"))
    labels = ("Inclusion proofs", "Statements of the bids", "Save the kept commitments", "the signed results")
    found = checker.check(*(saved(page, label) for label in labels), ok(server.public.get("results")))
    assert {each.kind for each in found} == {
        *("inclusion_proof", "bid_statement", "commitment", "signed_results", "lottery_seed")
    }
    assert {each.standing for each in found} == {"Checked"}

    *earlier, final = commitments
    rewritten = signed_again(final, server.service.key.signer, head=sha256("another log"))
    page.route("**/commitments", lambda route: route.fulfill(json={"commitments": [*earlier, rewritten]}))
    expect(enter(page).get_by_role("alert")).to_contain_text('"final results" has changed or gone')
    tab(page, "Records")
    found = checker.check(saved(page, "Save the kept commitments"))
    assert [each.fault for each in found] == ["conflict"] * 2 + [None] * len(earlier)
    press(page, "Forget the kept copies")
    press(dialog(page), "Forget the kept copies")
    expect(page.get_by_role("tabpanel")).to_contain_text(
        f"It holds {len(commitments)} commitments and 2 keys"
    )
    expect(page.get_by_role("alert")).to_have_count(0)
