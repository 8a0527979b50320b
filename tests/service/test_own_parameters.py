"""Sets of parameters, terms and frameworks from the operator's own folder."""

import json
import shutil

import pytest

from app.files.named_sets import FOLDER_VARIABLE
from tests.support.commands import clockfall
from tests.support.files import PARAMETERS, ROOT, capacity_file
from tests.support.server import ok, refused

TERMS = {"term_steps": [{"years": 9, "threshold": "1"}], "days_to_reconsider": 7}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    folder = tmp_path / "parameters"
    shutil.copytree(ROOT / "clearing/cfd/frameworks/ar5", folder / "cfd/next")
    save(folder / "capacity/small.json", {"name": "Small", "parameters": PARAMETERS})
    save(folder / "prequalification/next.json", {"name": "Next", "terms": TERMS})
    monkeypatch.setenv(FOLDER_VARIABLE, str(folder))
    return folder


def save(path, document):
    path.parent.mkdir(exist_ok=True)
    path.write_text(document if isinstance(document, str) else json.dumps(document))
    return path


def example(name, **changes):
    return json.loads((ROOT / "examples" / name).read_text()) | changes


def test_a_running_server_offers_and_runs_what_is_put_in_the_folder(sqlite_server, folder):
    server, auctioneer = sqlite_server, sqlite_server.create(capacity_file(parameters="small"))
    for key, added in (("parameter_sets", "small"), ("frameworks", "next"), ("term_sets", "next")):
        listing = ok(server.public.get(f"/{key.replace('_', '-')}"))
        assert ([each["id"] for each in listing[key] if each.get("added")], listing["faults"]) == (
            [added],
            [],
        )
    preview = ok(auctioneer.post("/auction-previews", example("prequalification-mock.json", terms="next")))
    assert (preview["terms"]["days_to_reconsider"], preview["terms"]["three_year_threshold"]) == (7, None)

    # The auction has its own copy, until the auctioneer names the set again.
    save(folder / "capacity/small.json", {"name": "Small", "parameters": PARAMETERS | {"decrement": "2.5"}})
    assert ok(server.public.get())["parameters"]["decrement"] == "5.00"
    assert ok(auctioneer.act("amend-entry", parameters="small"))["parameters"]["decrement"] == "2.50"
    shutil.rmtree(folder)
    assert server.failures() == []
    assert "cannot be read" in ok(server.public.get("/parameter-sets"))["faults"][0]


def test_what_a_listing_gives_can_be_saved_as_a_set_and_the_folder_prevails(sqlite_server, folder):
    for key, subfolder in (
        ("parameter_sets", "capacity"),
        ("frameworks", "cfd"),
        ("term_sets", "prequalification"),
    ):
        path = f"/{key.replace('_', '-')}"
        first = ok(sqlite_server.public.get(path))[key][0]
        save(folder / subfolder / f"{first['id']}.json", first | {"name": "Ours"})
        now = ok(sqlite_server.public.get(path))[key][0]
        assert (now["id"], now["name"], now["added"]) == (first["id"], "Ours", True)


def test_a_bad_file_is_named_and_hides_no_other(sqlite_server, folder):
    auctioneer = sqlite_server.user("auctioneer")
    for name, content, words in (
        ("cut-short", '{"name": ', "JSON"),
        ("a-list", [], "one JSON object"),
        ("misspelt", {"name": "X", "parameters": PARAMETERS | {"decrment": "1"}}, "'decrment'"),
        ("two words", {"name": "X", "parameters": PARAMETERS}, "cannot be an ID"),
        ("t4-2028-29", {"name": "X"}, "'parameters' is missing"),
    ):
        path = save(folder / "capacity" / f"{name}.json", content)
        listing = ok(auctioneer.get("/parameter-sets"))
        ids = {each["id"] for each in listing["parameter_sets"]}
        assert ("small" in ids, name in ids) == (True, False)
        problem = refused(
            auctioneer.post("/auctions", capacity_file(parameters=name)), 422, "unreadable_parameters"
        )
        assert listing["faults"] == [problem["detail"]]
        assert name in problem["detail"]
        assert words in problem["detail"]
        assert str(folder) not in problem["detail"]
        path.unlink()
    for name in ("smal", "../prequalification/next"):
        problem = refused(
            auctioneer.post("/auctions", capacity_file(parameters=name)), 422, "unknown_parameter_set"
        )
        assert "small" in problem["detail"]


def test_the_commands_take_the_folder_too(folder, tmp_path, monkeypatch):
    monkeypatch.delenv(FOLDER_VARIABLE)

    def run(*arguments):
        return json.loads(clockfall(*arguments, "--json", "--parameters-dir", folder).out)

    named = save(tmp_path / "named.json", capacity_file(parameters="small"))
    assert run("clear", named) == run("clear", save(tmp_path / "whole.json", capacity_file()))
    assert "not a known parameter set" in clockfall("clear", named, status=2).err
    round_file = save(tmp_path / "round.json", example("cfd-ar5.json", framework="next"))
    assert run("clear", round_file) == run("clear", ROOT / "examples/cfd-ar5.json")
    assessed = run("prequalify", ROOT / "examples/prequalification-applications.csv", "--terms", "next")
    assert {unit["max_years"] for unit in assessed["units"]} == {1, 9}
