"""Writes the offline checker: the pages' own modules and styles, joined into one file that needs no server.

Run `python -m app.pages.make_checker` after changing any of them.
"""

import base64
import hashlib
import re
from pathlib import Path

from app.pages.routes import CHECKER, STATIC
from app.pages.shell import TEMPLATES

_SHEETS = ("base", "frame", "controls", "tables", "checker")
_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|const|class) (\w+))", re.MULTILINE)


def _join(module: Path, joined: dict[str, str]) -> str:
    """Adds the module after those that it imports, in a scope of its own. Returns the name of its exports."""
    name = "_".join(module.relative_to(STATIC).with_suffix("").parts)
    if name not in joined:
        source = module.read_text(encoding="utf-8")
        body = _IMPORT.sub(
            lambda found: f"const {found[1]} = {_join((module.parent / found[2]).resolve(), joined)};\n",
            _EXPORT.sub(r"\1", source),
        )
        if unjoinable := re.search(r"^(?:import|export)\b.*|</script|<!--", body, re.MULTILINE):
            raise ValueError(f"{module.name} cannot be joined, because of: {unjoinable[0]}")
        exports = ", ".join(found[2] for found in _EXPORT.finditer(source))
        joined[name] = f"const {name} = (() => {{\n{body}\nreturn {{ {exports} }};\n}})();\n"
    return name


def _allowing(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def checker_html() -> str:
    joined: dict[str, str] = {}
    _join(STATIC / "proofs/checker.js", joined)
    script = "\n".join(['\n"use strict";\n', *joined.values()])
    style = "".join("\n" + (STATIC / f"css/{name}.css").read_text(encoding="utf-8") for name in _SHEETS)
    # With this, the browser itself sees to it that the page fetches nothing.
    policy = (
        f"default-src 'none'; script-src {_allowing(script)}; style-src {_allowing(style)}; img-src data:;"
        " form-action 'none'; base-uri 'none'; require-trusted-types-for 'script'"
    )
    mark = base64.b64encode((STATIC / "mark.svg").read_text(encoding="utf-8").encode()).decode()
    page = TEMPLATES.get_template("checker.html")
    return (
        page.render(policy=policy, style=style, script=script, mark=f"data:image/svg+xml;base64,{mark}")
        + "\n"
    )


if __name__ == "__main__":
    CHECKER.write_text(checker_html(), encoding="utf-8", newline="\n")
