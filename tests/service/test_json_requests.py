"""Counting JSON, parsing it by rows, and reading it in another process."""

import json
import signal
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.api.digests import digest, digest_in_slices
from app.capacity.requests import Bids, read_bids
from app.files import json_outline, json_request
from app.files.child_process import read_in_child
from app.files.json_outline import check_counts
from app.files.json_request import Rows, parse_request, read_request
from app.files.json_text import parse_json
from clearing.documents import read
from clearing.refusal import MOST_FAULTS_SOUGHT, Refusal

TEXTS = st.text('\\"[]{},aé😀', max_size=6)
DOCUMENTS = st.recursive(
    TEXTS | st.integers() | st.none(),
    lambda inner: st.lists(inner, max_size=5) | st.dictionaries(TEXTS, inner, max_size=3),
    max_leaves=15,
)


def outcome(work, *arguments):
    try:
        return work(*arguments)
    except Refusal as refusal:
        return refusal.code, refusal.detail


def longest_list(document):
    if isinstance(document, dict):
        return max(map(longest_list, document.values()), default=0)
    return max([len(document), *map(longest_list, document)]) if isinstance(document, list) else 0


@given(DOCUMENTS, st.integers(1, 9), st.booleans())
def test_the_count_is_exact_wherever_the_chunks_end(document, chunk_characters, escaped):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_outline, "_CHUNK_CHARACTERS", chunk_characters)
        patch.setattr(json_outline, "MOST_ITEMS", 2)
        found = outcome(check_counts, json.dumps(document, ensure_ascii=escaped))
    assert (found is not None) == (longest_list(document) > 2)


@given(DOCUMENTS, st.integers(0, 40), st.sampled_from(["", "", ",", "]", '"', " ", "\\ud800", "NaN"]))
def test_parsing_by_rows_agrees_with_parsing_whole(document, place, slip):
    text = json.dumps({"rows": [document, document], "other": document})
    text = text[:place] + slip + text[place:]

    def by_rows():
        parsed = parse_request(text)
        return {key: list(each) if isinstance(each, Rows) else each for key, each in parsed.items()}

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_request, "MESSAGE_BYTES", 0)
        patch.setattr(json_request, "_LONG_CHARACTERS", 0)
        found, whole = outcome(by_rows), outcome(parse_json, text)
    # Of two faults, either may be named.
    assert found == whole or (slip == "\\ud800" and found[0] == whole[0])


def test_keys_and_values_have_limits(monkeypatch):
    monkeypatch.setattr(json_outline, "MOST_VALUES", 20_000)
    assert "10,000 keys" in outcome(check_counts, json.dumps(dict.fromkeys(range(10_001))))[1]
    assert "20,000 values" in outcome(check_counts, json.dumps([[1] * 200] * 100))[1]


def test_faults_in_lists_within_lists_are_capped_and_keep_their_places():
    sound, wrong = {"cmu_id": "A1", "exit_price": "50"}, {"cmu_id": "A1", "amendments": [1] * 15}
    text = json.dumps({"bids": [sound] * 700 + [wrong] * 20_000})
    with pytest.raises(Refusal) as refusal:
        read_in_child(partial(read_request, partial(read, Bids)), text.encode(), as_text=True)
    assert refusal.value.fault_count == MOST_FAULTS_SOUGHT
    assert refusal.value.faults[16].where == "bids[701].amendments[1]"


def test_a_long_command_comes_back_whole_and_keeps_its_digest():
    rows = [{"cmu_id": f"é{number}", "amendments": [{"price": "9", "years": 1}]} for number in range(1201)]
    document = {"bids": rows, "if_round": 2}
    reader = partial(read_request, partial(read_bids, "Alder"))
    command = read_in_child(reader, json.dumps(document).encode(), as_text=True)
    assert command == read_bids("Alder", document)
    assert digest_in_slices(command) == digest(command)


def test_a_child_that_needs_too_much_memory_is_refused_by_the_limit():
    text = json.dumps([[{"key": "value"}] * 1000] * 1000)
    found = outcome(read_in_child, parse_json, text.encode(), 100 * 2**20)
    assert found[0] == "limit_exceeded"
    assert "100 MB of memory" in found[1]


def test_a_child_that_takes_too_long_is_refused_by_the_limit():
    # The child waits for a signal that never comes.
    assert (
        "0 seconds" in outcome(partial(read_in_child, time_s=0), signal.sigwait, bytes([signal.SIGUSR1]))[1]
    )
