"""A wheel, built from what the Dockerfile is given and installed elsewhere, has all that it serves."""

import os
import shutil
import subprocess
import sys

from app.settings import Settings
from tests.support.files import ROOT
from tests.support.processes import ServerProcess


def copy_dockers_context(folder):
    folder.mkdir()
    for line in (ROOT / ".dockerignore").read_text().splitlines():
        if line.startswith("!") and (ROOT / line[1:]).is_dir():
            shutil.copytree(ROOT / line[1:], folder / line[1:], ignore=shutil.ignore_patterns("__pycache__"))
        elif line.startswith("!"):
            shutil.copy(ROOT / line[1:], folder)


def test_an_installed_wheel_serves_the_manual_and_the_reference(tmp_path, monkeypatch):
    source, installed = tmp_path / "source", tmp_path / "installed"
    copy_dockers_context(source)
    # The checkout has no such page, so only the wheel can serve it.
    (source / "docs/wheel.md").write_text("# From the wheel\n")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, *offline, "--target", installed, source], check=True)
    shutil.rmtree(source)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", os.fspath(installed))

    server = ServerProcess(Settings(data_dir=tmp_path / "data"), tmp_path / "log")
    try:
        assert "From the wheel" in server.http.get(f"{server.ready().url}/manual/wheel").text
        for address in (
            "/manual",
            *(f"/manual/{page.stem}" for page in (ROOT / "docs").glob("*.md")),
            "/manual/images/bidder.png",
            "/manual/proof-vectors.json",
            "/static/css/manual.css",
            "/api-reference",
            "/api-reference/swagger-ui-bundle.js",
            "/api-reference/swagger-ui.css",
            "/static/api_reference/start.js",
        ):
            assert server.http.get(server.url + address).status_code == 200, address
    finally:
        server.stop()
