"""A CMU with its bids, and what it offers at any price."""

from typing import Annotated, NamedTuple

from pydantic import Field, StrictBool, StrictInt

from clearing.documents import Identifier, Name, record
from clearing.exact import Kilowatts, Pence, bad_value

Years = Annotated[StrictInt, Field(ge=1, le=15)]


def _check_capacity(capacity_kw: int, key: str = "mw") -> None:
    if not 0 < capacity_kw <= 10**12:
        raise bad_value("invalid_value", f"{key} must be above zero, and no more than 1,000,000,000")


@record
class PreRefurbishment:
    capacity_kw: Kilowatts
    price_maker: StrictBool

    def __post_init__(self) -> None:
        _check_capacity(self.capacity_kw)


@record
class Cmu:
    cmu_id: Identifier
    company: Name
    capacity_kw: Kilowatts
    price_maker: StrictBool
    years: Years = 1
    pre_refurbishment: PreRefurbishment | None = None
    lottery: Annotated[StrictInt, Field(ge=0, lt=2**53)] | None = None
    # For the published results. They take no part in clearing.
    technology: Name | None = None
    category: Name | None = None
    # DSR may bid less than its de-rated capacity. This takes no part in clearing either.
    de_rated_kw: Kilowatts | None = None

    def __post_init__(self) -> None:
        _check_capacity(self.capacity_kw)
        if self.de_rated_kw is not None:
            _check_capacity(self.de_rated_kw, "de_rated_mw")


@record
class Amendment:
    """A duration bid amendment: the term that the CMU wants at any price below this one."""

    price_pence: Pence
    years: Years
    to_pre_refurbishment: StrictBool = False


class Terms(NamedTuple):
    capacity_kw: int
    years: int
    price_maker: bool


@record
class Offer:
    cmu: Cmu
    exit_price_pence: Pence | None = None
    amendments: tuple[Amendment, ...] = ()

    def stays_at(self, price_pence: int) -> bool:
        """An exit bid is the least that the bidder accepts (Guidelines 3.6.2), so it stays at that price."""
        return (self.exit_price_pence or 0) <= price_pence

    def terms_at(self, price_pence: int) -> Terms:
        cmu, years = self.cmu, self.cmu.years
        for amendment in self.amendments:
            if price_pence < amendment.price_pence:  # Rule 5.8.7
                if amendment.to_pre_refurbishment and cmu.pre_refurbishment:
                    return Terms(cmu.pre_refurbishment.capacity_kw, 1, cmu.pre_refurbishment.price_maker)
                years = min(years, amendment.years)
        return Terms(cmu.capacity_kw, years, cmu.price_maker)
