"""The offline checker, opened from disk in a browser with no network."""

import json
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import expect

from app.pages.routes import CHECKER


class Verdict(NamedTuple):
    file: str
    kind: str | None
    # "Checked", "Checked, with a warning", "Signer unknown" or "Rejected".
    standing: str
    # The cause of a rejection, as the test vectors name it.
    fault: str | None
    # All that its card holds, with the figures.
    text: str


def _as_file(number, given):
    if isinstance(given, Path):
        return {"name": given.name, "mimeType": "text/plain", "buffer": given.read_bytes()}
    text = given if isinstance(given, str | bytes) else json.dumps(given)
    data = text if isinstance(text, bytes) else text.encode()
    return {"name": f"{number}.json", "mimeType": "text/plain", "buffer": data}


class OfflineChecker:
    def __init__(self, stage):
        self.page = stage.window(offline=True)
        self.page.goto(CHECKER.as_uri())
        self.findings = self.page.get_by_role("region", name="Findings")

    def trust(self, keys, monitor_key=""):
        """`keys` is a key in hexadecimal, the answer of /keys, or the path of a file of them."""
        text = _as_file(0, keys)["buffer"].decode()
        self.page.get_by_label("The operator's keys", exact=True).fill(text)
        self.page.get_by_label("The monitor's key").fill(monitor_key)
        return self

    def check(self, *files):
        """Each is a document, its text or a path. They replace any given before, and keep their order."""
        self.page.evaluate(
            """() => {
                const buttons = [...document.querySelectorAll(".chosen button")];
                for (const button of buttons.toReversed()) button.click();
            }"""
        )
        given = [_as_file(*each) for each in enumerate(files)]
        self.page.get_by_label("Choose files").set_input_files(given)
        names = [each["name"] for each in given]
        return sorted(self.verdicts(), key=lambda each: names.index(each.file) if each.file in names else -1)

    def verdicts(self):
        """Those on show, the worst first."""
        expect(self.findings).to_have_attribute("aria-busy", "false")
        found = self.findings.get_by_role("article").evaluate_all(
            """(cards) => cards.map((card) => [
                card.querySelector(".card-head small").textContent,
                card.dataset.kind,
                card.querySelector(".card-head .tag").textContent,
                card.dataset.fault,
                card.textContent,
            ])"""
        )
        return [Verdict(*each) for each in found]
