"""The register's commands by name, who may give each, and what each leads to."""

from collections.abc import Callable
from datetime import datetime
from typing import Literal, NamedTuple, TypeVar

from clearing.documents import Document, read, record, write
from clearing.refusal import Refusal, quoted
from settlement.register import (
    awards,
    corrections,
    demand_controls,
    dsr,
    held_awards,
    inputs,
    milestones,
    progress,
    runs,
    spot_tests,
    suspensions,
    t1_volume,
    termination,
    transfers,
)
from settlement.register.consequences import with_consequences
from settlement.register.credit import instruments, requiring
from settlement.register.entries import TransferTerms
from settlement.register.entry import entrants, exclusions, prequalifications
from settlement.register.events import Effect
from settlement.register.service import disputes, documents
from settlement.register.state import Register

Role = Literal["operator", "provider", "server"]
Shape = TypeVar("Shape")


@record
class Give:
    """A command as the log keeps it."""

    command: str
    # The caller's own, never from the document. None is the operator.
    company: str | None
    given: Document


class Command(NamedTuple):
    given_by: Role
    shape: type
    decide: Callable[[Register, Give, datetime], list[Effect]]


def _operator(shape: type[Shape], decider: Callable[[Register, Shape, datetime], list[Effect]]) -> Command:
    def read_and_decide(register: Register, give: Give, now: datetime) -> list[Effect]:
        return decider(register, read(shape, give.given), now)

    return Command("operator", shape, read_and_decide)


def _server(shape: type[Shape], decider: Callable[[Register, Shape, datetime], list[Effect]]) -> Command:
    return _operator(shape, decider)._replace(given_by="server")


def _provider(
    shape: type[Shape], decider: Callable[[Register, str, Shape, datetime], list[Effect]]
) -> Command:
    def read_and_decide(register: Register, give: Give, now: datetime) -> list[Effect]:
        assert give.company is not None
        return decider(register, give.company, read(shape, give.given), now)

    return Command("provider", shape, read_and_decide)


COMMANDS: dict[str, Command] = {
    "create-agreements": _operator(awards.CreateAgreements, awards.create_agreements),
    "correct": _operator(corrections.Correct, corrections.correct),
    "record-provider": _operator(corrections.RecordProvider, corrections.record_provider),
    "admit-entrant": _operator(corrections.AdmitEntrant, corrections.admit_entrant),
    "record-arrears": _operator(corrections.RecordArrears, corrections.record_arrears),
    "record-t1-auction": _operator(corrections.RecordT1Auction, corrections.record_t1_auction),
    "record-financial-commitment": _operator(
        milestones.RecordFinancialCommitment, milestones.record_financial_commitment
    ),
    "record-completion": _operator(milestones.RecordCompletion, milestones.record_completion),
    "extend-long-stop": _operator(milestones.ExtendLongStop, milestones.extend_long_stop),
    "certify-capital-expenditure": _operator(
        milestones.CertifyCapitalExpenditure, milestones.certify_capital_expenditure
    ),
    "record-connection-offer": _operator(
        milestones.RecordConnectionOffer, milestones.record_connection_offer
    ),
    "record-dsr-test": _operator(milestones.RecordDsrTest, milestones.record_dsr_test),
    "record-remedial-plan": _operator(progress.RecordRemedialPlan, progress.record_remedial_plan),
    "apply-sanction": _operator(termination.ApplySanction, termination.apply_sanction),
    "give-termination-notice": _operator(
        termination.GiveTerminationNotice, termination.give_termination_notice
    ),
    "withdraw-termination-notice": _operator(
        termination.WithdrawTerminationNotice, termination.withdraw_termination_notice
    ),
    "terminate-for-biomass": _operator(termination.TerminateForBiomass, termination.terminate_for_biomass),
    "charge-termination-fee": _operator(termination.ChargeTerminationFee, termination.charge_termination_fee),
    "cancel-transfer": _operator(transfers.CancelTransfer, transfers.cancel_transfer),
    "reject-performance-day": _operator(spot_tests.RejectPerformanceDay, spot_tests.reject_performance_day),
    "call-spot-test": _operator(spot_tests.CallSpotTest, spot_tests.call_spot_test),
    "record-spot-test": _operator(spot_tests.RecordSpotTest, spot_tests.record_spot_test),
    "suspend-payments": _operator(suspensions.SuspendPayments, suspensions.suspend_payments),
    "resume-payments": _operator(suspensions.ResumePayments, suspensions.resume_payments),
    "scale-payments": _operator(suspensions.ScalePayments, suspensions.scale_payments),
    "record-indices": _operator(inputs.RecordIndices, inputs.record_indices),
    "record-warning": _operator(inputs.RecordWarning, inputs.record_warning),
    "strike-out-warning": _operator(inputs.StrikeOutWarning, inputs.strike_out_warning),
    "record-stress-event": _operator(inputs.RecordStressEvent, inputs.record_stress_event),
    "strike-out-stress-period": _operator(inputs.StrikeOutStressPeriod, inputs.strike_out_stress_period),
    "run-month": _operator(runs.RunMonth, runs.run_month),
    "run-over-delivery": _operator(runs.RunOverDelivery, runs.run_over_delivery),
    "strike-out-award": _operator(held_awards.StrikeOutAward, held_awards.strike_out_award),
    "announce-t1-volume": _operator(t1_volume.AnnounceT1Volume, t1_volume.announce_t1_volume),
    "record-demand-control": _operator(
        demand_controls.RecordDemandControl, demand_controls.record_demand_control
    ),
    "strike-out-demand-control": _operator(
        demand_controls.StrikeOutDemandControl, demand_controls.strike_out_demand_control
    ),
    "record-dsr-metering": _operator(dsr.RecordDsrMetering, dsr.record_dsr_metering),
    "strike-out-dsr-component": _operator(dsr.StrikeOutDsrComponent, dsr.strike_out_dsr_component),
    "record-dsr-output": _operator(dsr.RecordDsrOutput, dsr.record_dsr_output),
    "require-credit-support": _operator(requiring.RequireCreditSupport, requiring.require_credit_support),
    "release-credit-support": _operator(requiring.ReleaseCreditSupport, requiring.release_credit_support),
    "draw-credit-support": _operator(requiring.DrawCreditSupport, requiring.draw_credit_support),
    "record-instrument": _operator(instruments.RecordInstrument, instruments.record_instrument),
    "record-downgrade": _operator(instruments.RecordDowngrade, instruments.record_downgrade),
    "release-instrument": _operator(instruments.ReleaseInstrument, instruments.release_instrument),
    "record-address-for-service": _operator(
        documents.RecordAddressForService, documents.record_address_for_service
    ),
    "record-service": _operator(documents.RecordService, documents.record_service),
    "record-dispute": _operator(disputes.RecordDispute, disputes.record_dispute),
    "decide-dispute": _operator(disputes.DecideDispute, disputes.decide_dispute),
    "record-exclusion": _operator(exclusions.RecordExclusion, exclusions.record_exclusion),
    "withdraw-exclusion": _operator(exclusions.WithdrawExclusion, exclusions.withdraw_exclusion),
    "record-components": _operator(prequalifications.RecordComponents, prequalifications.record_components),
    "record-auction-dates": _operator(
        prequalifications.RecordAuctionDates, prequalifications.record_auction_dates
    ),
    "decide-entrant": _operator(entrants.DecideEntrant, entrants.decide_entrant),
    "record-prequalification": _server(
        prequalifications.RecordPrequalification, prequalifications.record_prequalification
    ),
    "enter-held-awards": _server(held_awards.EnterHeldAwards, held_awards.enter_held_awards),
    "notify-downgrade": _provider(instruments.NotifyDowngrade, instruments.notify_downgrade),
    "notify-substitution": _provider(instruments.NotifySubstitution, instruments.notify_substitution),
    "give-address-for-service": _provider(
        documents.GiveAddressForService, documents.give_address_for_service
    ),
    "request-reconsideration": _provider(disputes.RequestReconsideration, disputes.request_reconsideration),
    "apply-as-entrant": _provider(entrants.ApplyAsEntrant, entrants.apply_as_entrant),
    "request-transfer": _provider(TransferTerms, transfers.request_transfer),
    "withdraw-request": _provider(transfers.WithdrawRequest, transfers.withdraw_request),
    "report-progress": _provider(progress.ReportProgress, progress.report_progress),
    "notify-performance-day": _provider(spot_tests.NotifyPerformanceDay, spot_tests.notify_performance_day),
    "request-spot-test": _provider(spot_tests.RequestSpotTest, spot_tests.request_spot_test),
}


def _named(name: str, company: str | None) -> Command:
    if name not in COMMANDS:
        raise Refusal(
            "unknown_command", f"{quoted(name)} is not a command of the register.", kind="not_found"
        )
    if (COMMANDS[name].given_by == "provider") != (company is not None):
        whose = "a provider" if company is None else "the operator"
        raise Refusal("forbidden", f"Only {whose} can give the command {name}.", kind="forbidden")
    return COMMANDS[name]


def read_command(name: str, document: object, company: str | None) -> Give:
    return Give(name, company, write(read(_named(name, company).shape, document)))


def decide(register: Register, give: Give, now: datetime) -> list[Effect]:
    """The events that the command leads to, or a `Refusal`. There are none if it has been done already."""
    return with_consequences(register, _named(give.command, give.company).decide(register, give, now), now)
