"""What each event does to the register."""

from dataclasses import replace
from datetime import datetime
from typing import assert_never

from rpds import HashTrieMap

from settlement.periods import month_of
from settlement.register import events
from settlement.register.books import RecordVersion
from settlement.register.entries import Agreement
from settlement.register.state import Register


def apply(was: Register, event: events.Effect, at: datetime) -> Register:
    """`at` is when the command was received."""
    if isinstance(event, events.AgreementEffect):
        return _to_agreements(was, event, at)
    if isinstance(event, events.ProviderEffect):
        return _to_providers(was, event, at)
    if isinstance(event, events.EntryEffect):
        return _to_entry(was, event)
    return _to_settlement(was, event, at)


def _with_auction_of(was: Register, award: Agreement) -> Register:
    terms, days = award.terms, was.award_days
    # The losers of the first transitional sub-auction may yet win the second.
    if terms.product != "load_following":
        days = days.insert((terms.auction, terms.delivery_year), award.results_day)
    return replace(
        was, award_days=days, auction_kinds=was.auction_kinds.insert(award.auction_id, terms.auction)
    )


def _with_awards(was: Register, event: events.AgreementsCreated, at: datetime) -> Register:
    source = f"in the auction {event.auction_id}"
    awards = (
        (each.id, RecordVersion(at, each, f"Awarded {source}", "Rule 7.4.3")) for each in event.agreements
    )
    units = (
        (each.cmu_id, RecordVersion(at, each, f"Took part {source}", "Rule 7.4.1")) for each in event.units
    )
    return replace(
        _with_auction_of(was, event.agreements[0]) if event.agreements else was,
        agreements=was.agreements.entered(awards),
        units=was.units.entered(units),
        auction_ids=was.auction_ids | {event.auction_id},
    )


def _to_agreements(was: Register, event: events.AgreementEffect, at: datetime) -> Register:
    match event:
        case events.AgreementsCreated():
            return _with_awards(was, event, at)
        case events.AwardHeldUp(agreement=award):
            held = was.held_awards.insert((award.auction_id, award.cmu_id), award)
            return replace(_with_auction_of(was, award), held_awards=held)
        case events.HeldAwardClosed():
            return replace(was, held_awards=was.held_awards.discard((event.auction_id, event.cmu_id)))
        case events.AgreementAmended(agreement=agreement):
            amended = agreement.id, RecordVersion(at, agreement, event.what, event.rule, event.reason)
            return replace(was, agreements=was.agreements.entered([amended]))
        case events.UnitAmended(unit=unit):
            changed = unit.cmu_id, RecordVersion(at, unit, event.what, event.rule, event.reason)
            return replace(was, units=was.units.entered([changed]))
        case events.TransferEntered(transfer=transfer):
            entered = transfer.id, RecordVersion(at, transfer, event.what, event.rule, event.reason)
            return replace(was, transfers=was.transfers.entered([entered]))
        case events.T1Concluded():
            return replace(was, t1_days=was.t1_days.insert(event.delivery_year, event.on))
        case events.T1VolumeAnnounced():
            return replace(
                was, t1_volumes=was.t1_volumes.entered([(event.delivery_year, RecordVersion(at, event))])
            )
        case events.TransferRequested():
            requests = was.requests.insert((event.by, event.request_id), event)
            counts = was.request_counts.insert(event.by, was.request_counts.get(event.by, 0) + 1)
            return replace(was, requests=requests, request_counts=counts)
        case events.RequestClosed():
            return replace(was, requests=was.requests.discard((event.by, event.request_id)))
    assert_never(event)


def _to_providers(was: Register, event: events.ProviderEffect, at: datetime) -> Register:
    match event:
        case events.ProviderRecorded():
            return replace(was, providers=was.providers.entered([(event.provider, RecordVersion(at, event))]))
        case events.CreditSupportEntered(support=support):
            entered = support.id, RecordVersion(at, support, event.what, event.rule, event.reason)
            return replace(was, credit=was.credit.entered([entered]))
        case events.AddressRecorded(address=address):
            return replace(
                was, addresses=was.addresses.entered([(address.provider, RecordVersion(at, address))])
            )
        case events.DocumentServed():
            return replace(was, documents=was.documents.entered(event.document))
        case events.DisputeEntered():
            return replace(was, disputes=was.disputes.entered(event.dispute))
    assert_never(event)


def _to_entry(was: Register, event: events.EntryEffect) -> Register:
    match event:
        case events.PrequalificationNoted():
            return replace(
                was, prequalifications=was.prequalifications.insert(event.prequalification_id, event)
            )
        case events.AuctionDatesRecorded(dates=dates):
            return replace(
                was, auction_dates=was.auction_dates.insert((dates.auction, dates.delivery_year), dates)
            )
        case events.ExclusionRecorded(exclusion=exclusion):
            return replace(was, exclusions=was.exclusions.insert(exclusion.key, exclusion))
        case events.ComponentsRecorded():
            key = event.cmu_id, event.auction, event.delivery_year
            return replace(was, components=was.components.insert(key, event.component_ids))
        case events.EntrantTermsRecorded():
            return replace(was, entrant_terms=was.entrant_terms.insert(event.delivery_year, event.terms))
        case events.EntrantEntered():
            return replace(was, entrants=was.entrants.entered(event.entrant))
    assert_never(event)


def _with_readings(was: Register, event: events.DsrMeteringRecorded) -> Register:
    metering = was.dsr_metering
    for each in event.readings:
        components = metering.get(each.cmu_id) or HashTrieMap()
        readings = (components.get(each.component_id) or HashTrieMap()).insert((each.date, each.period), each)
        metering = metering.insert(each.cmu_id, components.insert(each.component_id, readings))
    return replace(was, dsr_metering=metering)


def _to_settlement(was: Register, event: events.SettlementEffect, at: datetime) -> Register:
    match event:
        case events.IndicesRecorded():
            factors = was.weighting_factors.update(event.weighting_factors or {})
            return replace(
                was,
                cpi=was.cpi.update(event.cpi),
                demand=was.demand.update(event.demand_gwh),
                weighting_factors=factors,
            )
        case events.WarningRecorded():
            return replace(was, warnings=was.warnings.insert(event.published_at, event))
        case events.WarningStruckOut():
            return replace(was, warnings=was.warnings.discard(event.published_at))
        case events.DemandControlRecorded(control=control):
            return replace(
                was,
                demand_controls=was.demand_controls.insert((control.started_at, control.ended_at), control),
            )
        case events.DemandControlStruckOut():
            return replace(
                was, demand_controls=was.demand_controls.discard((event.started_at, event.ended_at))
            )
        case events.StressPeriodRecorded(period=period):
            periods = was.stress_periods.insert(period.start, period)
            months = was.metered_since_run | {month_of(period.date)}
            return replace(was, stress_periods=periods, metered_since_run=months)
        case events.StressPeriodStruckOut():
            return replace(was, stress_periods=was.stress_periods.discard(event.starts_at))
        case events.DsrMeteringRecorded():
            return _with_readings(was, event)
        case events.DsrComponentStruckOut():
            components = was.dsr_metering[event.cmu_id].discard(event.component_id)
            return replace(was, dsr_metering=was.dsr_metering.insert(event.cmu_id, components))
        case events.PeriodRun():
            runs = was.runs.entered([(event.period, RecordVersion(at, event))])
            return replace(was, runs=runs, metered_since_run=was.metered_since_run - {event.period})
        case events.StatementIssued(statement=statement):
            return replace(
                was, statements=was.statements.entered([(statement.provider, RecordVersion(at, event))])
            )
    assert_never(event)
