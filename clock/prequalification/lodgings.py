"""What is lodged after results day: credit cover (4.6), a certificate (4.7) or a dispute (12.3)."""

from datetime import datetime

from pydantic import StrictBool

from bidding.prequalification.categories import CATEGORIES
from bidding.prequalification.requirements import EVIDENCE
from clearing.documents import Name, Text, record
from clearing.exact import Pence
from clearing.refusal import Refusal
from clock.events import not_possible
from clock.prequalification import events
from clock.prequalification.apply import apply
from clock.prequalification.state import AFTER_RESULTS, Case, Prequalification
from clock.prequalification.windows import check_in_time, check_running, not_yet, pass_time

_MATTERS: dict[events.Matter, tuple[str, str, tuple[str, ...]]] = {
    "credit_cover": ("credit cover", "Rule 4.6.1", ("credit_cover_receipt",)),
    "price_maker": (
        "a price-maker certificate",
        "Rule 4.7.1",
        ("price_maker_receipt", "price_maker_certificate"),
    ),
    "reconsideration": ("a request for reconsideration", "Rule 12.3.2", ()),
}


@record
class Lodge:
    """Puts a matter before the operator, once its documents are attached."""

    company: str
    cmu_id: str
    matter: events.Matter
    grounds: Text | None = None


@record
class RecordCover:
    """Records all the credit cover that is held for a CMU. If it is enough, the CMU has prequalified.

    Without `amount`, it is the sum of the CMU's valid instruments in the register.
    """

    reason: Text
    cmu_id: Name
    amount_pence: Pence | None = None


@record
class DecideCertificate:
    """Accepts a price-maker certificate, or turns it down."""

    reason: Text
    cmu_id: Name
    accepted: StrictBool = True


def due_at(state: Prequalification, case: Case, matter: events.Matter) -> datetime | str:
    """The time by which the matter must be lodged, or why it cannot be."""
    found = case.decision
    if found is None:
        return "It has no decision."
    if matter in case.waiting:
        return "It has been lodged, and waits for the auctioneer's answer."
    if matter == "credit_cover":
        lapsed = "Its time ran out, so the CMU has not prequalified. You may ask for reconsideration."
        return case.cover_due_at or (lapsed if case.standing == "lapsed" else "None is due.")
    if matter == "reconsideration":
        return case.dispute_due_at or "The decision has been reconsidered. What remains is an appeal."
    if not case.has_passed:
        return "The CMU has not prequalified."
    category = CATEGORIES[found.category]
    if case.certified or not category.existing or (found.price_maker and not found.pre_refurbishment_kw):
        return "Only existing capacity that is a price taker needs one."
    return state.milestones.certificates_close_at


def lodge(state: Prequalification, command: Lodge, at: datetime) -> events.Lodged:
    case, terms = state.case_of(command.company, command.cmu_id), state.created.terms
    what, rule, kinds = _MATTERS[command.matter]
    check_running(state)
    if state.stage not in AFTER_RESULTS:
        raise not_yet(what, state.milestones.results_at, rule)
    if isinstance(due := due_at(state, case, command.matter), str):
        raise Refusal("cannot_lodge", f"Cannot lodge {what} for {case.cmu_id}. {due}", rule, kind="conflict")
    check_in_time(what, due, at, rule)
    if missing := [EVIDENCE[kind].words for kind in kinds if kind not in case.evidence]:
        raise Refusal("missing_evidence", f"First attach {' and '.join(missing)}.", rule)
    if command.matter == "reconsideration" and not command.grounds:
        raise Refusal("missing_value", "Give the grounds for reconsidering the decision.", "Rule 12.3.2(b)")
    days = {
        "credit_cover": terms.days_to_confirm_cover,
        "price_maker": terms.days_to_confirm_certificate,
        "reconsideration": terms.days_to_reconsider,
    }[command.matter]
    answer_due_at = state.working_time.after(at, days)
    return events.Lodged(case.company, case.cmu_id, command.matter, command.grounds, answer_due_at)


def record_cover(state: Prequalification, action: RecordCover, now: datetime) -> list[events.Event]:
    case = state.named(action.cmu_id)
    if case.standing != "conditional" or case.decision is None:
        raise not_possible("record-cover", f"{case.cmu_id} is not waiting for credit cover.")
    if action.amount_pence is None:
        detail = f"The register holds no credit support for {case.cmu_id}. Record it there, or give amount."
        raise Refusal("missing_key", detail, "Rule 4.6.1")
    sufficient = action.amount_pence >= case.decision.credit_cover_pence
    recorded = events.CoverRecorded(action.reason, case.company, case.cmu_id, action.amount_pence, sufficient)
    # A receipt that falls short stops the clock no longer, and the time may have run out since.
    return [recorded, *pass_time(apply(state, recorded), now)]


def decide_certificate(state: Prequalification, action: DecideCertificate) -> events.CertificateDecided:
    case = state.named(action.cmu_id)
    if "price_maker" not in case.waiting:
        raise not_possible("decide-certificate", f"No certificate for {case.cmu_id} is waiting.")
    return events.CertificateDecided(action.reason, case.company, case.cmu_id, action.accepted)
