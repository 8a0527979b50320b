"""Prints pip constraints that hold each runtime dependency at the oldest release that the project allows."""

import re
import tomllib
from pathlib import Path


def pin_at_lower_bound(requirement):
    # A constraint may name no extra. It needs no marker, because it installs nothing by itself.
    found = re.match(r"([\w.-]+)[^;]*?>=\s*([\w.]+)", requirement)
    if not found:
        raise ValueError(f"{requirement} has no lower bound in pyproject.toml.")
    return f"{found[1]}=={found[2]}"


def pins():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    return [pin_at_lower_bound(requirement) for requirement in project["dependencies"]]


if __name__ == "__main__":
    print(*pins(), sep="\n")
