"""People in browsers, at a real server whose clock is in the test's hand."""

import os
import re
from contextlib import contextmanager
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from app.accounts import people
from app.accounts.credentials import issue, new_id, revoke
from app.accounts.person import NewPerson, holder_of
from app.api.callers import SESSION_COOKIE
from app.store.tables import credentials
from tests.browser.chromium import system_chromium

PATIENCE_MS = 30_000
WIDE, NARROW = {"width": 1440, "height": 900}, {"width": 390, "height": 844}
HTML = '<img src=x onerror="alert(1)"><b>Alder</b>_with_a_long_name_that_has_nowhere_to_break'
# With LAG set to a number, pages hear from the server late, at random from that seed. It shows up races.
LAG = os.environ.get("LAG")
WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


@contextmanager
def open_chromium():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=system_chromium(),
            args=["--disable-gpu"],
            slow_mo=int(os.environ.get("SLOW_MS", 0)),
        )
        yield browser
        browser.close()


class Stage:
    def __init__(self, browser, server):
        self.browser, self.server = browser, server
        # Script errors and breaches of the Content Security Policy, from every page.
        self.errors = []
        self._contexts = []

    def window(self, **options):
        """A browser that nobody has signed in to. It is not in London, since a bidder need not be."""
        options = {"viewport": WIDE, "timezone_id": "America/New_York", "locale": "en-GB", **options}
        context = self.browser.new_context(base_url=self.server.url, **options)
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda error: self.errors.append(error.error.stack or error.error.message))
        context.on("console", self._note)
        if LAG:
            script = Path(__file__).with_name("lag.js").read_text()
            context.add_init_script(f"({script})({int(LAG) * 100 + len(self._contexts)})")
        self._contexts.append(context)
        return context.new_page()

    def _note(self, message):
        # A refusal or a lost connection is logged by the browser too, and is not the page's fault.
        if message.type == "error" and not message.text.startswith(
            ("Failed to load", "WebSocket connection")
        ):
            self.errors.append(message.text)

    def signed_in(self, role, company=None, name=None, *, second_factor=True, **options):
        async def session():
            now = self.server.clock.now()
            new = NewPerson(
                f"{role}-{new_id()[:6]}@example.org", name or f"{company or 'Duty'} {role}", role, company
            )
            async with self.server.service.database.write() as connection:
                person, _ = await people.add(connection, new, now)
                await people.change(
                    connection,
                    person.id,
                    password_hash="No password matches this.",
                    totp_secret="A" * 32 if second_factor else None,
                )
                await revoke(connection, credentials.c.person_id == person.id, now)
                holder = holder_of(person, second_factor=second_factor)
                return await issue(connection, "session", holder, f"Browser of {new.name}", now)

        page = self.window(**options)
        cookie = {"name": SESSION_COOKIE, "value": self.server.run(session()), "url": self.server.url}
        page.context.add_cookies([cookie])
        return page

    def seat(self, role, company=None, name=None, auction_id="t4", **options):
        page = self.window(**options) if role == "public" else self.signed_in(role, company, name, **options)
        return enter(page, auction_id)

    def close(self):
        for context in self._contexts:
            context.close()


def enter(page, auction_id="t4"):
    page.goto(f"/auctions/{auction_id}")
    expect(connection(page)).to_have_text("Connected")
    return page


def connection(page):
    return page.locator(".clock-bar .connection")


def bar(page):
    return page.locator(".clock-bar")


def dialog(page):
    return page.get_by_role("dialog")


def press(within, name):
    within.get_by_role("button", name=name).click()


def tab(page, name):
    page.get_by_role("tab", name=re.compile(f"^{name}")).click()
    return page.get_by_role("tabpanel")


def row(within, text):
    cell = getattr(within, "page", within).get_by_role("cell", name=text, exact=True)
    return within.get_by_role("row").filter(has=cell)


def type_keys(page, text):
    """A tab or a new line in the text is a press of Tab or Enter."""
    for part in re.split("(\t)", text):
        page.keyboard.press("Tab") if part == "\t" else page.keyboard.type(part)


def price(page, cmu_id):
    return page.get_by_label(f"New exit bid for {cmu_id},")


def submit_edits(page):
    """Reviews and submits. Returns the receipt's text."""
    press(page, "Review and submit")
    press(dialog(page), "Submit")
    expect(dialog(page).get_by_role("heading")).to_have_text("Receipt")
    text = dialog(page).inner_text()
    press(dialog(page), "Done")
    return text


def act(page, label, reason="Because"):
    press(page, label)
    dialog(page).get_by_label("Reason").fill(reason)
    press(dialog(page), label)
    expect(dialog(page)).to_have_count(0)


def give(page, label, *files):
    page.get_by_label(re.compile(f"^{label}")).set_input_files(
        [
            {"name": f"file{at or ''}", "mimeType": "text/plain", "buffer": data}
            for at, data in enumerate(files)
        ]
    )


def saved(page, label):
    """The file that a button downloads, under the name that it was given."""
    with page.expect_download() as download:
        press(page, label)
    path = Path(download.value.path())
    return path.rename(path.with_name(download.value.suggested_filename))


_AXE = Axe()


def faults_of(page, widths=(WIDE, NARROW)):
    """What axe finds against WCAG 2.2 AA, and whatever makes the page scroll sideways, at each width."""
    expect(page.locator(".loading:visible")).to_have_count(0)
    if not page.evaluate("'axe' in window"):
        page.evaluate(_AXE.axe_script)
    found = []
    for size in widths:
        page.set_viewport_size(size)
        found += page.evaluate(
            """async (tags) => {
                scrollTo(0, 0);
                // A control that a pinned bar happens to half cover is not a small target, as axe would say.
                const pinned = [...document.querySelectorAll("body *")]
                    .filter((box) => getComputedStyle(box).position === "sticky");
                for (const box of pinned) box.style.position = "static";
                const options = { runOnly: tags, resultTypes: ["violations"], preload: false };
                const { violations } = await axe.run(options);
                for (const box of pinned) box.style.position = "";
                const spills = [document.documentElement, ...document.querySelectorAll("dialog")]
                    .filter((box) => box.scrollWidth > box.clientWidth);
                return [
                    ...violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`)),
                    ...spills.map((box) => `${box.localName} is ${box.scrollWidth} pixels wide`),
                ].map((fault) => `${innerWidth}: ${fault}`);
            }""",
            WCAG_22_AA,
        )
    page.set_viewport_size(WIDE)
    return found


def check(page, name="page"):
    """With PICTURES set to a folder, it saves what it checked there."""
    faults = faults_of(page)
    assert not faults, "\n".join(faults)
    expect(page.locator("body :is(b, img[src=x])")).to_have_count(0)
    for size in (NARROW, WIDE) if "PICTURES" in os.environ else ():
        page.set_viewport_size(size)
        path = Path(os.environ["PICTURES"], f"{name}-{size['width']}.png")
        page.screenshot(path=path, full_page=not dialog(page).count())


def check_tabs(page, but=()):
    expect(page.get_by_role("tab").first).to_be_visible()
    for name in page.get_by_role("tab").all_inner_texts():
        if name not in but:
            tab(page, re.sub(r"\s+\d.*", "", name))
            check(
                page,
                re.sub(r"\W+", "-", f"{page.locator('.auction-head .muted').all_inner_texts()} {name}")[
                    :60
                ].strip("-"),
            )
