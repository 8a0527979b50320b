"""Finds a Chromium for the browser tests. Run as a program, it installs one if there is none."""

import shutil
import subprocess
import sys

from tests.support import debian

# The headless shell is the same engine without the browser's windows, and takes much less time.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def system_chromium():
    return next(filter(None, map(shutil.which, _NAMES)), None)


def install():
    for package in _NAMES[:2]:
        if not system_chromium():
            debian.install_package(package)
    if not system_chromium():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)


if __name__ == "__main__" and not system_chromium():
    install()
