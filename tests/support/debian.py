"""Installs Debian's packages, where this user is able to."""

import os
import shutil
import subprocess


def install_package(name):
    """A failure is not raised, because each caller has somewhere else to look."""
    if not shutil.which("apt-get") or os.geteuid() != 0:
        return
    quiet = {"env": os.environ | {"DEBIAN_FRONTEND": "noninteractive"}, "stdout": subprocess.DEVNULL}
    apt_get = ["apt-get", "-o", "DPkg::Lock::Timeout=300"]
    subprocess.run([*apt_get, "update"], check=False, **quiet)
    subprocess.run([*apt_get, "install", "-y", "--no-install-recommends", name], check=False, **quiet)
