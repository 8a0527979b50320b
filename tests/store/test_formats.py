"""What an earlier release stored must go on being read. The fixture verifies each log afterwards."""

from datetime import UTC, datetime
from pathlib import Path

from app.store.backup import restore_backup
from app.store.database import open_database
from tests.support.clocks import HandClock
from tests.support.server import ok

FORMATS = Path(__file__).with_name("formats")


async def test_the_first_format_is_restored_and_read(store, start_server):
    async with open_database(store, migrating=False) as database:
        with (FORMATS / "1.backup").open("rb") as file:
            await restore_backup(database, file)
    public = start_server(store, HandClock(datetime(2025, 1, 1, tzinfo=UTC))).public
    capacity, cfd = (ok(public.at(auction_id).get("results")) for auction_id in ("t4", "ar5"))
    assert (capacity["stage"], capacity["price"], capacity["mw"]) == ("final", "65.00", "1000.000")
    assert {award["id"]: award["strike_price"] for award in cfd["awards"]} == {
        "A1": "48.760",
        "A2": "47.000",
        "C1": "47.000",
    }
