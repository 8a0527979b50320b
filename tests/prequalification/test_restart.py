"""A server that stops and starts again while a window is open."""

from tests.prequalification.play import london
from tests.prequalification.samples import EXISTING, complete
from tests.prequalification.test_service import cases, seats_at
from tests.support.server import ok, refused


def restart(server, back_at):
    server.stop()
    server.clock.set(london(back_at))
    server.start()


def submit(user, cmu_id):
    return user.post("applications", {"applications": [complete(EXISTING, cmu_id)]})


def test_a_restart_within_a_window_is_noted_and_the_window_stays_open(server):
    live = seats_at(server)
    ok(submit(live.alder, "BEFORE"))
    restart(server, "2023-07-26 10:00")
    ok(submit(live.alder, "AFTER"))
    assert (ok(live.public.get())["status"], sorted(cases(live.alder))) == ("open", ["AFTER", "BEFORE"])
    assert len(live.auctioneer.events("outage")) == 1


def test_an_outage_over_the_close_suspends_and_the_lost_days_are_made_up(server):
    live = seats_at(server)
    server.go_to(london("2023-09-19 16:00"))
    restart(server, "2023-09-20 09:00")
    refused(submit(live.alder, "LATE"), 409, "auction_suspended")
    ok(live.auctioneer.act("resume"))
    server.go_to(london("2023-09-21 16:59"))
    ok(submit(live.alder, "LATE"))
    assert list(cases(live.alder)) == ["LATE"]
