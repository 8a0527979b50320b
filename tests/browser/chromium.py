"""Finds a Chromium for the browser tests. Run as a program, it installs one if there is none."""

import os
import shutil
import subprocess
import sys

# The headless shell is the same engine without the browser's windows, and takes much less time.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def system_chromium():
    return next(filter(None, map(shutil.which, _NAMES)), None)


def install():
    if shutil.which("apt-get") and os.geteuid() == 0:
        quiet = {"env": os.environ | {"DEBIAN_FRONTEND": "noninteractive"}, "stdout": subprocess.DEVNULL}
        subprocess.run(["apt-get", "update"], check=False, **quiet)
        for package in _NAMES[:2]:
            if not system_chromium():
                subprocess.run(
                    ["apt-get", "install", "-y", "--no-install-recommends", package], check=False, **quiet
                )
    if not system_chromium():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)


if __name__ == "__main__" and not system_chromium():
    install()
