import json
from decimal import Decimal

import pytest

from app.files.json_text import parse_json
from tests.support.commands import clockfall
from tests.support.files import ROOT
from tests.support.play import refusal_of

EXAMPLES = ROOT / "examples"


def test_clear_gives_one_line_a_file_and_a_bad_file_does_not_stop_the_rest(tmp_path):
    (tmp_path / "bad.json").write_text('{"type": "capacity", "colour": "red"}')
    files = [
        EXAMPLES / "t4-small.json",
        tmp_path / "bad.json",
        tmp_path / "none.json",
        EXAMPLES / "cfd-ar5.json",
    ]
    said = clockfall("clear", "--json", *files, status=2)
    capacity, bad, missing, cfd = map(json.loads, said.out.splitlines())
    assert (capacity["price"], capacity["mw"], cfd["mw"]) == ("52.10", "43150.500", "629.00")
    assert (bad["error"]["code"], missing["error"]["code"]) == ("unknown_key", "unreadable_file")
    assert "'colour'" in said.err


def test_clear_explains_both_kinds_of_result_to_people():
    said = clockfall("clear", EXAMPLES / "t4-small.json", EXAMPLES / "cfd-ar5.json").out
    for words in ("Cleared in round 5", "Pl £52.10, Ql 43,150.500 MW", "7 applications win", "Rule 19.2(b)"):
        assert words in said


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_json_is_read_exactly_however_it_was_saved(encoding):
    assert parse_json('{"£": 35.79}\r\n'.encode(encoding)) == {"£": Decimal("35.79")}


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"", "malformed_json"),
        (b'{"a": 1,}', "malformed_json"),
        (b'{"a": NaN}', "malformed_json"),
        (b'{"a": 1e999999999}', "malformed_json"),
        (b'{"a": "\\ud800"}', "malformed_json"),
        (b'{"a": "\xa3"}', "malformed_json"),
        (b'{"a": 1, "a": 2}', "repeated_key"),
        (b"[" * 33 + b"]" * 33, "limit_exceeded"),
    ],
)
def test_json_that_could_be_misread_is_refused(data, code):
    assert refusal_of(parse_json, data).code == code
