import pytest

from tests.prequalification.play import Play, london, refusal
from tests.prequalification.samples import EXISTING, NEW_BUILD, PROVEN

COVER = "4304730.00"


@pytest.fixture
def play():
    play = Play()
    play.apply_for("OLD", EXISTING)
    play.apply_for("NEW", NEW_BUILD)
    play.apply_for("DSR", PROVEN, without="business_model")
    play.apply_for("RIVAL", NEW_BUILD, "Birch")
    return play


def lodge_cover(play):
    play.attach("NEW", "credit_cover_receipt")
    return play.lodge("NEW", "credit_cover")


def test_4_5_1_decisions_are_kept_back_and_released_together_on_results_day(play):
    assert "between the close" in refusal(play.act, "determine").detail
    play.at("2023-10-30 23:59")
    before = play.state.cases_of("Alder")
    play.act("determine", cmu_ids=["OLD", "DSR"])
    assert "without a decision: 2" in refusal(play.act, "release-results").detail
    play.act("determine")
    assert play.state.cases_of("Alder") == before
    assert refusal(play.lodge, "DSR", "reconsideration", grounds="Early").code == "window_not_open"
    assert "Results day begins" in refusal(play.act, "release-results").detail
    play.at("2023-10-31 00:00")
    _, *notices = play.act("release-results")
    assert {each.company: [(one.cmu_id, one.decision) for one in each.decisions] for each in notices} == {
        "Alder": [("DSR", "rejected"), ("NEW", "conditional"), ("OLD", "prequalified")],
        "Birch": [("RIVAL", "conditional")],
    }
    assert play["NEW"].cover_due_at == play["DSR"].dispute_due_at == london("2023-11-07 17:00")


def test_4_4_1_an_override_carries_its_reason_and_must_be_consistent(play):
    play.at("2023-10-01 09:00")
    for override in (
        {"decision": "prequalified"},
        {"mw": "470.001"},
        {"decision": "conditional", "credit_cover": "0"},
    ):
        assert refusal(play.act, "determine", cmu_ids=["NEW"], override=override).code == "invalid_override"
    assert refusal(play.act, "determine", override={"decision": "rejected"}).code == "missing_value"
    play.act("determine", cmu_ids=["NEW"], override={"mw": "100", "max_years": 3})
    play.act("determine", cmu_ids=["DSR"], override={"decision": "prequalified"}, reason="It came by post")
    play.act("determine", cmu_ids=["OLD"], override={"decision": "rejected"})
    play.act("strike-out", cmu_id="OLD")
    play.release()
    new, dsr = play["NEW"].decision, play["DSR"].decision
    assert (new.capacity_kw, new.max_years, new.credit_cover_pence) == (100_000, 3, 1_000_000_00)
    assert (dsr.decision, [each.detail for each in dsr.reasons]) == ("prequalified", ["It came by post"])


def test_4_6_a_receipt_lodged_in_time_stops_the_clock_and_the_rest_lapse(play):
    play.release()
    assert play.at("2023-11-07 16:59:59.999") == []
    assert refusal(play.lodge, "NEW", "credit_cover").code == "missing_evidence"
    assert lodge_cover(play)[0].answer_due_at == london("2023-11-14 17:00")
    (lapsed,) = play.at("2023-11-07 17:00")
    assert (lapsed.cmu_ids, play["RIVAL"].standing) == (("RIVAL",), "lapsed")
    assert "time ran out" in refusal(play.lodge, "RIVAL", "credit_cover", company="Birch").detail
    assert refusal(play.act, "record-cover", cmu_id="RIVAL", amount=COVER).code == "action_not_possible"
    play.act("record-cover", cmu_id="NEW", amount=COVER)
    assert (play["NEW"].standing, play.state.deadline.at) == ("prequalified", london("2024-02-06 00:00"))


def test_4_6_3_cover_a_penny_short_lapses_once_the_time_has_run_out(play):
    play.release()
    lodge_cover(play)
    play.act("record-cover", cmu_id="NEW", amount="4304729.99")
    assert play["NEW"].standing == "conditional"
    lodge_cover(play)
    play.at("2023-11-09 09:00")
    play.act("record-cover", cmu_id="NEW", amount="4304729.99")
    assert (play["NEW"].standing, play["NEW"].dispute_due_at) == ("lapsed", london("2023-11-16 17:00"))


def test_4_7_a_certificate_makes_a_price_maker_until_five_days_before_the_auction(play):
    play.release()
    assert refusal(play.lodge, "NEW", "price_maker").code == "cannot_lodge"
    play.at("2024-02-20 16:59")
    play.attach("OLD", "price_maker_certificate")
    assert "memorandum" in refusal(play.lodge, "OLD", "price_maker").detail
    play.attach("OLD", "price_maker_receipt")
    play.lodge("OLD", "price_maker")
    play.act("decide-certificate", cmu_id="OLD", accepted=False)
    assert not play.state.cmu_of(play["OLD"]).price_maker
    assert play.lodge("OLD", "price_maker")[0].answer_due_at == london("2024-02-22 17:00")
    play.at("2024-02-20 17:00")
    waiting = play.state
    play.act("decide-certificate", cmu_id="OLD")
    assert play.state.cmu_of(play["OLD"]).price_maker
    play.state = waiting
    assert "OLD waits for an answer on: price maker" in refusal(play.act, "finalise").detail
    play.act("decide-certificate", cmu_id="OLD", accepted=False)
    assert refusal(play.lodge, "OLD", "price_maker").code == "window_closed"


def test_12_3_reconsideration_takes_new_evidence_and_happens_once(play):
    play.release()
    assert "binding" in refusal(play.act, "redetermine", cmu_id="DSR").detail
    play.at("2023-11-07 16:59")
    assert refusal(play.lodge, "DSR", "reconsideration").rule == "Rule 12.3.2(b)"
    assert play.lodge("DSR", "reconsideration", grounds="Left out")[0].answer_due_at == london(
        "2023-11-14 17:00"
    )
    play.at("2023-11-07 17:00")
    assert refusal(play.lodge, "OLD", "reconsideration", grounds="Late").code == "window_closed"
    assert refusal(play.attach, "OLD", "other").code == "window_closed"
    play.attach("DSR", "business_model")
    play.act("redetermine", cmu_id="DSR")
    assert play["DSR"].standing == "prequalified"
    assert "appeal" in refusal(play.lodge, "DSR", "reconsideration", grounds="More").detail


def test_12_4_1_an_appeal_won_late_still_leaves_time_for_cover_and_entry(play):
    play.release()
    play.at("2023-11-08 09:00")
    play.lodge("NEW", "reconsideration", grounds="The bank was slow")
    play.act("uphold", cmu_id="NEW")
    assert (play["NEW"].standing, refusal(play.act, "uphold", cmu_id="NEW").kind) == ("lapsed", "conflict")
    play.at("2024-02-15 09:00")
    play.act("redetermine", cmu_id="NEW", reason="The appeal was allowed")
    play.confirm("NEW", years=15)
    assert play.state.cmu_of(play["NEW"]) is None
    play.act("record-cover", cmu_id="NEW", amount=COVER)
    assert play.state.cmu_of(play["NEW"]).years == 15
    play.act("redetermine", cmu_id="NEW", override={"max_years": 3})
    assert (play["NEW"].standing, play["NEW"].entry) == ("prequalified", None)
    play.at("2024-02-21 09:00")
    assert "NEW has time to act until 17:00:00.000 GMT on 22 February" in refusal(play.act, "finalise").detail


def test_one_cmus_deadlines_can_be_extended(play):
    play.release()
    play.act("extend", cmu_id="NEW", working_days=2)
    assert [each.cmu_ids for each in play.at("2023-11-09 16:59")] == [("RIVAL",)]
    assert [each.cmu_ids for each in play.at("2023-11-09 17:00")] == [("NEW",)]
