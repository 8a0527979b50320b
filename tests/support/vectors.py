"""The published test vectors."""

import json

from tests.support.files import ROOT

VECTORS = json.loads((ROOT / "docs/proof-vectors.json").read_text())
DOCUMENTS = VECTORS["documents"]
OPERATOR_KEY, MONITOR_KEY = (VECTORS["keys"][name]["public_key"] for name in ("operator", "monitor"))


def bundle_of(case):
    lines = [*VECTORS["bundle"]]
    lines[case["line"]] = case["text"]
    return [line for line in lines if line is not None]
