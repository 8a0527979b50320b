"""Worked cases: a file, and beside it what its result must hold."""

import json


def cases_in(folder):
    return [path for path in sorted(folder.glob("*.json")) if ".expected" not in path.name]


def expected_of(path):
    return json.loads(path.with_suffix(".expected.json").read_text())


def cut_to(expected, got):
    """`got`, without the keys that the case does not speak of."""
    if isinstance(expected, dict) and isinstance(got, dict):
        return {key: cut_to(value, got.get(key, "<missing>")) for key, value in expected.items()}
    if isinstance(expected, list) and isinstance(got, list) and len(expected) == len(got):
        return [cut_to(*pair) for pair in zip(expected, got, strict=True)]
    return got
