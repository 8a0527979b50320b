"""What each reader may see of the register (Rule 7.7). A view names what it allows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from clearing.documents import view_of
from clearing.refusal import Refusal, quoted
from settlement.periods import delivery_year_of, london_day
from settlement.register.books import RecordVersion
from settlement.register.entries import Agreement, Qualification, Transfer, Unit, holder_on
from settlement.register.history import history
from settlement.register.holdings import holders_in, live_transfers, provider_of
from settlement.register.public_lines import agreement_line, cmu_line
from settlement.register.state import Register
from settlement.register.view_records import (
    AgreementLineWithPrequalification,
    AgreementView,
    BidderPrequalification,
    CmuLineWithPrequalification,
    HolderAgreementView,
    HolderAgreementViewWithPrequalification,
    HolderPrequalification,
    PrivateAgreementRecord,
    PrivateCmuRecord,
    PublicAgreementLine,
    RegisterLine,
)
from settlement.register.volume import life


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
) -> list[RegisterLine]:
    """The lines that hold every word of `text`: one an agreement, and other CMUs that may be shown."""
    words = text.casefold().split()
    transfers = defaultdict(list)
    for each in live_transfers(register):
        transfers[each.from_cmu_id].append(each)
        transfers[each.to_cmu_id].append(each)
    return [
        line
        for unit in register.units
        for line in _lines(register, unit, transfers[unit.cmu_id], reader, now)
        if provider in (None, line.provider)
        and status in (None, line.status)
        and auction_id in (None, line.auction_id if isinstance(line, PublicAgreementLine) else None)
        and delivery_year in (None, *line.delivery_years)
        and all(_mentions(line, word) for word in words)
    ]


def _mentions(line: RegisterLine, word: str) -> bool:
    searched: list[str | None] = [line.cmu_id, line.provider]
    if isinstance(line, PublicAgreementLine):
        searched += [line.agreement_id, line.auction_name, line.category, line.technology]
    return any(word in text.casefold() for text in searched if text)


def agreement_view(register: Register, agreement_id: str, reader: Reader, now: datetime) -> AgreementView:
    """Its line. For its holder and the operator, `private` adds the whole record and the history."""
    agreement = register.agreement(agreement_id)
    unit = register.unit(agreement.cmu_id)
    transfers = [
        each for each in live_transfers(register) if unit.cmu_id in (each.from_cmu_id, each.to_cmu_id)
    ]
    line = _agreement_line(agreement, unit, transfers, reader, now)
    if not reader.sees(line.provider):
        return line
    known = _known_entries(register, agreement, reader, now)
    private = PrivateAgreementRecord(
        agreement, view_of(PrivateCmuRecord, known[-1].value), history(register, agreement, known)
    )
    if isinstance(line, AgreementLineWithPrequalification):
        return view_of(HolderAgreementViewWithPrequalification, line, private=private)
    return view_of(HolderAgreementView, line, private=private)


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


def _lines(
    register: Register, unit: Unit, transfers: Sequence[Transfer], reader: Reader, now: datetime
) -> Iterator[RegisterLine]:
    agreements = register.agreements_of(unit.cmu_id)
    yield from (_agreement_line(each, unit, transfers, reader, now) for each in agreements)
    covered = {year for each in agreements for year in each.delivery_years}
    years = {each.delivery_year for each in unit.qualifications} | {each.delivery_year for each in transfers}
    for year in sorted(years - covered):
        provider = holder_on(holders_in(register, unit.cmu_id, year), london_day(now))
        traded = [each for each in transfers if each.delivery_year == year]
        if traded or reader.sees(provider):
            line = cmu_line(unit, provider, year, traded)
            known = _prequalification(unit.qualification(year), reader, now)
            yield view_of(CmuLineWithPrequalification, line, prequalification=known) if known else line


def _agreement_line(
    agreement: Agreement, unit: Unit, transfers: Sequence[Transfer], reader: Reader, now: datetime
) -> PublicAgreementLine:
    line = agreement_line(agreement, unit, transfers, now)
    qualification = unit.qualification_in(agreement.auction_id)
    known = _prequalification(qualification, reader, now)
    return view_of(AgreementLineWithPrequalification, line, prequalification=known) if known else line


def _prequalification(
    qualification: Qualification | None, reader: Reader, now: datetime
) -> HolderPrequalification | None:
    """7.7.3: the entries under 7.4.1, 7.4.2 and 7.4.5. A company's bids stay its own if it sells the CMU."""
    if qualification is None or not reader.sees(holder_on(qualification.holders, london_day(now))):
        return None
    if reader.sees(qualification.holders[0].provider):
        return view_of(BidderPrequalification, qualification)
    return view_of(HolderPrequalification, qualification)
