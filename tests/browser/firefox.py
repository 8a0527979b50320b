"""Finds a Firefox and its driver for the browser tests. Run as a program, it tries to install them."""

import os
import shutil
import subprocess
from pathlib import Path

from tests.support import debian

_DOWNLOADED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "clockfall-firefox")


def _runs(program):
    return subprocess.run([program, "--version"], check=False, capture_output=True).returncode == 0


def installed():
    """The paths of Firefox and of geckodriver, or None if either is missing or Firefox cannot run."""
    downloaded = os.pathsep.join(str(_DOWNLOADED / each) for each in ("bin/FirefoxApp", "bin"))
    for path in (downloaded, None):
        firefox = shutil.which("firefox-esr", path=path) or shutil.which("firefox", path=path)
        driver = shutil.which("geckodriver", path=path)
        if firefox and driver and _runs(firefox):
            return firefox, driver
    return None


def install():
    """Debian has no geckodriver, so both come from conda-forge. A failure only skips the test."""
    if shutil.which("micromamba"):
        channel = ["--override-channels", "--channel", "conda-forge"]
        create = ["micromamba", "create", "--yes", "--quiet", *channel, "--prefix", _DOWNLOADED]
        subprocess.run([*create, "firefox", "geckodriver"], check=False)
        # That build needs the system's GTK and sound libraries, which Debian's own Firefox brings.
        debian.install_package("firefox-esr")


if __name__ == "__main__":
    if not installed():
        install()
    found = installed()
    print(f"Firefox in {found[0]}" if found else "There is no Firefox, so its test will be skipped.")
