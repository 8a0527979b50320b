"""What the commands that amend an agreement or a CMU have in common."""

from datetime import date, datetime

from clearing.refusal import Refusal
from clearing.sentences import Sentence
from settlement.obligations import check_held
from settlement.periods import Span, london_day
from settlement.register.entries import Agreement
from settlement.register.events import AgreementAmended, Effect
from settlement.register.holdings import holdings_of, live_transfers
from settlement.register.state import Register

ALWAYS = Span(date.min, date.max)


def conflict(code: str, detail: str, rule: str | None = None) -> Refusal:
    return Refusal(code, detail, rule, kind="conflict")


def not_yours(thing: str) -> Refusal:
    return Refusal("not_yours", f"{thing} is not your company's.", kind="forbidden")


def reason_needed(what: str) -> Refusal:
    return conflict("reason_needed", f"{what} is recorded with another figure. Give a reason to change it.")


def live_agreement(register: Register, agreement_id: str, now: datetime) -> Agreement:
    agreement = register.agreement(agreement_id)
    if agreement.termination and agreement.terminated(now):
        ended_on = london_day(agreement.termination.at)
        raise conflict("agreement_terminated", f"{agreement.id} was terminated on {ended_on}.", "Rule 6.10.2")
    return agreement


def amend(
    register: Register, agreement: Agreement, what: Sentence, rule: str, reason: str | None, now: datetime
) -> list[Effect]:
    """No amendment may leave less of an agreement than has been transferred."""
    try:
        check_held(holdings_of(register, agreement, live_transfers(register), ALWAYS, now))
    except Refusal as refusal:
        detail = f"That would leave too little. {refusal.detail} Cancel the transfer first."
        raise conflict(refusal.code, detail, refusal.rule) from None
    return [AgreementAmended(agreement, what, rule, reason)]
