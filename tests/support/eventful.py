"""A capacity auction and a CfD round in which one of everything happens."""

from datetime import timedelta

from clock import desk
from clock.events import BidsRefused, Outage
from tests.support.logs import AUCTIONEER, bidder
from tests.support.play import Play, refusal_of
from tests.support.rounds import RoundPlay

HOSTILE = "<script>alert(1)</script> & <b>bold</b>"


def refuse(play, company, work, *arguments):
    refusal = refusal_of(work, *arguments)
    refused = BidsRefused(company, refusal.code, refusal.detail, refusal.rule, "{}")
    play.steps.append(([refused], bidder(company), play.now))


def by_telephone(play, company, work, *arguments):
    play.do(desk.OpenCall("wrong", company, "auctioneer", 1, None))
    play.do(desk.OpenCall("call", company, "auctioneer", 1, 1))
    work(*arguments)
    events, _, at = play.steps.pop()
    play.steps.append((events, AUCTIONEER._replace(channel="telephone", call_id="call"), at))


def capacity_play(file=None):
    """It clears in round 3 at Birch's bid of £61.00, with 1,150 MW."""
    play = Play(file).step()
    play.bid("B2", "40")
    play.act("suspend", reason="The wrong list was loaded")
    play.act("restart")
    play.step().wait(minutes=10)
    play.act("extend", seconds=60, reason="A bidder lost its connection")
    play.wait(seconds=30)
    play.bid("A3", "71")
    play.wait(minutes=5)
    by_telephone(play, "Birch", play.bid, "B1", "71")
    refuse(play, "Cedar", play.bid, "C1", "60")
    play.step(2).wait(minutes=1)
    play.do(Outage(play.now - timedelta(seconds=30)))
    play.act("resume")
    play.do(desk.NoteIrregularity("Birch", HOSTILE))
    play.step(2).go_to(play.life.deadline.at - timedelta(milliseconds=400))
    play.bid("B2", "61")
    play.step().wait(milliseconds=1)
    refuse(play, "Alder", play.bid, "A1", "62")
    return play


def cfd_play(**changes):
    """The determinations are a day late, and the bidding is extended."""
    play = RoundPlay(**changes).step()
    play.go_to(play.life.due_at + timedelta(days=1))
    play.to_bidding().act("extend", working_days=2, reason="The portal was slow")
    play.wait(seconds=20)
    play.seal("A1", "48.00")
    play.wait(hours=1)
    by_telephone(play, "Cedar", play.seal, "C1", "46.00")
    play.seal("A2", "46.00")
    play.do(desk.NoteIrregularity("Alder", "Two applicants rang from one number"))
    play.step().wait(seconds=1)
    refuse(play, "Birch", play.seal, "B1", "47.00")
    return play
