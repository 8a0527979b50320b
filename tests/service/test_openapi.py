"""/openapi.json is valid and whole, and a client that is generated from it can bid."""

import importlib
import json
import subprocess
import sys

import pytest
from openapi_spec_validator import validate

from tests.support.server import ok
from tests.support.shapes import SHAPES


def test_the_served_document_is_valid(sqlite_server):
    document = ok(sqlite_server.http.get(f"{sqlite_server.url}/openapi.json"))
    validate(document)
    rounding = document["components"]["schemas"]["CapacityParameters"]["properties"]["excess_rounding_mw"]
    assert rounding["default"] == "1000.000"


def test_every_json_answer_and_every_refusal_has_a_shape():
    untyped = []
    for path, methods in SHAPES.document["paths"].items():
        for method, operation in methods.items():
            answers = operation["responses"]
            assert answers["default"]["content"]["application/problem+json"]["schema"]
            schemas = [each.get("content", {}).get("application/json") for each in answers.values()]
            if any(each and not {"$ref", "anyOf"} & set(each["schema"]) for each in schemas):
                untyped.append((method, path))
    assert untyped == []


@pytest.mark.parametrize("change", [{"a_new_key": 1}, {"server_time": 5}])
def test_the_check_of_answers_can_fail(change):
    message = {"type": "time", "id": 1, "server_time": "2027-03-02T09:00:00+00:00"}
    SHAPES.check("ServerMessage", message)
    with pytest.raises(AssertionError, match="not as documented"):
        SHAPES.check("ServerMessage", message | change)


def test_a_generated_client_bids(sqlite_server, tmp_path, monkeypatch):
    (tmp_path / "openapi.json").write_text(json.dumps(SHAPES.document))
    (tmp_path / "config.json").write_text(json.dumps({"post_hooks": []}))
    command = "generate --path openapi.json --config config.json --meta none --output-path generated"
    made = subprocess.run(
        [sys.executable, "-m", "openapi_python_client", *command.split(), "--fail-on-warning"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert made.returncode == 0, made.stdout + made.stderr
    monkeypatch.syspath_prepend(tmp_path)

    def operation(name):
        [found] = (tmp_path / "generated" / "api").glob(f"*/{name}_api_v1_*.py")
        return importlib.import_module(f"generated.api.{found.parent.name}.{found.stem}")

    generated, models = map(importlib.import_module, ("generated", "generated.models"))
    sqlite_server.create()
    sqlite_server.open_round()
    alder = sqlite_server.user("bidder", "Alder")
    place = operation("place_exit_bid").sync
    with generated.AuthenticatedClient(
        sqlite_server.url, alder.token, httpx_args={"trust_env": False}
    ) as client:
        receipt = place(auction_id="t4", cmu_id="A1", client=client, body=models.ExitBid(price="52.10"))
        refusal = place(auction_id="t4", cmu_id="B1", client=client, body=models.ExitBid(price="52.10"))
        overview = operation("read_auction").sync("t4", client=client)
    assert (receipt.company, receipt.bids[0].exit_price) == ("Alder", "52.10")
    assert (type(refusal), refusal.status) == (models.Problem, 404)
    assert (overview.status, overview.round_.number) == ("open", 1)
    assert alder.prices() == {"A1": "52.10"}
