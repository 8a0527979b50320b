"""The contents of a Capacity Agreement Notice (Rule 6.3, and Schedule 1 of the Rules)."""

from collections.abc import Mapping
from datetime import date, datetime
from itertools import pairwise

from clearing.capacity.agreement_terms import is_indexed
from clearing.dates import Day
from clearing.documents import record
from clearing.exact import megawatts, pounds
from clock.moments import Moment
from settlement.periods import london_day
from settlement.register.entries import Agreement, holder_on
from settlement.register.events import ProviderRecorded
from settlement.register.holdings import live_transfers
from settlement.register.rule_1_3_dates import business_day, close_of
from settlement.register.state import Register
from settlement.register.views import Reader, own_agreement
from settlement.register.volume import volume_kw

_STANDING = (
    "This notice records a capacity agreement under the Capacity Market Rules. It makes no contract, and the"
    " register prevails if the two differ (Rule 6.2.3)."
)


@record
class Item:
    label: str
    # None where the register does not hold it.
    value: str | None


@record
class Part:
    title: str
    items: tuple[Item, ...]


@record
class Notice:
    agreement_id: str
    # Each new entry for the agreement brings a replacement notice (Rule 7.9).
    issue: int
    issued_on: Day
    comments_by: Moment
    standing: str
    parts: tuple[Part, ...]


def _day(day: date | None) -> str | None:
    return f"{day.day} {day:%B %Y}" if day else None


def _part(title: str, items: Mapping[str, str | None]) -> Part:
    return Part(title, tuple(Item(*item) for item in items.items()))


def notice(register: Register, agreement_id: str, reader: Reader, now: datetime) -> Notice:
    """For the agreement's holder or the operator. An earlier issue is that of `register.as_at(moment)`."""
    agreement = own_agreement(register, agreement_id, reader, now)
    entries, today = register.agreements.entries[agreement.id], london_day(now)
    changes = [f"{_day(london_day(each.at))}: {each.what}" for each in entries[1:]]
    changes += [
        f"{each.id}: {megawatts(each.capacity_kw)} from {each.from_cmu_id} to {each.to_cmu_id}, {each.span}"
        for each in live_transfers(register)
        if each.agreement_id == agreement.id
    ]
    duties = {
        "Capacity obligation": "To deliver energy or reduce demand in a stress event (Rule 8.5.1).",
        "Capacity payment": "Paid monthly for the CMU, under Schedule 1 of the Regulations.",
    }
    if agreement.terms.product == "time_banded":
        duties["Time band"] = (
            "09:00 to 11:00 and 15:00 to 19:00, on weekdays from October to April (Rule 10.4.1)."
        )
    parts = (
        _part("Part A: Capacity obligation", duties),
        _part(
            "Part B: Agreement",
            _terms(agreement, today) | {"Amendments and transfers": "\n".join(changes) or "None"},
        ),
        _part("Part C: Capacity provider", _provider(register, agreement, today)),
        _part("Part E: CMU", _cmu(register, agreement)),
        _part(
            "Part F: Transferability",
            {"Changes": "Only the Rules can amend, transfer or end this agreement."},
        ),
    )
    issued_on = business_day(register.calendar, entries[-1].at)
    comments_by = close_of(register.calendar.working_days_after(issued_on, 10))
    return Notice(agreement.id, len(entries), issued_on, comments_by, _STANDING, parts)


def _terms(agreement: Agreement, today: date) -> dict[str, str | None]:
    terms = agreement.terms
    indexed = f", indexed from winter {terms.base_winter}" if is_indexed(terms.auction) else ""
    return {
        "Identification number": agreement.id,
        "Delivery years": ", ".join(agreement.delivery_years),
        "Term": f"{_day(agreement.term.first)} to {_day(agreement.term.last)}",
        "Auction": f"{terms.auction}: {agreement.auction_name}",
        "Auction results day": _day(agreement.results_day),
        "Price": f"{pounds(agreement.price_pence)} per kW per year{indexed}",
        "Volume": megawatts(volume_kw(agreement, today)),
    }


def _provider(register: Register, agreement: Agreement, today: date) -> dict[str, str | None]:
    name = holder_on(agreement.holders, today)
    details = register.providers.get(name) or ProviderRecorded(name)
    changes = (pair for pair in pairwise(agreement.holders) if pair[1].since <= today)
    earlier = "\n".join(f"{old.provider}, transferred from {_day(new.since)}" for old, new in changes)
    return {
        "Registered holder": name,
        "Corporate registration number": details.registration_number,
        "Registered address": details.address,
        "Authorised contact": details.contact,
        "Previous registered holders": earlier or "None",
    }


def _cmu(register: Register, agreement: Agreement) -> dict[str, str | None]:
    particulars, unit = agreement.particulars, register.unit(agreement.cmu_id)
    de_rated_kw = unit.qualification_in(agreement.auction_id).de_rated_kw
    items = {
        "CMU ID": agreement.cmu_id,
        "Description and location": particulars.description,
        "Meters": particulars.meters,
        "BM Unit ID": particulars.bm_unit_id,
        "Type of CMU": particulars.cmu_type,
        "Classification": agreement.category,
        "Technology": agreement.technology,
        "De-rated capacity": megawatts(de_rated_kw),
    }
    if agreement.prospective:
        items["Financial commitment milestone"] = _day(agreement.financial_commitment_by)
        items["Long-stop date"] = _day(agreement.long_stop)
    return items
