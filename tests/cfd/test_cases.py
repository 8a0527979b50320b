"""Whole files against their expected results. The real round is read from beside the checkout."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from bidding.cfd.auction_file import CfdFile, clear_cfd_file, read_cfd_file
from clearing.cfd.result import CfdResult
from clearing.documents import read, write

ROOT = Path(__file__).resolve().parents[2]
CASES = sorted(path for path in (ROOT / "tests/cfd/cases").glob("*.json") if ".expected" not in path.name)
EXAMPLES = sorted((ROOT / "examples").glob("cfd-*.json"))
REAL_ROUND = ROOT.parent / "shared/cases/real/ar5.json"


def load(path):
    return json.loads(path.read_text(encoding="utf-8"), parse_float=Decimal)


def assert_as_expected(path):
    result = write(clear_cfd_file(read_cfd_file(load(path))))
    expected = load(path.with_suffix(".expected.json"))
    keys = ("id", "pot", "mw", "bid_price", "strike_price")
    assert [{key: award[key] for key in keys} for award in result["awards"]] == expected["awards"]
    for pot, years in expected["budget_impact_gbp"].items():
        assert {year: result["budget_impact_gbp"][pot][year] for year in years} == years
    return result


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case(path):
    assert_as_expected(path)


@pytest.mark.skipif(not REAL_ROUND.exists(), reason="the real round's data is not part of the project")
def test_the_real_round_gives_its_published_totals():
    result = assert_as_expected(REAL_ROUND)
    assert (len(result["awards"]), result["mw"]) == (95, "3697.06")


@pytest.mark.parametrize("path", CASES + EXAMPLES, ids=lambda path: path.stem)
def test_a_file_and_its_result_survive_being_stored(path):
    def refuse(text):
        pytest.fail(f"{text} would not survive every JSON reader")

    def stored(value):
        text = json.dumps(write(value))
        return json.loads(
            text, parse_float=refuse, parse_int=lambda n: int(n) if int(n) < 2**53 else refuse(n)
        )

    file = read_cfd_file(load(path))
    result = clear_cfd_file(file)
    assert read(CfdFile, stored(file)) == read_cfd_file(stored(file)) == file
    assert read(CfdResult, stored(result)) == result
