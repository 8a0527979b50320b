"""Making, revising and withdrawing applications, and opting out (Rules 3.3, 3.4, 3.10 and 4.2.4)."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Protocol, TypeVar

from bidding.capacity.book import Revision
from bidding.prequalification.application import MOST_APPLICATIONS, Application, checked
from bidding.prequalification.applications_file import check_first, faults_at
from bidding.prequalification.opt_out import OptOut, opt_out_faults
from clearing.documents import Identifier, Text, record
from clearing.refusal import Fault, Kind, Refusal, refuse_all, stop_if_many
from clock.prequalification import events
from clock.prequalification.state import Case, Prequalification
from clock.prequalification.windows import check_applications_open


class _AboutCmu(Protocol):
    @property
    def cmu_id(self) -> str: ...


F = TypeVar("F", bound=_AboutCmu)
T = TypeVar("T")


@record
class ApplicationForm(Application):
    if_revision: Revision | None = None
    # The draft that this was, which is discarded if it is accepted.
    draft_id: Identifier | None = None


@record
class SubmitApplications:
    """Only with a reason can a form replace the company's application for the same CMU."""

    company: str
    applications: tuple[ApplicationForm, ...]
    reason: Text | None = None


@record
class WithdrawApplication:
    company: str
    cmu_id: str


@record
class NotifyOptOut:
    company: str
    notice: OptOut


def all_or_none(forms: Sequence[F], key: str, accept: Callable[[F], T]) -> tuple[T, ...]:
    if not forms:
        raise Refusal("invalid_value", f"{key}: Give at least one.")
    accepted, seen = [], set[str]()
    faults: list[Fault] = []
    kinds: list[Kind] = []
    for index, form in enumerate(forms):
        try:
            check_first(form.cmu_id, seen)
            accepted.append(accept(form))
        except Refusal as refusal:
            faults += faults_at(f"{key}[{index}]", form.cmu_id, refusal)
            kinds.append(refusal.kind)
            stop_if_many(faults, kinds[0])
    if faults:
        raise refuse_all(faults, kinds[0])
    return tuple(accepted)


def check_fresh(if_revision: int | None, revision: int) -> None:
    if if_revision not in (None, revision):
        detail = "It has changed since you read it. Check it, then submit again."
        raise Refusal("stale_edit", detail, kind="conflict")


def _own_case(state: Prequalification, company: str, cmu_id: str) -> Case | None:
    """A rival's application and a rival's opt-out get the same answer, which names nobody."""
    if state.holders.get(cmu_id.casefold()) not in (None, company):
        detail = "This CMU has an application or opt-out already. If it is your CMU, tell the auctioneer."
        raise Refusal("duplicate_application", detail, "Rule 3.3.2", kind="conflict")
    return state.find(company, cmu_id)


def _check_room(state: Prequalification, cmu_ids: Sequence[str]) -> None:
    if state.size + sum(each.casefold() not in state.holders for each in cmu_ids) > MOST_APPLICATIONS:
        detail = f"Prequalification holds at most {MOST_APPLICATIONS:,} applications and opt-outs."
        raise Refusal("limit_exceeded", detail, kind="too_large")


def submit(
    state: Prequalification, command: SubmitApplications, at: datetime
) -> events.ApplicationsSubmitted:
    def accept(form: ApplicationForm) -> events.Applied:
        case = _own_case(state, command.company, form.cmu_id)
        if case and case.standing == "opted_out":
            detail = "Your company has opted this CMU out, so it cannot apply."
            raise Refusal("opted_out", detail, "Rule 3.3.3(b)", kind="conflict")
        if case and case.is_live and command.reason is None:
            detail = (
                "Your company has applied for this CMU already. To revise that application, give a reason."
            )
            raise Refusal("duplicate_application", detail, "Rules 3.3.2 and 4.2.4", kind="conflict")
        revision = case.revision if case else 0
        if form.if_revision or (case and case.is_live):  # 0 says that none stands.
            check_fresh(form.if_revision, revision)
        return events.Applied(checked(state.created.terms.de_rating, form), revision + 1, form.draft_id)

    check_applications_open(state, at)
    applied = all_or_none(command.applications, "applications", accept)
    # Last, or requests that are bound to fail could measure how many applications there are.
    _check_room(state, [form.cmu_id for form in command.applications])
    return events.ApplicationsSubmitted(command.company, applied, command.reason)


def withdraw(
    state: Prequalification, command: WithdrawApplication, at: datetime
) -> events.ApplicationWithdrawn:
    case = state.case_of(command.company, command.cmu_id)
    check_applications_open(state, at)
    if case.opt_out:
        detail = "An opt-out cannot be withdrawn. If it was made in error, tell the auctioneer."
        raise Refusal("opted_out", detail, "Rule 3.3.3(b)", kind="conflict")
    return events.ApplicationWithdrawn(command.company, case.cmu_id)


def opt_out(state: Prequalification, command: NotifyOptOut, at: datetime) -> events.OptedOut:
    """A second notification for the CMU replaces the first."""
    check_applications_open(state, at)
    _check_room(state, [command.notice.cmu_id])
    case = _own_case(state, command.company, command.notice.cmu_id)
    if case and case.standing == "applied":
        detail = f"Your company has applied for {case.cmu_id}. Withdraw that application first."
        raise Refusal("duplicate_application", detail, "Rule 3.10.1", kind="conflict")
    if faults := opt_out_faults(command.notice):
        raise refuse_all(faults)
    return events.OptedOut(command.company, command.notice)
