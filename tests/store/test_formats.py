"""What an earlier release stored must go on being read. The fixture verifies each log afterwards."""

from datetime import UTC, datetime
from pathlib import Path

from app.auction_types import LIFE_CYCLES
from app.store.backup import restore_backup
from app.store.database import open_database
from clearing import sentences
from clearing.documents import adapter
from clock.stored_events import stored_as
from tests.support.clocks import HandClock
from tests.support.server import ok

FORMATS = Path(__file__).with_name("formats")


async def restore(store, name):
    async with open_database(store, migrating=False) as database:
        with (FORMATS / name).open("rb") as file:
            await restore_backup(database, file)


async def test_the_first_prequalification_and_register_are_restored_and_read(store, start_server):
    await restore(store, "1-prequalification-and-register.backup")
    server = start_server(store, HandClock(datetime(2029, 1, 1, tzinfo=UTC)))
    alder, birch = server.user("bidder", "Alder", "pq"), server.user("bidder", "Birch")
    [case] = ok(alder.get("applications"))["applications"]
    assert (case["unit"]["mw"], case["unit"]["years"]) == ("430.473", 15)
    document = case["documents"][0]
    assert alder.get(f"applications/NEW/documents/{document['sha256']}").text == document["kind"]
    assert ok(birch.get("/register/statement?period=2028-04"))["statement"]["net_gbp"] == "695000.00"


async def test_the_first_format_is_restored_and_read(store, start_server):
    await restore(store, "1.backup")
    public = start_server(store, HandClock(datetime(2025, 1, 1, tzinfo=UTC))).public
    capacity, cfd = (ok(public.at(auction_id).get("results")) for auction_id in ("t4", "ar5"))
    assert (capacity["stage"], capacity["price"], capacity["mw"]) == ("final", "65.00", "1000.000")
    assert {award["id"]: award["strike_price"] for award in cfd["awards"]} == {
        "A1": "48.760",
        "A2": "47.000",
        "C1": "47.000",
    }


def outline(schema, definitions):
    """A shape's keys, types and choices. Limits and descriptions are left out."""
    if "$ref" in schema:
        return outline(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    if schema.get("description") == sentences.SCHEMA["description"]:
        return "sentence"
    if "properties" in schema:
        parts = (f"{key}: {outline(each, definitions)}" for key, each in sorted(schema["properties"].items()))
        return f"{{{', '.join(parts)}}}"
    if "anyOf" in schema:
        return "|".join(outline(each, definitions) for each in schema["anyOf"])
    inner = schema.get("prefixItems") or [schema.get("items") or schema.get("additionalProperties")]
    if isinstance(inner[0], dict):
        return f"{schema['type']}[{', '.join(outline(each, definitions) for each in inner)}]"
    return "|".join(sorted(map(repr, schema.get("enum", ())))) or schema.get("type", "any")


def event_lines():
    for name, shape in sorted(LIFE_CYCLES.events.shapes.items()):
        schema = adapter(shape).json_schema()
        yield f"{name} {stored_as(shape).version} {outline(schema, schema.get('$defs'))}"


def test_every_event_keeps_the_shape_in_which_it_was_stored():
    """The backups hold only the commoner events. A new event or version adds a line to the list."""
    listed = (FORMATS / "events.txt").read_text().splitlines()
    assert set(event_lines()) - set(listed) == set()
    versions = [
        (name, str(version))
        for name, shape in LIFE_CYCLES.events.shapes.items()
        for version in range(1, stored_as(shape).version + 1)
    ]
    assert sorted(tuple(line.split()[:2]) for line in listed) == sorted(versions)
