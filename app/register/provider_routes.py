"""Reading what is between a provider and the operator: credit support, documents, entrants and baselines."""

from fastapi import APIRouter

from app.api.answers import Json
from app.register.reading import FreshReading, Reading, answer
from app.register.view_shapes import CreditSupportList, DsrComponents
from clearing.documents import read
from settlement.register import desk
from settlement.register.credit.views import credit_support
from settlement.register.dsr import SettlementPeriod
from settlement.register.entry.views import EntryView, entry_view
from settlement.register.service.views import DocumentsAndDisputes, documents_and_disputes
from settlement.schedule_3_baseline import Baseline

router = APIRouter(prefix="/register", tags=["Register"])


@router.get("/credit-support")
async def read_credit_support(reading: FreshReading) -> Json[CreditSupportList]:
    """What each CMU must secure, its instruments, and whether they are enough."""
    reader = reading.signed_in().reader
    return await answer(
        lambda: CreditSupportList(credit_support=list(credit_support(reading.register, reader, reading.now)))
    )


@router.get("/documents")
async def read_served_documents(reading: Reading) -> Json[DocumentsAndDisputes]:
    """Addresses for service, the documents that have been given, and disputes."""
    return await answer(lambda: documents_and_disputes(reading.register, reading.signed_in().reader))


@router.get("/entrants")
async def read_secondary_entrants(reading: FreshReading) -> Json[EntryView]:
    """Entrants' applications, the days on which none can be made, and the opt-outs and defaults on record."""
    return await answer(lambda: entry_view(reading.register, reading.signed_in().reader, reading.now))


@router.get("/dsr-components")
async def read_dsr_components(reading: Reading) -> Json[DsrComponents]:
    """Each component that has half-hourly metering, with the days that it covers."""
    reader = reading.signed_in().reader
    return await answer(
        lambda: DsrComponents(components=desk.dsr_components(reading.register, reader, reading.now))
    )


@router.get("/baseline")
async def read_baseline(reading: Reading, cmu_id: str, date: str, period: int) -> Json[Baseline]:
    """A DSR CMU's baseline in one settlement period, with every sample, and what it delivered against it."""
    reader, asked = reading.signed_in().reader, read(SettlementPeriod, {"date": date, "period": period})
    return await answer(
        lambda: desk.baseline(reading.register, reader, cmu_id, asked.date, asked.period, reading.now)
    )
