"""Drafts are a bidder's own, are shared by its people, and are never bids."""

import json
from concurrent.futures import ThreadPoolExecutor

from tests.support.files import UNITS, capacity_file
from tests.support.server import ok, refused


def save(user, cmu_id, typed="", **more):
    return user.post("draft-bids", {"drafts": [{"cmu_id": cmu_id, "typed": typed} | more]})


def drafts(user):
    return {each["cmu_id"]: each["typed"] for each in ok(user.get("draft-bids"))["drafts"]}


def test_a_draft_is_kept_from_the_day_before_and_never_counts(server):
    server.create()
    alder, colleague = server.user("bidder", "Alder"), server.user("bidder", "Alder")
    ok(save(alder, "A1", "74,5"))
    server.stop()
    server.start()
    assert drafts(colleague) == {"A1": "74,5"}
    server.open_round()
    server.close_round()
    assert (alder.prices(), alder.units()["A1"]["state"]) == ({}, "in")


def test_nobody_else_can_read_a_draft_or_tell_that_there_is_one(sqlite_server):
    server, auctioneer = sqlite_server, sqlite_server.create()
    alder, birch, monitor = (
        server.user("bidder", "Alder"),
        server.user("bidder", "Birch"),
        server.user("monitor"),
    )
    server.open_round()
    before = [user.events() for user in (birch, monitor, auctioneer)]
    ok(save(alder, "A1", "61.37"))
    assert [user.events() for user in (birch, monitor, auctioneer)] == before
    assert ok(birch.get("draft-bids")) == {"version": 0, "drafts": []}
    assert "61.37" not in monitor.get("audit").text + json.dumps(monitor.units())
    code = ok(alder.get("verification-codes"))["codes"][0]
    call = {
        "Telephone-Call": ok(auctioneer.post("telephone-calls", {"company": "Alder", "code": code}))[
            "call_id"
        ]
    }
    for staff in (monitor, auctioneer):
        refused(staff.get("draft-bids", headers=call), 403, "forbidden")
        refused(staff.post("draft-bids", {"drafts": [{"cmu_id": "A1"}]}, headers=call), 403, "forbidden")
    refused(server.public.get("draft-bids"), 401, "unauthenticated")
    rivals, unknown = (refused(save(birch, key, "1"), 404, "unknown_cmu")["detail"] for key in ("A1", "Z1"))
    assert rivals.replace("A1", "Z1") == unknown


def test_a_groups_drafts_are_not_its_members(sqlite_server):
    sqlite_server.create(capacity_file(groups=[{"name": "Woods", "companies": ["Alder", "Birch"]}]))
    group, member = sqlite_server.user("bidder", "Woods"), sqlite_server.user("bidder", "Alder")
    ok(save(group, "A1", "50"))
    assert (drafts(group), drafts(member)) == ({"A1": "50"}, {})
    refused(save(member, "A1", "1"), 404, "unknown_cmu")


def test_a_late_change_leaves_a_colleagues_later_draft_and_a_known_version_is_not_sent_again(sqlite_server):
    sqlite_server.create()
    alder, colleague = sqlite_server.user("bidder", "Alder"), sqlite_server.user("bidder", "Alder")
    seen = ok(save(alder, "A1", "50"))["version"]
    assert ok(alder.get(f"draft-bids?known_version={seen}")) == {"version": seen, "drafts": None}
    later = ok(save(colleague, "A1", "51"))["version"]
    ok(save(alder, "A1", if_version=seen))
    ok(save(alder, "A1", "49", if_version=seen))
    assert drafts(alder) == {"A1": "51"}
    ok(save(alder, "A1", if_version=later))
    assert drafts(alder) == {}


def test_colleagues_who_save_at_once_lose_nothing(server):
    ids = [f"U{number}" for number in range(12)]
    server.create(capacity_file(units=[UNITS[0] | {"cmu_id": key} for key in ids]))
    people = [server.user("bidder", "Alder") for _ in ids]
    with ThreadPoolExecutor(len(ids)) as pool:
        [*pool.map(lambda user, key: ok(save(user, key, "9")), people, ids)]
    assert drafts(people[0]) == dict.fromkeys(ids, "9")


def test_too_many_drafts_are_refused_and_the_rest_are_kept(sqlite_server, monkeypatch):
    monkeypatch.setattr("app.capacity.drafts.MOST_DRAFTS", 1)
    sqlite_server.create()
    alder = sqlite_server.user("bidder", "Alder")
    ok(save(alder, "A1", "50"))
    refused(save(alder, "A2", "20"), 413, "limit_exceeded")
    assert drafts(alder) == {"A1": "50"}


def test_the_list_of_auctions_has_the_date_and_only_a_price_that_is_released(sqlite_server):
    server, auctioneer = sqlite_server, sqlite_server.create()

    def told():
        [listed] = ok(server.public.get("/auctions"))["auctions"]
        return listed["headline"]["lowest_price"], ok(server.public.get())["clearing_price"]

    server.open_round()
    ok(server.user("bidder", "Birch").bid("B1", "61.37"))
    ok(server.user("bidder", "Alder").bid("A1", "52.10"))
    assert server.play_out() == "cleared"
    assert told() == (None, None)
    ok(auctioneer.act("release-provisional"))
    assert told() == (ok(server.public.get("results"))["price"],) * 2
    assert ok(server.public.get("/auctions"))["auctions"][0]["headline"]["at"] == "2024-02-27T09:00:00+00:00"
