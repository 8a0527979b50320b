"""The tutorial's own commands, taken from its Markdown, lead from an empty folder to a verified result."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.support.files import ROOT
from tests.support.server import eventually

TUTORIAL = (ROOT / "docs/tutorial.md").read_text()
INSTALL, SERVE = "Install Clockfall", "Start the server"
BID, RECOVER = "Bid in round 1", "If you missed the round"


def fenced(language, text):
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.M | re.S)


def commands_by_heading():
    _, *parts = re.split(r"^##+ (.*)\n", TUTORIAL, flags=re.M)
    return {
        heading: "".join(fenced("sh", text)) for heading, text in zip(parts[::2], parts[1::2], strict=True)
    }


@contextmanager
def terminal(commands, folder, output):
    """A shell with this installation on its path, which stands in for the step that installs one."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with output.open("w") as file:
        shell = subprocess.Popen(
            ["bash", "-e", "-o", "pipefail", "-c", commands],
            cwd=folder,
            env={"PATH": path},
            stdout=file,
            stderr=file,
            start_new_session=True,
        )
    try:
        yield shell
    finally:
        with suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)
        shell.wait()


@pytest.mark.skipif(not shutil.which("curl"), reason="it needs curl")
def test_the_tutorial_runs_as_written(tmp_path):
    folder, server_log, screen = tmp_path / "first-auction", tmp_path / "server.log", tmp_path / "screen"
    folder.mkdir()
    steps = commands_by_heading()
    del steps[INSTALL]
    serve, recover = steps.pop(SERVE), steps.pop(RECOVER)
    # Round 1 is missed once on purpose, to try the way back. A slow machine repeats that until it bids.
    open_round, _, bids = steps[BID].partition("\n")
    miss = f"{open_round}\nwait_for recess\nif {bids}then exit 1; fi\n{recover}"
    steps[BID] = f"{miss}until {steps[BID]}do\n{recover}done\n"

    with terminal(serve.replace("--port 8000", "--port 0"), folder, server_log):
        url = eventually(lambda: re.search(r"http://127.0.0.1:\d+", server_log.read_text()), 90)[0]
        with terminal("".join(steps.values()).replace("http://127.0.0.1:8000", url), folder, screen) as shell:
            with suppress(subprocess.TimeoutExpired):
                shell.wait(180)
            assert shell.returncode == 0, screen.read_text()

    printed = screen.read_text()
    for shown in fenced("text", TUTORIAL):
        assert shown in printed
    assert "not established" not in printed.lower()
    assert "error: 409" in printed
