"""Which JavaScript `make lint` checks. These tests need no Node."""

from lint.javascript_types import exported_names, source_files, unchecked_files
from tests.support.files import ROOT


def test_the_unchecked_list_names_only_files_that_exist():
    """A pattern, or the name of a deleted file, would let a new file go unchecked."""
    assert [name for name in unchecked_files() if not (ROOT / name).is_file()] == []


def test_types_are_checked_in_the_source_and_not_in_tests_or_tools(tmp_path):
    source = ["app/pages/static/build/form.js", "examples/client.mjs"]
    others = ["tests/browser/helper.js", "node_modules/tool/index.js", ".venv/driver.js", "eslint.config.js"]
    for name in source + others:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert sorted(source_files(tmp_path)) == source


def test_each_form_of_export_is_declared_to_tsc():
    script = """
export const pence = (text) => scaled(text, 2);
export async function read(path) {}
export class Table {}
export default function home(me) {}
export { first, second as renamed } from "./other.js";
function hidden() {}
"""
    assert exported_names(script) == ["pence", "read", "Table", "default", "first", "renamed"]
