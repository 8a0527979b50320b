"""What each reader may see of the register (Rule 7.7). A view names what it allows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from clearing.documents import Document, write
from clearing.exact import decimal_text
from clearing.refusal import Refusal, quoted
from settlement.periods import Span, delivery_year_of, london_day
from settlement.register.entries import Agreement, Qualification, Transfer, Unit, holder_on
from settlement.register.holdings import holders_in, live_transfers, provider_of
from settlement.register.rule_6_10_4_fees import fixed_rate_pence
from settlement.register.state import RecordVersion, Register
from settlement.register.volume import in_force, life, substantially_complete_on, volume_kw

_SEARCHED = ("agreement_id", "cmu_id", "provider", "auction_name", "category", "technology")


class Reader(NamedTuple):
    provider: str | None = None
    operator: bool = False

    def sees(self, provider: str) -> bool:
        return self.operator or self.provider == provider


PUBLIC, OPERATOR = Reader(), Reader(operator=True)


def search(
    register: Register,
    reader: Reader,
    now: datetime,
    *,
    text: str = "",
    provider: str | None = None,
    delivery_year: str | None = None,
    auction_id: str | None = None,
    status: str | None = None,
) -> list[Document]:
    """The lines that hold every word of `text`: one an agreement, and other CMUs that may be shown."""
    words, wanted = (
        text.casefold().split(),
        {"provider": provider, "auction_id": auction_id, "status": status},
    )
    transfers = defaultdict(list)
    for each in live_transfers(register):
        transfers[each.from_cmu_id].append(each)
        transfers[each.to_cmu_id].append(each)
    return [
        line
        for unit in register.units
        for line in _lines(register, unit, transfers[unit.cmu_id], reader, now)
        if all(value in (None, line.get(key)) for key, value in wanted.items())
        and delivery_year in (None, *line["delivery_years"])
        and all(any(word in (line.get(key) or "").casefold() for key in _SEARCHED) for word in words)
    ]


def agreement_view(register: Register, agreement_id: str, reader: Reader, now: datetime) -> Document:
    """Its line. For its holder and the operator, `private` adds the whole record and the history."""
    agreement = register.agreement(agreement_id)
    unit = register.unit(agreement.cmu_id)
    transfers = [
        each for each in live_transfers(register) if unit.cmu_id in (each.from_cmu_id, each.to_cmu_id)
    ]
    line = _agreement_line(agreement, unit, transfers, reader, now)
    if reader.sees(line["provider"]):
        known = _known_entries(register, agreement, reader, now)
        entries: list[RecordVersion[Any]] = [*register.agreements.entries[agreement.id], *known]
        entries += [
            entry
            for each in register.transfers.entries.values()
            for entry in each
            if _touches(entry.value, agreement)
        ]
        # Its qualifications hold exit bids, which do not pass to a buyer.
        of_unit = {key: value for key, value in write(known[-1].value).items() if key != "qualifications"}
        line["private"] = {"agreement": write(agreement), "unit": of_unit, "history": history(entries)}
    return line


def _known_entries(
    register: Register, agreement: Agreement, reader: Reader, now: datetime
) -> Sequence[RecordVersion[Unit]]:
    """An agreement that has ended stays with its holder when the CMU is sold. What follows is the buyer's."""

    def was_theirs(at: datetime) -> bool:
        day = london_day(at)
        provider = provider_of(register, agreement.cmu_id, delivery_year_of(day), day)
        return day <= life(agreement, now).last or reader.sees(provider)

    entries = list(register.units.entries[agreement.cmu_id])
    while len(entries) > 1 and not was_theirs(now) and not was_theirs(entries[-1].at):
        entries.pop()
    return entries


def own_agreement(register: Register, agreement_id: str, reader: Reader, now: datetime) -> Agreement:
    agreement = register.agreement(agreement_id)
    if not reader.sees(holder_on(agreement.holders, london_day(now))):
        raise Refusal("not_yours", f"{quoted(agreement_id)} is not your company's.", kind="forbidden")
    return agreement


def _touches(transfer: Transfer, agreement: Agreement) -> bool:
    sides = transfer.from_cmu_id, transfer.to_cmu_id
    return agreement.cmu_id in sides and transfer.first_day <= agreement.term.last


def history(entries: Iterable[RecordVersion[Any]]) -> list[Document]:
    lines = (
        (
            each.at,
            f"Transfer {each.value.id}: {each.what}" if isinstance(each.value, Transfer) else each.what,
            each,
        )
        for each in sorted(entries, key=lambda each: each.at)
    )
    # A whole transfer is entered for both the agreement and its CMU.
    unique = {(at, what): each for at, what, each in lines}
    return [
        {"at": at.isoformat(), "what": what, "rule": each.rule, "reason": each.reason}
        for (at, what), each in unique.items()
    ]


def _lines(
    register: Register, unit: Unit, transfers: Sequence[Transfer], reader: Reader, now: datetime
) -> Iterator[Document]:
    agreements = register.agreements_of(unit.cmu_id)
    yield from (_agreement_line(each, unit, transfers, reader, now) for each in agreements)
    covered = {year for each in agreements for year in each.delivery_years}
    years = {each.delivery_year for each in unit.qualifications} | {each.delivery_year for each in transfers}
    for year in sorted(years - covered):
        provider = holder_on(holders_in(register, unit.cmu_id, year), london_day(now))
        traded = [each for each in transfers if each.delivery_year == year]
        if traded or reader.sees(provider):
            line = {"status": "traded" if traded else "prequalified", "delivery_years": [year]}
            yield line | _of_unit(unit, provider, traded) | _qualified(unit.qualification(year), reader, now)


def _of_unit(unit: Unit, provider: str, transfers: Iterable[Transfer]) -> Document:
    return {
        "cmu_id": unit.cmu_id,
        "provider": provider,
        "transfers": [write(each) for each in transfers],
        "suspended": bool(unit.suspended_for),
        "unresolved_spot_test_failure": "spot_test" in unit.suspended_for,  # 7.4.8
        "payments_scaled_in": [each.delivery_year for each in unit.scalings],  # 7.4.9
    }


def _qualified(qualification: Qualification | None, reader: Reader, now: datetime) -> Document:
    """7.7.3: the entries under 7.4.1, 7.4.2 and 7.4.5. A company's bids stay its own if it sells the CMU."""
    if qualification is None or not reader.sees(holder_on(qualification.holders, london_day(now))):
        return {}
    keys = ["de_rated_mw", "max_years", "auction_id", "category", "technology"]
    keys += ["price_maker", "exit_price"] if reader.sees(qualification.holders[0].provider) else []
    written = write(qualification)
    return {"prequalification": {key: written[key] for key in keys}}


def _status(agreement: Agreement, now: datetime) -> str:
    today = london_day(now)
    if agreement.terminated(now):
        return "terminated"
    if not agreement.term.holds(today):
        return "awarded" if today < agreement.term.first else "expired"
    return "in_force" if in_force(agreement, Span(today, today), now) else "not_in_effect"


def _agreement_line(
    agreement: Agreement, unit: Unit, transfers: Sequence[Transfer], reader: Reader, now: datetime
) -> Document:
    today, written, term = london_day(now), write(agreement), agreement.term
    keys = (
        "auction_id",
        "auction_name",
        "results_day",
        "price",
        "years",
        "category",
        "technology",
        "holders",
    )
    dates = ("particulars", "financial_commitment_by", "long_stop", "connection_offer_by")
    rates = (fixed_rate_pence(agreement.terms, number) for number in (1, 2))
    ending, complete_on = agreement.termination, substantially_complete_on(agreement)
    qualification = next(each for each in unit.qualifications if each.auction_id == agreement.auction_id)
    return {
        "agreement_id": agreement.id,
        "status": _status(agreement, now),
        **_of_unit(
            unit, holder_on(agreement.holders, today), (t for t in transfers if term.holds(t.first_day))
        ),
        **{key: written[key] for key in (*keys, *dates)},
        **{
            key: written["terms"][key]
            for key in ("auction", "base_winter", "annual_cap_percent", "monthly_cap_percent")
        },
        "kind": agreement.kind,
        "delivery_years": agreement.delivery_years,
        "first_day": agreement.term.first.isoformat(),
        "last_day": agreement.term.last.isoformat(),
        "mw": decimal_text(volume_kw(agreement, today), 3),
        "termination_fees_per_mw": [None if rate is None else decimal_text(rate, 2) for rate in rates],
        "latest_progress_report": (written["progress_reports"] or [None])[-1],
        "substantially_complete_on": complete_on and complete_on.isoformat(),
        "terminated_on": london_day(ending.at).isoformat() if ending and agreement.terminated(now) else None,
        **_qualified(qualification, reader, now),
    }
