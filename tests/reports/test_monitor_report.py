import json
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import pytest

from app.reports.monitor.listing import MOST_LISTED
from clearing.lottery import lottery_number
from clock import desk
from clock.capacity.events import Ended
from tests.support.eventful import HOSTILE, capacity_play, cfd_play, refuse
from tests.support.files import capacity_file
from tests.support.logs import OPERATOR, STRANGER, Log
from tests.support.play import Play
from tests.support.reports import monitor_report, rendered
from tests.support.rounds import APPLICATIONS, RoundPlay, pots


def report_of(play):
    return monitor_report(Log(play.steps).lines())


def facts_of(play):
    found = json.loads(rendered(report_of(play), "json"))
    assert found["verification"]["ok"]
    return found


def page_of(play):
    return rendered(report_of(play), "file").decode()


def looks(found):
    return {t["kind"]: [look["fact"] for look in t["found"]["items"]] for t in found["worth_a_look"]}


def deadlines(play):
    return [(each["step"], each["outcome"]) for each in facts_of(play)["cfd"]["deadlines"]]


@cache
def capacity():
    return facts_of(capacity_play())


def test_a_capacity_timetable_shows_each_departure_and_its_causes():
    rounds = capacity()["capacity"]["rounds"]
    assert [(r["round"], r["void"], r["kept"], r["causes"]) for r in rounds] == [
        (1, True, True, []),
        (1, False, False, ["a restart", "an extension"]),
        (2, False, False, ["a restart", "an extension", "a suspension"]),
        (3, False, False, ["a restart", "an extension", "a suspension"]),
    ]
    times = [
        rounds[1][key][11:19] for key in ("planned_opens_at", "planned_closes_at", "opened_at", "closed_at")
    ]
    assert times == ["09:00:00", "10:00:00", "09:15:00", "10:16:00"]


def test_a_quiet_auction_that_does_not_clear_keeps_its_timetable_and_has_nothing_to_look_at():
    play = Play(capacity_file(units=[{"cmu_id": "A", "company": "Alder", "mw": "2000", "price_maker": True}]))
    assert "No round has opened" in page_of(play)
    play.play_out()
    page = page_of(play)
    for said in ("Kept in 15 rounds", "Did not clear", "did not intervene", "The lottery decided nothing"):
        assert said in page
    assert [kind for kind, found in looks(facts_of(play)).items() if found] == ["pivotal"]


def test_conduct_is_listed_with_its_reasons():
    conduct = capacity()["conduct"]
    assert [(each["what"], each["reason"]) for each in conduct["interventions"]] == [
        ("Suspended the auction", "The wrong list was loaded"),
        ("Restarted the auction, which voids every bid", "Because"),
        ("Extended round 1 by 60 seconds", "A bidder lost its connection"),
        ("Resumed the auction", "Because"),
    ]
    [outage] = conduct["outages"]
    assert (outage["down_at"][11:19], outage["back_at"][11:19], outage["suspended"]) == (
        "10:31:30",
        "10:32:00",
        True,
    )
    [call], [wrong] = conduct["telephone_bids"]["items"], conduct["wrong_codes"]["items"]
    assert (call["company"], call["by"], call["what"]) == ("Birch", "Auctioneer", "B1: exit bid of £71.00")
    assert (wrong["company"], conduct["calls"], conduct["accepted"]) == (
        "Birch",
        1,
        {"api": 3, "telephone": 1},
    )
    refusals = [(each["company"], each["code"]) for each in conduct["refusal_counts"]]
    assert refusals == [("Cedar", "price_taker_above_threshold"), ("Alder", "window_closed")]
    assert [each["what"] for each in conduct["irregularities"]] == [HOSTILE]


def test_what_is_worth_a_look_in_a_capacity_auction():
    found = looks(capacity())
    assert found["price_setter"][0].startswith("The price of £61.00 is Birch's exit bid for B2.")
    assert found["pivotal"][0] == "Without Alder (880.000 MW), the same bids give £71.00 in place of £61.00."
    assert found["equal_prices"] == ["Alder and Birch made exit bids of £71.00, for 2 CMUs in all."]
    [last_second], [late], [prompted] = (
        found[k] for k in ("last_second", "late_refusal", "after_intervention")
    )
    assert "Birch arrived 0.400 s before round 3" in last_second
    assert "Alder" in late
    assert prompted.startswith("Alder bid to take A3 out in round 1, 30 s after")


@pytest.mark.parametrize(("seconds", "count"), [(120, 1), (121, 0)])
def test_an_exit_after_a_private_message_is_noted_for_that_company_alone(seconds, count):
    play = Play().step()
    play.do(desk.SendMessage("Birch", True, "Are you there?"))
    play.wait(seconds=seconds)
    for cmu_id, price in (("B1", "72"), ("B2", "50"), ("A1", "72")):
        play.bid(cmu_id, price)
    assert len(looks(facts_of(play))["after_intervention"]) == count


def test_a_flood_of_refusals_is_counted_and_not_kept():
    play = Play()
    for _ in range(MOST_LISTED + 50):
        refuse(play, "Alder", play.bid, "A1", "50")
    refusals = report_of(play).conduct.refusals
    assert (refusals.count, len(refusals.items)) == (MOST_LISTED + 50, MOST_LISTED)
    assert f"({MOST_LISTED} of {MOST_LISTED + 50})" in page_of(play)


def test_the_lottery_is_shown_and_its_seed_waits_for_the_final_results():
    play = Play(seed="a secret seed").step()
    play.bid("B1", "61")
    play.bid("B2", "61")
    play.bid("A3", "71")
    play.play_out()
    page = page_of(play)
    assert "The lottery decided between 2 exit bids of £61.00" in page
    assert lottery_number("a secret seed", "B1") in page
    assert "a secret seed" not in page + json.dumps(facts_of(play))
    play.act("release-provisional")
    play.act("finalise")
    assert facts_of(play)["lottery"]["seed"] == "a secret seed"


def test_a_cfd_round_with_a_missed_deadline():
    play = cfd_play()
    assert deadlines(play) == [
        ("Applications close", "kept"),
        ("Determinations", "missed"),
        ("Notice of auction", "kept"),
        ("Sealed bids close", "moved"),
    ]
    found = looks(facts_of(play))
    assert found["price_setter"][0].startswith("Pot 1's general price of £48.00 is Alder's bid for A1.")
    assert found["pivotal"] == [
        f"Without {name}, pot 1 needs no auction at all." for name in ("Alder", "Birch")
    ]
    assert found["equal_prices"] == ["Alder and Cedar bid £46.00 in pot 1, for A2 and C1."]
    assert found["no_bid"] == ["Birch made no bid for B1, so it was given one of £53.00."]
    page = page_of(play)
    for said in (
        "The delivery body missed 1 deadline",
        "the bid stack",
        "£8,499,302.72",
        "C1: £46.00",
        "one number",
    ):
        assert said in page


@pytest.mark.parametrize(("hours", "outcome"), [(0, "moved"), (1, "missed")])
def test_an_extension_after_the_deadline_does_not_undo_the_miss(hours, outcome):
    play = RoundPlay().step()
    play.go_to(play.life.due_at + timedelta(hours=hours))
    play.act("extend", working_days=5)
    play.act("determine")
    assert deadlines(play)[1] == ("Determinations", outcome)


@pytest.mark.parametrize(("seconds", "outcome"), [(0, "kept"), (1, "missed")])
def test_a_review_has_its_own_deadline(seconds, outcome):
    play = RoundPlay().step()
    [check, *_] = play.act("determine", applications=["A2"])[0].passed
    play.act("determine", applications=["C1"], failed=[check])
    play.act("determine")
    play.go_to(play.dispute("C1", "review").due_at + timedelta(seconds=seconds))
    play.act("determine", applications=["C1"])
    play.to_bidding().act("cancel")
    assert deadlines(play)[1:] == [
        ("Determinations", "kept"),
        ("Review of C1", outcome),
        ("Notice of auction", "kept"),
        ("Sealed bids close", "overtaken"),
    ]
    assert "Cancelled the auction" in page_of(play)


def test_a_cfd_lottery_and_a_round_with_no_auction():
    tied = RoundPlay(applications=APPLICATIONS[::2]).to_bidding().step()
    assert "drawn in the order" in page_of(tied)
    outright = RoundPlay(pots=pots("900000000")).to_wait()
    assert [step for step, _ in deadlines(outright)] == ["Applications close", "Determinations"]
    assert not any(looks(facts_of(outright)).values())
    assert "fit within every limit" in page_of(outright)


def test_a_wrong_result_is_reported_as_a_failure_and_not_shown():
    def cheaper(event):
        return Ended(replace(event.result, price_pence=6012)) if isinstance(event, Ended) else event

    steps = [([*map(cheaper, events)], *rest) for events, *rest in capacity_play().steps]
    page = rendered(monitor_report(Log(steps).lines()), "file").decode()
    assert page.index("Verification failed") < page.index("<section")
    assert ("Verification passed" in page, "£60.12" in page, "hold no result" in page) == (False, False, True)


@pytest.mark.parametrize("time", ["9999-12-31T23:00:00-05:00", "2023-06-13T17:00:01"])
def test_a_signed_entry_with_an_impossible_time_fails(time):
    *steps, (refused, origin, _) = cfd_play().steps
    report = monitor_report(Log([*steps, (refused, origin, datetime.fromisoformat(time))]).lines())
    assert "not a well-formed entry" in rendered(report, "file").decode()


def test_the_command(tmp_path, clockfall):
    bundle, out, lines = (
        tmp_path / "audit.jsonl",
        tmp_path / "report.html",
        Log(capacity_play().steps).lines(),
    )
    bundle.write_text("\n".join(lines))
    assert "holds" in clockfall("report", bundle, "--out", out, "--key", OPERATOR.public_key).out
    page = out.read_text()
    assert ("Verification passed" in page, "<style>" in page, "<script" in page) == (True, True, False)
    assert out.stat().st_mode & 0o077 == 0

    clockfall("report", bundle, "--out", out, "--key", STRANGER.public_key, status=1)
    assert "not a trusted key" in out.read_text()
    assert "being checked" in clockfall("report", bundle, "--out", bundle, status=2).err
    assert "not an audit bundle" in clockfall("report", out, "--out", tmp_path / "other.html", status=2).err

    bundle.write_text("\n".join(lines[1:]))
    clockfall("report", bundle, "--out", tmp_path / "report.json", status=1)
    assert json.loads((tmp_path / "report.json").read_text())["verification"]["failure"]["check"] == "chain"
    assert "Verification failed" in rendered(monitor_report(lines[1:]), "file").decode()
