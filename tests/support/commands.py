"""The real command, in its own process."""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from tests.support.forked_command import run_forked

COMMAND = str(Path(sys.executable).with_name("clockfall"))


class Said(NamedTuple):
    out: str
    err: str


def flags_for(store):
    return [
        "--data-dir",
        str(store.data_dir),
        *(["--database-url", store.database_url] if store.database_url else []),
    ]


def clockfall(*arguments, status=0, store=None, **options):
    command = [COMMAND, *map(str, arguments), *(flags_for(store) if store else [])]
    if options:
        done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False, **options)
    else:
        done = run_forked(command, timeout_s=120)
    assert (done.returncode, "Traceback" in done.stderr) == (status, False), done.stdout + done.stderr
    return Said(done.stdout, done.stderr)
