"""What an auction's agreements are on, beside the price: their year, indexation, caps and fees."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from clearing.capacity.term_steps import TermSteps, check_steps
from clearing.documents import IF_GIVEN, record
from clearing.exact import Kilowatts, Pence, Scale, bad_value
from clearing.refusal import quoted

AuctionKind = Literal["T-4", "T-3", "T-1", "DSR transitional"]

_HUNDREDTHS = Scale(2, "a hundredth", "100.00")
# Hundredths of one per cent.
BasisPoints = Annotated[int, _HUNDREDTHS.reader, _HUNDREDTHS.writer, _HUNDREDTHS.schema]
WHOLE_BP = 10_000


def _two_years(text: str) -> str:
    if not re.fullmatch(r"2[01][0-9]{2}/[0-9]{2}", text) or (int(text[:4]) + 1) % 100 != int(text[5:]):
        raise bad_value("invalid_value", f'{quoted(text)} is not a year from October, such as "2027/28"')
    return text


# Both begin on 1 October. They sort as text.
DeliveryYear = Annotated[str, AfterValidator(_two_years)]
Winter = DeliveryYear


def is_indexed(auction: AuctionKind) -> bool:
    return auction in ("T-4", "T-3")


def check_base_winter(auction: AuctionKind, base_winter: str | None) -> None:
    if is_indexed(auction) and base_winter is None:
        raise bad_value("missing_key", f'a {auction} price is indexed, so give base_winter, as in "2022/23"')


@record
class AgreementTerms:
    auction: AuctionKind
    delivery_year: DeliveryYear
    base_winter: Winter | None = None
    annual_cap_bp: Annotated[BasisPoints, Field(alias="annual_cap_percent")] = WHOLE_BP
    monthly_cap_bp: Annotated[BasisPoints, Field(alias="monthly_cap_percent")] = 2 * WHOLE_BP
    # Rule 6.10.4's fees follow from net CONE, unless a rate in pounds per MW is given in their place.
    net_cone_pence: Pence | None = None
    termination_fee_1_per_mw_pence: Pence | None = None
    termination_fee_2_per_mw_pence: Pence | None = None
    # Later Rules added these fees. They are published, but no ground in the draft Rules charges one.
    termination_fee_3_per_mw_pence: Annotated[Pence | None, IF_GIVEN] = None
    termination_fee_4_per_mw_pence: Annotated[Pence | None, IF_GIVEN] = None
    termination_fee_5_per_mw_pence: Annotated[Pence | None, IF_GIVEN] = None
    termination_fee_6_per_mw_pence: Annotated[Pence | None, IF_GIVEN] = None
    termination_fee_7_per_mw_pence: Annotated[Pence | None, IF_GIVEN] = None
    termination_fee_8_per_mw_pence: Annotated[Pence | None, IF_GIVEN] = None
    termination_fee_9_per_mw_pence: Annotated[Pence | None, IF_GIVEN] = None
    # Capital expenditure per kW (Rule 8.3.7).
    term_steps: Annotated[TermSteps, IF_GIVEN] = ()
    three_year_threshold_pence: Pence | None = None
    fifteen_year_threshold_pence: Pence | None = None
    minimum_capacity_kw: Kilowatts = 2000

    def __post_init__(self) -> None:
        check_base_winter(self.auction, self.base_winter)
        check_steps(self)
