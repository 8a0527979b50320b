from clock.prequalification import applications
from clock.prequalification.applications import NotifyOptOut, WithdrawApplication
from clock.prequalification.documents import MOST_DOCUMENT_BYTES, MOST_DOCUMENTS, RemoveDocument
from clock.prequalification.drafts import MOST_DRAFTS, SaveDrafts
from tests.prequalification.play import Play, refusal
from tests.prequalification.samples import EXISTING, complete

A1, A2 = complete(EXISTING, "A1"), complete(EXISTING, "A2")
OPT_OUT = {key: A1[key] for key in ("cmu_id", "connection_mw", "details")} | {
    "outlook": "closing",
    "reasons": "The plant is at the end of its life.",
    "ethical_conduct": True,
    "true_and_authorised": True,
}


def test_3_4_2_only_within_the_window():
    play = Play("2023-07-25 23:59:59.999")
    assert (play.state.status, refusal(play.submit, A1).code) == ("scheduled", "window_not_open")
    play.at("2023-09-19 16:59:59.999")
    play.submit(A1)
    assert (play.state.status, play["A1"].application.technology) == (
        "open",
        "Combined Cycle Gas Turbine (CCGT)",
    )
    play.at("2023-09-19 17:00")
    late = refusal(play.submit, A2)
    assert (late.code, late.rule) == ("window_closed", "Rule 3.4.2(a)")
    assert "ended at 17:00:00.000 BST on 19 September 2023" in late.detail
    assert refusal(play.send, WithdrawApplication, cmu_id="A1").code == "window_closed"
    assert refusal(play.attach, "A1", "legal_status").code == "window_closed"


def test_many_are_accepted_all_or_none():
    play = Play()
    refused = refusal(play.submit, A1, A2 | {"technology": "Nucular"}, A1)
    assert [each.where for each in refused.faults] == ["applications[1].technology", "applications[2].cmu_id"]
    assert refusal(play.submit).code == "invalid_value"
    play.submit(A1, A2)
    assert (play.state.size, list(play.state.companies)) == (2, ["Alder"])


def test_3_3_2_a_second_application_does_not_tell_whose_the_first_is():
    play = Play()
    play.submit(A1)
    play.send(NotifyOptOut, notice=OPT_OUT | {"cmu_id": "A2"})
    tries = [A1, A1 | {"cmu_id": "a1", "if_revision": 7}, A2]
    answers = [refusal(play.submit, each, company="Birch", reason="Mine") for each in tries]
    (answer,) = {(each.code, each.kind, each.detail[4:]) for each in answers}
    assert answer[:2] == ("duplicate_application", "conflict")
    assert "Alder" not in answer[2]
    for cmu_id in ("A1", "Z9"):
        assert refusal(play.attach, cmu_id, "other", "Birch").code == "not_your_application"
        assert refusal(play.send, WithdrawApplication, "Birch", cmu_id=cmu_id).code == "not_your_application"


def test_4_2_4_a_revision_needs_a_reason_and_keeps_the_documents():
    play = Play()
    play.apply_for("A1", EXISTING)
    smaller = A1 | {"connection_mw": "100", "if_revision": 1}
    assert refusal(play.submit, smaller).code == "duplicate_application"
    play.submit(smaller, reason="A turbine has gone")
    assert refusal(play.submit, smaller, reason="Again").code == "stale_edit"
    assert refusal(play.submit, smaller | {"if_revision": 0}, reason="Again").code == "stale_edit"
    found = play.state.assessed(play["A1"])
    assert (found.capacity_kw, found.decision, play["A1"].revision) == (91_590, "prequalified", 2)


def test_withdrawing_or_striking_out_frees_the_cmu_and_passes_on_nothing():
    play = Play()
    play.apply_for("A1", EXISTING)
    play.send(WithdrawApplication, cmu_id="A1")
    assert refusal(play.submit, A1 | {"if_revision": 1}, reason="Begun earlier").code == "stale_edit"
    play.submit(A1, company="Birch")
    assert (play["A1"].company, play["A1"].documents, play["A1"].revision) == ("Birch", (), 1)
    play.act("strike-out", cmu_id="A1")
    play.submit(A1 | {"if_revision": 0})
    assert (play["A1"].company, play.state.size) == ("Alder", 1)
    assert [case.standing for case in play.state.cases_of("Birch")] == ["struck_out"]


def test_3_10_an_opt_out_and_an_application_exclude_each_other():
    play = Play()
    incomplete = refusal(play.send, NotifyOptOut, notice=OPT_OUT | {"details": {}, "ethical_conduct": False})
    assert (incomplete.rule, incomplete.faults[-1].rule) == ("Rule 3.10.2(c)", "Rule 3.10.4")
    play.submit(A1)
    assert refusal(play.send, NotifyOptOut, notice=OPT_OUT).rule == "Rule 3.10.1"
    play.send(WithdrawApplication, cmu_id="A1")
    play.send(NotifyOptOut, notice=OPT_OUT)
    play.attach("A1", "opt_out_statement")
    assert refusal(play.submit, A1, reason="Changed our minds").rule == "Rule 3.3.3(b)"
    assert refusal(play.send, WithdrawApplication, cmu_id="A1").code == "opted_out"
    play.submit(A2)
    assert [each.cmu_id for each in play.release()[1].decisions] == ["A2"]
    assert play["A1"].standing == "opted_out"


def test_a_draft_outlasts_every_refusal_and_goes_when_it_is_accepted():
    play = Play("2023-07-01 09:00")
    play.send(SaveDrafts, drafts=[{"id": "one", "text": '{"technology": "Nucu'}, {"id": "two", "text": ""}])
    assert (list(play.state.companies), play.state.drafts_of("Birch")) == ([], [])
    play.at("2023-08-01 09:00")
    refusal(play.submit, A1 | {"technology": "Nucular", "draft_id": "one"})
    assert [each.text for each in play.state.drafts_of("Alder")] == ['{"technology": "Nucu', ""]
    play.submit(A1 | {"draft_id": "one"})
    play.at("2023-09-20 09:00")
    late = [{"id": "two", "text": "Too late", "if_revision": 1}]
    play.send(SaveDrafts, drafts=late)
    assert refusal(play.send, SaveDrafts, drafts=late).code == "stale_edit"
    assert [(each.id, each.text) for each in play.state.drafts_of("Alder")] == [("two", "Too late")]
    many = [{"id": str(number), "text": ""} for number in range(MOST_DRAFTS)]
    assert refusal(play.send, SaveDrafts, drafts=many).code == "limit_exceeded"


def test_documents_are_limited_in_size_and_number():
    play = Play()
    play.submit(A1)
    oversized = refusal(play.attach, "A1", "other", size_bytes=MOST_DOCUMENT_BYTES + 1)
    assert (oversized.kind, "20 MB" in oversized.detail) == ("too_large", True)
    assert "empty" in refusal(play.attach, "A1", "other", size_bytes=0).detail
    assert refusal(play.attach, "A1", "other", sha256="../secret").code == "invalid_value"
    for number in (*range(MOST_DOCUMENTS), 0):
        play.attach("A1", "other", sha256=f"{number:064}", size_bytes=MOST_DOCUMENT_BYTES)
    assert refusal(play.attach, "A1", "legal_status").code == "limit_exceeded"
    play.send(RemoveDocument, cmu_id="A1", sha256="0" * 64)
    assert refusal(play.send, RemoveDocument, cmu_id="A1", sha256="0" * 64).code == "no_such_document"
    play.attach("A1", "legal_status")
    play.release()
    play.attach("A1", "price_maker_receipt")
    assert len(play["A1"].documents) == MOST_DOCUMENTS + 1


def test_a_faulty_request_cannot_count_the_rivals_applications_against_the_limit(monkeypatch):
    monkeypatch.setattr(applications, "MOST_APPLICATIONS", 2)
    play = Play()
    play.submit(complete(EXISTING, "B1"), company="Birch")
    assert refusal(play.submit, A1, A2 | {"technology": "Nucular"}).code != "limit_exceeded"
    assert refusal(play.submit, A1, A2).code == "limit_exceeded"
    play.submit(A1)
