"""The sentences that the register's entries hold."""

from clearing.sentences import Wording

_PROGRESS = "Progress report of {day}: completion by {latest_completion}"

# What an entry did to an agreement, a CMU or a transfer.
CHANGES = Wording(
    {
        # Corrections, and the facts that the operator keeps
        "corrected": lambda changes: f"Corrected {'; '.join(changes)}",
        "value_changed": "{key} from {before} to {after}",
        "part_replaced": "{key}",
        "no_value": "none",
        "t1_term_cut": "A T-1 term is one year, so the {years} years that were given are taken as one",
        "entrant_admitted": "Admitted to trade in {delivery_year} with {de_rated_mw:mw}",
        "arrears_recorded": "Arrears of {amount:pounds}",
        "start_moved": "It begins on {day}, as the CMU's earlier agreement has been extended",
        # Milestones
        "financial_commitment_shown": "Financial commitment shown on {day}",
        "completion_recorded": "{operational_mw:mw} operational from {day}",
        "long_stop_extended": "Long-stop date extended to {long_stop}, and the term to {last_day}",
        "expenditure_certified": "Capital expenditure certified on {day}: the term in years is {years}",
        "connection_offer_received": "Connection offer received on {day}",
        "connection_offer_deferred": "Connection offer deferred to {due_on}",
        "dsr_test_certified": "DSR test certificate of {day} for {proven_mw:mw}",
        # Progress
        "progress_reported": _PROGRESS,
        "delay_reported": f"{_PROGRESS}. A remedial plan is due by {{remedial_plan_by}}",
        "remedial_plan_received": "Remedial plan received on {day}",
        "remedial_plan_received_late": "Remedial plan received late, on {day}",
        # Sanctions and termination
        "term_reduced": "Term reduced to one year",
        "fell_back": "Reduced to one year, at the pre-refurbishment {mw:mw}",
        "termination_notice_given": "Notice of termination on {ends_on}",
        "termination_notice_served": "Notice given on {day}, so the agreement terminates on {ends_on}",
        "termination_notice_withdrawn": "Termination notice withdrawn",
        "terminated_for_biomass": "Terminated for conversion to biomass",
        "termination_fee_charged": "Termination fee (TF{number}) of {fee:pounds}",
        # Transfers
        "transfer_entered": "Entered on matching requests",
        "transfer_cancelled": "Cancelled",
        "whole_transferred": "Transferred from {from_provider} to {to_provider}, from {first_day}",
        # Performance days and spot tests
        "performance_shown": "Satisfactory performance on {day}",
        "performance_day_rejected": "Performance day {day} rejected",
        "spot_test_called": "Spot test called for {day} period {period}, at {obligation_mw:mw}",
        "spot_test_passed": "Spot test of {day} passed",
        "spot_test_failed": "Spot test of {day} failed",
        "spot_test_requested": "Another spot test requested",
        "spot_test_set_aside": "Spot test of {day} set aside",
        # Credit support
        "credit_required": "{amount:pounds} must be secured from {first_day} to {last_day}",
        "credit_not_needed": "The CMU has not entered the auction",
        "instrument_recorded": "Instrument {number} received, for {amount:pounds}",
        "downgrade_notified": "Downgrade notified on {day}. Replace instrument {number} by {due_on}",
        "substitution_notified": "Instrument {number} can be substituted from {day}",
        "instrument_released": "Instrument {number} released",
        "credit_released": "Released",
        "credit_drawn": "{amount:pounds} drawn on instrument {number}",
        # Payments
        "payments_suspended": "Payments suspended from {day}",
        "payments_resumed": "Payments resumed from {day}",
        "payments_scaled": "Payments for {delivery_year} scaled to {payable_percent}%",
    }
)

# The few reasons that the rules give. Any other is what a person typed.
REASONS = Wording(
    {
        "capital_spent": "{spent:pounds} spent of {declared:pounds} declared",
        "capital_per_kw": "{amount:pounds}/kW",
        "earlier_penalties_changed": "The penalties of {month} changed",
    }
).or_own_words()
