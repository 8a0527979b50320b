"""The manual's commands run, and its links and paths lead somewhere."""

import glob
import json
import os
import pty
import re
import shlex
import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from app.cli.main import cli
from app.settings import Settings
from tests.support.clocks import HandClock
from tests.support.commands import COMMAND, clockfall
from tests.support.control import TIED_UNITS, MonitorsMachine, agree, close_every_round, controlled
from tests.support.files import ROOT, capacity_file
from tests.support.processes import ServerProcess
from tests.support.server import LiveServer, ok
from tests.support.sheets import as_xlsx

MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]
CONTENTS, TUTORIAL = ROOT / "docs/index.md", ROOT / "docs/tutorial.md"
COMMANDS = get_command(cli).commands


def blocks(page):
    return re.findall(
        r"^```(?:sh)?\n(.*?)^```$", re.sub(r"(?ms)^```(?!sh)\w+\n.*?^```$", "", page.read_text()), re.M | re.S
    )


def shown_commands():
    pages = [page for page in PAGES if page != TUTORIAL]  # Its commands run in order, in test_tutorial.py.
    in_pages = [line for page in pages for block in blocks(page) for line in block.splitlines()]
    in_help = [command.help.partition("Example: ")[2].splitlines()[0] for command in COMMANDS.values()]
    return sorted({line for line in in_pages if line.startswith("clockfall ")} | set(in_help))


def save_the_monitors_files(server, folder):
    """Each of their commands gets a folder, as it would be when that command is due."""
    machine, start = MonitorsMachine(folder), {"start": (server.clock.now() + timedelta(days=1)).isoformat()}
    live = controlled(
        server, capacity_file(id="tied", units=TIED_UNITS, timetable=start), monitor_key=machine.key
    )

    def save(command, part, name):
        (folder / command).mkdir()
        machine.saved(live.monitor.get(part), f"{command}/{name}")
        return machine.run(command, folder / command / name)

    ok(live.auctioneer.post("monitor-documents", save("commit-lottery", "commitments", "commitments.json")))
    server.open_round("tied")
    ok(live.alder.bid("A1", "50"))
    ok(live.birch.bid("B1", "50"))
    close_every_round(live)
    ok(live.auctioneer.post("monitor-documents", save("reveal-lottery", "audit", "t4-audit.jsonl")))
    save("attest", "audit", "t4-audit.jsonl")
    agree(live, "cancel")


@pytest.fixture(scope="module")
def after_an_auction(tmp_path_factory):
    """A folder with the files that the manual supposes its reader has saved."""
    folder = tmp_path_factory.mktemp("manual")
    shutil.copytree(ROOT / "examples", folder / "examples")
    server = LiveServer(Settings(data_dir=folder / "clockfall-data"), HandClock()).start()
    try:
        auctioneer, bidder = server.create(), server.user("bidder", "Birch")
        server.open_round()
        ok(bidder.bid("B1", "61.37"))
        server.play_out()
        ok(auctioneer.act("release-provisional"))
        ok(auctioneer.act("finalise"))
        for name in ("/keys", "commitments", "receipts", "proofs", "signed-results"):
            (folder / f"{name.lstrip('/')}.json").write_bytes(bidder.get(name).content)
        (folder / "t4-audit.jsonl").write_bytes(server.user("monitor").get("audit").content)
        save_the_monitors_files(server, folder)
    finally:
        server.stop()
        server.http.close()
    header = [
        "Auction Name",
        "CMU ID",
        "Name of Applicant",
        "De Rated Capacity",
        "CM Unit Category",
        "Confirmation of Entry",
    ]
    rows = [
        [f"{year} (T-4) Four Year Ahead", "A1", "Alder", "10", "Proven DSR CMU", "Yes"]
        for year in ("2026-27", "2027-28")
    ]
    (folder / "register.xlsx").write_bytes(as_xlsx([header, *rows]))
    return folder


@pytest.mark.parametrize("line", shown_commands())
def test_a_command_in_the_manual_or_in_its_help_runs(line, after_an_auction, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(after_an_auction, tmp_path / "here"))
    name, *arguments = (
        each for word in shlex.split(line, comments=True)[1:] for each in sorted(glob.glob(word)) or [word]
    )
    if name in ("serve", "demo"):  # They never end. Other tests run them.
        assert COMMANDS[name].make_context(name, arguments).args == []
        return
    if Path(name).is_dir():
        shutil.copytree(name, ".", dirs_exist_ok=True)
    if name == "encrypt":
        Path("storage.key").write_text("ab" * 32)
        monkeypatch.setenv("CLOCKFALL_STORAGE_KEY_FILE", "storage.key")
    if name == "restore":
        assert CliRunner().invoke(cli, ["backup", arguments[0]]).exit_code == 0
    done = CliRunner().invoke(cli, [name, *arguments], catch_exceptions=False)
    assert (done.exit_code, bool(done.stdout)) == (0, True), done.output


@pytest.mark.skipif(not shutil.which("curl"), reason="it needs curl")
def test_the_first_auction_and_the_example_client_run_as_written(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    server = ServerProcess(Settings(data_dir=tmp_path / "clockfall-data"), tmp_path / "log")
    try:
        script = blocks(ROOT / "docs/api.md")[0].replace("http://127.0.0.1:8000", server.ready().url)
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        options = {
            "cwd": tmp_path,
            "env": {"PATH": path},
            "text": True,
            "capture_output": True,
            "timeout": 90,
        }
        done = subprocess.run(["bash", "-e", "-c", script], check=False, **options)
    finally:
        server.stop()
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    assert json.loads(re.search(r"^receipt (.*)", done.stdout, re.M)[1])["bids"][0]["exit_price"] == "72.50"
    assert json.loads(done.stdout.splitlines()[-1])["cleared"]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_lead_somewhere(page):
    text = page.read_text()
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), anchor
    for path in re.findall(
        r"`((?:app|bidding|clearing|clock|settlement|tests|examples|benchmarks)/[\w./*-]*)", text
    ):
        assert list(ROOT.glob(path.rstrip("/"))), path


def test_the_contents_list_every_page():
    listed = CONTENTS.read_text()
    assert [page.name for page in MANUAL if page != CONTENTS and f"]({page.name})" not in listed] == []


def test_progress_shows_on_a_terminal_and_nowhere_else(after_an_auction):
    bundle = str(after_an_auction / "t4-audit.jsonl")
    assert clockfall("verify", bundle).err == ""
    screen, terminal = pty.openpty()
    done = subprocess.run(
        [COMMAND, "verify", "--json", bundle],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={"TERM": "xterm"},
        check=True,
        timeout=60,
    )
    os.close(terminal)
    assert b"Working on" in os.read(screen, 65_536)
    os.close(screen)
    assert json.loads(done.stdout)["ok"]
