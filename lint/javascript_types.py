"""Runs tsc --checkJs on the JavaScript source that is not listed in unchecked_javascript.txt.

tsc checks whatever a file imports, and from code with no types it guesses some that refuse correct calls.
So it runs on a copy of the source, in which each unchecked file is only the names that it exports.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_NOT_SOURCE = {"build", "dist", "eslint.config.js", "node_modules", "tests"}
_TSC_OPTIONS = (
    *("--allowJs", "--checkJs", "--noEmit", "--strict", "--skipLibCheck"),
    *("--target", "es2024", "--lib", "es2024,dom,dom.iterable,dom.asynciterable"),
    # Like a browser, this mode needs the extension in every import.
    *("--module", "nodenext"),
)


def unchecked_files() -> list[str]:
    lines = (ROOT / "lint/unchecked_javascript.txt").read_text().splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def source_files(root: Path) -> Iterator[str]:
    for folder, subfolders, names in os.walk(root):
        if Path(folder) == root:
            subfolders[:] = [name for name in subfolders if name not in _NOT_SOURCE and name[0] != "."]
            names = [name for name in names if name not in _NOT_SOURCE]
        for name in names:
            if name.endswith((".js", ".mjs", ".cjs")):
                yield Path(folder, name).relative_to(root).as_posix()


def exported_names(script: str) -> list[str]:
    declared = r"^export (?:(default)\b|(?:async )?(?:function\*?|const|let|class) ([\w$]+))"
    names = [default or name for default, name in re.findall(declared, script, re.MULTILINE)]
    for listed in re.findall(r"^export \{([^}]*)\}", script, re.MULTILINE):
        names += [item.split()[-1] for item in listed.split(",") if item.strip()]
    return names


def untyped_declarations(script: str) -> str:
    """Each name is both a value and a type, because it may be a class."""
    exports = ", ".join(f"untyped as {name}" for name in exported_names(script))
    return f"declare const untyped: any;\ntype untyped = any;\nexport {{ {exports} }};\n"


def main() -> int:
    unchecked = set(unchecked_files())
    source = sorted(source_files(ROOT))
    checked = [name for name in source if name not in unchecked]
    print(f"tsc checks {len(checked)} of {len(source)} source files.", flush=True)
    if not checked:
        return 0
    with tempfile.TemporaryDirectory(prefix="clockfall-tsc-") as folder:
        shutil.copy(ROOT / "package.json", folder)  # It says that the files are ES modules.
        for name in source:
            copy = Path(folder, name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            if name in unchecked:
                script = (ROOT / name).read_text(encoding="utf-8")
                copy.with_suffix(".d.ts").write_text(untyped_declarations(script))
            else:
                shutil.copy(ROOT / name, copy)
        tsc = ROOT / "node_modules/.bin/tsc"
        return subprocess.run([tsc, *_TSC_OPTIONS, *checked], cwd=folder, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
