"""Transfers are entered when both sides have asked for the same thing (Rules 7.6.2 and 9.3)."""

from dataclasses import replace
from datetime import datetime
from typing import TypeVar

from clearing.documents import Name, Text, record, write
from clearing.refusal import Refusal, quoted
from settlement.obligations import check_held
from settlement.periods import london_day
from settlement.register import rule_9_2_checks as checks
from settlement.register.amending import ALWAYS, conflict, live_agreement
from settlement.register.entries import Agreement, Holder, Qualification, Transfer, TransferTerms
from settlement.register.events import (
    AgreementAmended,
    Effect,
    RequestClosed,
    TransferEntered,
    TransferRequested,
    UnitAmended,
)
from settlement.register.holdings import holdings_of, live_transfers
from settlement.register.state import Register
from settlement.register.wording import CHANGES

Held = TypeVar("Held", Agreement, Qualification)

MOST_OPEN_REQUESTS = 1000


@record
class WithdrawRequest:
    """Takes back a request of your own that has not been matched."""

    request_id: Name


@record
class CancelTransfer:
    """Strikes out a transfer of part of an obligation, as if it had never been entered."""

    transfer_id: Name
    reason: Text


def request_transfer(register: Register, provider: str, terms: TransferTerms, now: datetime) -> list[Effect]:
    sides = {terms.from_provider, terms.to_provider}
    if provider not in sides:
        raise Refusal("not_a_party", "Your company must be from_provider or to_provider.", kind="forbidden")
    agreement = live_agreement(register, terms.agreement_id, now)
    terms = replace(terms, from_cmu_id=terms.from_cmu_id or agreement.cmu_id)
    if terms.first_day <= london_day(now):
        raise Refusal("transfer_in_past", "A transfer starts tomorrow at the earliest.", "Rule 7.6.2(e)")
    same = {each.by: each for each in register.requests.values() if each.terms == terms}
    agreed = sides & {provider, *same}
    entry = _whole if terms.to_cmu_id is None else _part
    entries = entry(register, agreement, terms, {provider}, now)
    if agreed == sides:
        try:
            entry(register, agreement, terms, sides - {provider}, now)
        except Refusal:  # Its arrears or its spare capacity are its own affair.
            detail = "The other company can no longer make this transfer. If it asks again, it is told why."
            raise conflict("other_side_refused", detail, "Rule 9.2") from None
        return [*(RequestClosed(each.request_id, each.by, matched=True) for each in same.values()), *entries]
    if provider in same:
        return []
    if sum(each.by == provider for each in register.requests.values()) >= MOST_OPEN_REQUESTS:
        detail = f"A company has at most {MOST_OPEN_REQUESTS:,} open requests. Withdraw some."
        raise conflict("limit_exceeded", detail)
    # Its number is its place among this company's own, so that it says nothing of other companies' dealings.
    request_id = f"R{register.request_counts.get(provider, 0) + 1}"
    return [TransferRequested(request_id, provider, terms, _differences(register, provider, terms))]


def _differences(register: Register, provider: str, terms: TransferTerms) -> tuple[str, ...]:
    ours, sides = write(terms), {terms.from_provider, terms.to_provider}
    found = (
        tuple(key for key, value in write(each.terms).items() if value != ours[key])
        for each in register.requests.values()
        if each.by != provider and {each.terms.from_provider, each.terms.to_provider} == sides
    )
    return min(found, key=lambda keys: (len(keys), keys), default=())


def _part(
    register: Register, agreement: Agreement, terms: TransferTerms, checked: set[str], now: datetime
) -> list[Effect]:
    assert terms.from_cmu_id and terms.to_cmu_id and terms.capacity_kw and terms.last_day  # noqa: PT018
    transfer = Transfer(
        f"T{len(register.transfers) + 1}",
        agreement.id,
        terms.from_cmu_id,
        terms.to_cmu_id,
        terms.from_provider,
        terms.to_provider,
        terms.capacity_kw,
        terms.first_day,
        terms.last_day,
    )
    # Ownership comes first: the other refusals may speak of what is private.
    for provider, cmu_id in ((terms.from_provider, terms.from_cmu_id), (terms.to_provider, terms.to_cmu_id)):
        if provider in checked and not checks.holds_throughout(register, provider, cmu_id, transfer):
            detail = f"The register has no CMU {cmu_id} that {provider} holds from {transfer.span}."
            raise Refusal("unknown_cmu", detail, "Rule 9.2.3(a)(i)")
    checks.check_terms_of_part(register, agreement, transfer, now)
    if terms.from_provider in checked:
        checks.check_transferor(register, agreement, transfer, now)
    if terms.to_provider in checked:
        checks.check_transferee(register, transfer, now)
    return [TransferEntered(transfer, CHANGES.say("transfer_entered"), "Rule 9.2.3(a)", None)]


def _whole(
    register: Register, agreement: Agreement, terms: TransferTerms, checked: set[str], now: datetime
) -> list[Effect]:
    """Rule 9.2.9: a CMU and its agreements go together."""
    last = agreement.holders[-1]
    if terms.from_provider == terms.to_provider or terms.from_cmu_id != agreement.cmu_id:
        raise Refusal(
            "invalid_value", "A whole agreement goes to another company, with its own CMU.", "Rule 9.2.9"
        )
    if last.provider != terms.from_provider or last.since >= terms.first_day:
        detail = f"{agreement.id} is held by {last.provider} from {last.since}."
        raise conflict("wrong_provider", detail, "Rule 7.6.2(e)")
    if terms.first_day > agreement.term.last:
        raise Refusal("outside_term", f"{agreement.id} ends on {agreement.term.last}.", "Rule 9.2.3(b)")
    going = [
        each
        for each in register.agreements_of(agreement.cmu_id)
        if each.holders[-1].provider == last.provider
        and each.term.last >= terms.first_day
        and not each.terminated(now)
    ]
    for each in going if terms.from_provider in checked else ():
        checks.check_not_terminable(register.calendar, each, now)
    if terms.to_provider in checked:
        checks.check_whole_transferee(register, terms, now)

    def passed_on(held: Held) -> Held:
        if held.holders[-1].provider != terms.from_provider:
            return held
        return replace(held, holders=(*held.holders, Holder(terms.to_provider, terms.first_day)))

    unit, rule = register.unit(agreement.cmu_id), "Rule 9.2.3(b)"
    unit = replace(unit, qualifications=tuple(passed_on(each) for each in unit.qualifications))
    what = CHANGES.say(
        "whole_transferred",
        from_provider=terms.from_provider,
        to_provider=terms.to_provider,
        first_day=terms.first_day,
    )
    return [
        *(AgreementAmended(passed_on(each), what, rule, None) for each in going),
        UnitAmended(unit, what, rule, None),
    ]


def withdraw_request(
    register: Register, provider: str, command: WithdrawRequest, now: datetime
) -> list[Effect]:
    if (provider, command.request_id) not in register.requests:
        detail = f"Your company has no open request {quoted(command.request_id)}."
        raise Refusal("unknown_request", detail, kind="not_found")
    return [RequestClosed(command.request_id, provider, matched=False)]


def cancel_transfer(register: Register, command: CancelTransfer, now: datetime) -> list[Effect]:
    transfer = register.transfers.get(command.transfer_id)
    if transfer is None or transfer.cancelled:
        detail = f"The register has no transfer {quoted(command.transfer_id)} that stands."
        raise Refusal("unknown_transfer", detail, kind="not_found")
    agreement = register.agreements[transfer.agreement_id]
    others = [each for each in live_transfers(register) if each.id != transfer.id]
    check_held(holdings_of(register, agreement, others, ALWAYS, now))
    what = CHANGES.say("transfer_cancelled")
    return [TransferEntered(replace(transfer, cancelled=True), what, "Rule 7.8.2", command.reason)]
