"""The server's copy of the manual: its pages, their links, and what it keeps out of reach."""

import http.client
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser
from urllib.parse import unquote, urldefrag, urljoin

import pytest

from app.pages.manual import routes
from app.pages.manual.book import read_book
from app.pages.manual.markdown import render
from app.pages.routes import STATIC
from tests.support.files import ROOT

DOCS = ROOT / "docs"
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self';"
    " form-action 'self'; base-uri 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)


class Parsed(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.ids, self.targets = [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.ids += [value for name, value in attrs if name == "id"]
        self.targets += [value for name, value in attrs if name in ("href", "src")]


@pytest.fixture
def get(sqlite_server):
    return lambda address, **options: sqlite_server.http.get(sqlite_server.url + address, **options)


def dead_links(get, links):
    answers = {address: get(address) for address in {urldefrag(link).url for link in links}}
    ids = {address: Parsed(answers[address].text).ids for address in answers if "." not in address}
    return [
        link
        for link in sorted(links)
        for address, anchor in [urldefrag(link)]
        if answers[address].status_code != 200 or (anchor and unquote(anchor) not in ids[address])
    ]


def test_every_page_answers_and_every_link_and_anchor_resolves(get):
    links = set()
    for path in DOCS.glob("*.md"):
        address = f"/manual/{path.stem}"
        answer = get(address)
        assert (answer.status_code, answer.headers["content-type"]) == (200, "text/html; charset=utf-8")
        page = Parsed(answer.text)
        assert len(page.ids) == len(set(page.ids)), address
        assert path.stem == "index" or address in Parsed(get("/manual").text).targets
        links |= {urljoin(address, target) for target in page.targets if not re.match("https?:", target)}
    assert {"/manual/glossary", "/manual/images/bidder.png", "/manual/proof-vectors.json"} <= links
    assert dead_links(get, links) == []


def test_every_help_link_resolves(get):
    links = set(re.findall(r'"(/manual[^"]*)"', (STATIC / "parts/help.js").read_text()))
    assert "/manual/bidder" in links
    assert dead_links(get, links | set(Parsed(get("/api-reference").text).targets) - {"#main"}) == []


@pytest.mark.parametrize("name", ["images/bidder.png", "proof-vectors.json"])
def test_a_file_is_served_as_it_is_and_only_once(get, name):
    answer = get(f"/manual/{name}")
    assert answer.content == (DOCS / name).read_bytes()
    assert get(f"/manual/{name}", headers={"If-None-Match": answer.headers["etag"]}).status_code == 304


def test_a_browser_may_keep_the_large_files(get):
    for address in ("/manual/images/bidder.png", "/api-reference/swagger-ui-bundle.js"):
        assert get(address).headers["cache-control"] == "no-cache"


def test_nothing_outside_the_manual_is_served(sqlite_server):
    # Unlike httpx, this client sends an address without tidying it.
    connection = http.client.HTTPConnection("127.0.0.1", sqlite_server.port)
    for address in (
        "/manual/nothing",
        "/manual/make_vectors.py",
        "/manual/images",
        "/manual/../README.md",
        "/manual/..%2FREADME",
        "/manual/images/../../package.json",
        f"/manual/{ROOT}/package.json",
        "/manual/%00",
        "/api-reference/redoc.standalone.js",
        "/api-reference/..%2Fcore.py",
    ):
        connection.request("GET", address)
        answer = connection.getresponse()
        answer.read()
        assert answer.status == 404, address
    connection.close()


def test_every_page_has_the_same_strict_policy(sqlite_server, get):
    sqlite_server.create()
    for address in ("/auctions/t4", "/sign-in", "/manual", "/api-reference"):
        answer = get(address)
        assert (answer.status_code, answer.headers.get_list("content-security-policy")) == (200, [POLICY])


def test_the_manual_is_rendered_once_while_the_server_goes_on_answering(get, monkeypatch):
    started, may_finish, readings = threading.Event(), threading.Event(), []

    def held_reading(folder):
        readings.append(folder)
        started.set()
        may_finish.wait(120)
        return read_book(folder)

    monkeypatch.setattr(routes, "read_book", held_reading)
    routes._reading.cache_clear()
    with ThreadPoolExecutor(4) as readers:
        answers = readers.map(get, ["/manual", "/manual/bidder"] * 2)
        try:
            assert started.wait(60)
            assert get("/healthz").status_code == 200
        finally:
            may_finish.set()
        assert [answer.status_code for answer in answers] == [200] * 4
    assert get("/manual/api").status_code == 200
    assert len(readings) == 1


@pytest.mark.parametrize(
    ("markdown", "html"),
    [
        ("[a](bidder.md#exit-bids)", '<a href="/manual/bidder#exit-bids">a</a>'),
        ("[a](./index.md)", '<a href="/manual">a</a>'),
        ("[a](#here)", '<a href="#here">a</a>'),
        ("[a](https://example.org/a.md)", '<a href="https://example.org/a.md">a</a>'),
        ("![a](images/a.png)", '<img src="/manual/images/a.png" alt="a" />'),
        ("[a *b*](../examples/a.csv)", "a <em>b</em> (<code>examples/a.csv</code> in the source)"),
        ("[`examples/a.csv`](../examples/a.csv)", "<code>examples/a.csv</code>"),
        ("[a](make_vectors.py)", "a (<code>docs/make_vectors.py</code> in the source)"),
        ("<script>a</script>", "&lt;script&gt;a&lt;/script&gt;"),
        ("[a](javascript:b)", "[a](javascript:b)"),
    ],
)
def test_links_are_rewritten_and_html_is_text(markdown, html):
    page = render("page.md", markdown, {"index.md", "bidder.md", "images/a.png"})
    assert page.html == f"<p>{html}</p>\n"


def test_headings_have_the_anchors_that_github_gives():
    page = render("page.md", "# Title\n## The `a_b` key, T-4 & CMU's\n## Twice\n### Twice", ())
    assert page.title.text == "Title"
    assert [each.anchor for each in page.headings] == ["the-a_b-key-t-4--cmus", "twice", "twice-1"]


def test_pages_are_listed_as_the_index_lists_them(tmp_path):
    (tmp_path / "index.md").write_text(
        "# Manual\nSee [a term](b.md#term).\n## One\n[C](c.md)\n## Two\n[B](b.md)"
    )
    for name in "abc":
        (tmp_path / f"{name}.md").write_text(f"# {name}")
    sections = [*read_book(tmp_path).sections.items()]
    assert sections == [("One", ["/manual/c"]), ("Two", ["/manual/b"]), ("More", ["/manual/a"])]
