"""What an auction's agreements are on, beside the price: their year, indexation, caps and fees."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, StrictInt

from clearing.capacity.term_steps import TermSteps, check_steps
from clearing.documents import IF_GIVEN, record
from clearing.exact import Kilowatts, Pence, Scale, bad_value
from clearing.refusal import quoted

AuctionKind = Literal["T-4", "T-3", "T-1", "DSR transitional"]
TRANSITIONAL: AuctionKind = "DSR transitional"
# The two sub-auctions of a transitional auction, in the order that they are held (Rule 10.4.1).
Product = Literal["load_following", "time_banded"]
_Months = Annotated[StrictInt, Field(ge=0, le=120)]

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


def check_product(auction: AuctionKind, product: Product | None, annual_cap_bp: int) -> None:
    if product and auction != TRANSITIONAL:
        raise bad_value(
            "invalid_value", f"only a {TRANSITIONAL} auction has a product, and this is a {auction}"
        )
    if product and annual_cap_bp != WHOLE_BP:
        raise bad_value("invalid_value", "a transitional agreement's annual cap is 100% (Rule 10.4.4(c))")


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
    # Months from results day. The draft's Rule 6.6 has 12.
    financial_commitment_months: Annotated[_Months | None, IF_GIVEN] = None
    # Months from the start of the first delivery year. Without it, the draft's definition applies.
    long_stop_months: Annotated[_Months | None, IF_GIVEN] = None
    product: Annotated[Product | None, IF_GIVEN] = None

    def __post_init__(self) -> None:
        check_base_winter(self.auction, self.base_winter)
        check_product(self.auction, self.product, self.annual_cap_bp)
        check_steps(self)

    @property
    def is_for_one_year(self) -> bool:
        """A transitional sub-auction is a T-1 auction (Rule 10.1.3(a))."""
        return self.auction == "T-1" or self.product is not None
