"""The sheets that a delivery year is settled from."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction

from app.sheets.dates import read_date
from app.sheets.grid import Cell, shown
from app.sheets.kinds import (
    CAPACITY_PRICE,
    COMPANY_NAME,
    DATE,
    ID,
    MW,
    TEXT,
    WHOLE,
    YES_NO,
    Clues,
    Kind,
    Value,
    choice,
    number,
)
from app.sheets.sheet import Column, Sheet
from clearing.refusal import Refusal, quoted
from clock.moments import LONDON
from settlement.periods import month_of

NO_WARNING = "none"

_YEAR_FIRST = re.compile(r"([0-9]{4})[-/. ]?M?([0-9]{1,2}|[a-z]{3,9})", re.IGNORECASE)
_MONTH_FIRST = re.compile(r"(?:[0-9]{1,2}[-/. ][0-9]{4})|(?:[a-z]{3,9}[-/. ]+(?:20)?[0-9]{2})", re.IGNORECASE)
_TWO_YEARS = re.compile(r"(?:winter )?(2[0-9]{3}) ?[-/–] ?(?:2[0-9])?([0-9]{2})", re.IGNORECASE)
_TIME = re.compile(r"(.+)[ T]([0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?) ?(Z|[+-][0-9]{2}:?[0-9]{2})?")
_SERIAL_TIME = re.compile(r"([1-9][0-9]{4})[.,]([0-9]{5,20})")
_AS_IN_ACCOUNTS = re.compile(r"\(([0-9.,]+)\)|([0-9.,]+)-")


def _month(cell: Cell, clues: Clues) -> str:
    text = shown(cell)
    # As a number, 2024.10 has become 2024.1, which would pass for January.
    if (
        isinstance(cell, str)
        and (found := _YEAR_FIRST.fullmatch(text))
        and not re.fullmatch(r"\d{4}\.?1", text)
    ):
        cell = f"1 {found[2]} {found[1]}" if found[2].isalpha() else f"{found[1]}-{found[2]}-01"
    elif _MONTH_FIRST.fullmatch(text):
        cell = f"1 {text}" if text[0].isalpha() else f"{text[-4:]}-{text[:-5]}-01"
    with suppress(Refusal, OverflowError):
        # Any other day could be a month-first date, or Excel's reading of Oct-24 as 24 October.
        if 1 in ((day := read_date(cell, frozenset())).day, (day + timedelta(days=1)).day):
            return month_of(day)
    raise Refusal("not_a_month", f"{quoted(text)} is not a month such as 2024-10, or its first or last day.")


def _winter(cell: Cell, _: Clues) -> str:
    if not (found := _TWO_YEARS.fullmatch(shown(cell))):
        raise Refusal("invalid_value", f"{quoted(shown(cell))} is not a winter such as 2022/23.")
    return f"{found[1]}/{found[2]}"


def _local(cell: Cell) -> datetime:
    if isinstance(cell, datetime):
        return cell
    # A cell that has lost its format. With fewer than five places, it would not give the second.
    if found := _SERIAL_TIME.fullmatch(shown(cell)):
        seconds = round(Fraction(f"0.{found[2]}") * 86_400)
        return datetime.combine(read_date(found[1], frozenset()), time()) + timedelta(seconds=seconds)
    if found := _TIME.fullmatch(shown(cell)):
        day: date = read_date(found[1], frozenset())
        with suppress(ValueError):
            clock = found[2].zfill(5 if found[2].count(":") == 1 else 8) + (found[3] or "")
            return datetime.combine(day, time.fromisoformat(clock))
    raise Refusal("invalid_time", f"{quoted(shown(cell))} is not a time such as 2025-01-08 12:01, or 'none'.")


def _warning(cell: Cell, clues: Clues) -> str:
    return NO_WARNING if shown(cell).casefold() == NO_WARNING else _moment(cell, clues)


def _moment(cell: Cell, _: Clues) -> str:
    if (moment := _local(cell)).tzinfo is None:
        moment = moment.replace(tzinfo=LONDON)
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            detail = f"The clocks change at {quoted(shown(cell))}. Add the zone, as in +01:00."
            raise Refusal("time_without_zone", detail)
    return moment.isoformat()


_ENERGY, _WITH_SIGN, _PERCENT = number(6, "MWh"), number(6, "MWh", signed=True), number(2, "%")


def _signed_energy(cell: Cell, clues: Clues) -> Value:
    """Accounts write a negative as (15.0) or 15.0-."""
    found = _AS_IN_ACCOUNTS.fullmatch(cell) if isinstance(cell, str) else None
    return _WITH_SIGN.read(f"-{found[1] or found[2]}" if found else cell, clues)


_SIGNED_ENERGY = replace(_WITH_SIGN, read=_signed_energy)
_FRACTION, _AS_PERCENT = number(10), number(8, "%")


def _factor(cell: Cell, clues: Clues) -> Value:
    """A cell may show 0.1034 as 10.34%."""
    if "%" not in shown(cell):
        return _FRACTION.read(cell, clues)
    return f"{Decimal(str(_AS_PERCENT.read(cell, clues))).scaleb(-2):f}"


_PRODUCTS = choice(
    {"Load following": "load_following", "Time banded": "time_banded"}, "load following or time banded"
)
_AUCTIONS = choice(
    {name: name for name in ("T-4", "T-3", "T-1", "DSR transitional")}, "T-4, T-3, T-1 or DSR transitional"
)

CMU = Column("cmu_id", "CMU ID", ID, ("CMU",), required=True)
_FIRST_DAY = Column("first_day", "First day", DATE, ("Start date",), required=True)
CAPS = (
    Column("annual_cap_percent", "Annual penalty cap", _PERCENT, ("Annual cap",)),
    Column("monthly_cap_percent", "Monthly penalty cap", _PERCENT, ("Monthly cap",)),
)
AGREEMENTS = Sheet(
    "agreements",
    (
        CMU,
        Column(
            "provider",
            "Provider",
            COMPANY_NAME,
            ("Capacity Provider", "Registered Holder", "Company"),
            required=True,
        ),
        Column(
            "mw", "MW", MW, ("Capacity", "Obligation", "Auction Acquired Capacity Obligation"), required=True
        ),
        Column("auction", "Auction", _AUCTIONS, ("Auction type",), required=True),
        Column("price", "Price", CAPACITY_PRICE, ("Clearing Price",), required=True),
        Column("base_winter", "Base winter", Kind("text", _winter), ("Base Period for the Agreement",)),
        *CAPS,
        Column("first_day", "First day", DATE, ("Start date",)),
        Column("last_day", "Last day", DATE, ("End date",)),
        Column("ends_at", "Ends at", Kind("moment", _moment), ("Terminated at",)),
        Column("product", "Product", _PRODUCTS),
    ),
)
TRANSFERS = Sheet(
    "transfers",
    (
        Column("from_cmu_id", "From CMU", ID, required=True),
        Column("to_cmu_id", "To CMU", ID, required=True),
        Column("mw", "MW", MW, ("Capacity",), required=True),
        _FIRST_DAY,
        Column("last_day", "Last day", DATE, ("End date",), required=True),
        Column("to_provider", "To provider", TEXT),
        Column("agreement_cmu_id", "Agreement CMU", ID),
    ),
)
PROVIDER_CHANGES = Sheet(
    "changes of provider",
    (CMU, Column("new_provider", "New provider", COMPANY_NAME, required=True), _FIRST_DAY),
)

MONTH = Column("month", "Month", Kind("date", _month), required=True)
_INDEX = number(9, bounds=(10, 2_000))
# Great Britain uses between 15,000 and 35,000 GWh in a month.
_MONTHLY_GWH = number(9, "GWh", bounds=(1_000, 100_000))
CPI = Sheet("CPI", (MONTH, Column("cpi", "CPI", _INDEX, ("CPI D7BT", "D7BT", "CPI index"), required=True)))
_DEMAND = Column("demand_gwh", "Demand", _MONTHLY_GWH, ("GB demand", "National demand", "ND"), required=True)
DEMAND = Sheet("demand", (MONTH, _DEMAND))
_FACTOR = Column(
    "weighting_factors",
    "Weighting factor",
    replace(_FRACTION, read=_factor),
    ("WF", "Weighting"),
    required=True,
)
WEIGHTING_FACTORS = Sheet("weighting factors", (MONTH, _FACTOR))
# One sheet may hold several series, side by side.
MONTHLY = (
    Sheet("monthly figures", (*CPI.columns, _DEMAND, _FACTOR)),
    Sheet("CPI and demand", (*CPI.columns, _DEMAND)),
    Sheet("CPI and weighting factors", (*CPI.columns, _FACTOR)),
    CPI,
    DEMAND,
    WEIGHTING_FACTORS,
)

DAY = Column("date", "Date", DATE, ("Settlement date",), required=True)
PERIOD = Column("period", "Period", WHOLE, ("Settlement period",), required=True)
DELIVERED = Column("delivered_mwh", "Delivered", _SIGNED_ENERGY, ("AE", "Metered volume"), required=True)
ALFCO = Column("alfco_mwh", "ALFCO", _SIGNED_ENERGY, ("Adjusted obligation",))
BALANCING = (
    Column("qboa_mwh", "QBOA", _SIGNED_ENERGY),
    Column("qbst_mwh", "QBST", _SIGNED_ENERGY),
    Column("qas_mwh", "QAS", _SIGNED_ENERGY),
    Column("bsccc_mwh", "BSCCC", _ENERGY),
    Column("accepted_offers_mwh", "Accepted offers", _ENERGY),
)
OUTPUT = (
    Column("transmission_connected", "Transmission connected", YES_NO),
    Column("notified_mwh", "Notified", _SIGNED_ENERGY, ("FPN", "Final physical notification")),
    Column("instructed_mwh", "Instructed", _SIGNED_ENERGY),
)
# These are about the period, so one of its rows is enough to give them.
LOAD_REDUCTION = Column("load_reduction_mwh", "Load reduction", _ENERGY, ("ILR",))
SUSPENDED = Column("market_suspended", "Market suspended", YES_NO)
WARNING = Column("warning_at", "Warning at", Kind("moment", _warning), ("Warning", "Warning published at"))
MARKET = (
    Column("market_delivered_mwh", "Market delivered", _ENERGY),
    Column("market_obligation_mw", "Market obligation", MW),
)
OF_THE_PERIOD = (LOAD_REDUCTION, SUSPENDED, WARNING, *MARKET, Column("simulated", "Simulated", YES_NO))
METERING = Sheet("metering", (CMU, DAY, PERIOD, DELIVERED, ALFCO, *BALANCING, *OUTPUT, *OF_THE_PERIOD))

COMPONENT = Column("component_id", "Component", ID, ("Component ID", "MPAN"), required=True)
IMPORT = Column("import_mwh", "Import", _SIGNED_ENERGY, ("Metered import", "Net import", "Consumption"))
# The mean over the half-hour.
DSR_DEMAND = Column("demand_mw", "Demand", number(3, "MW", signed=True), ("Load",))
QAS = BALANCING[2]
DSR_METERING = Sheet(
    "DSR metering", (CMU, COMPONENT, DAY, PERIOD, IMPORT, DSR_DEMAND, QAS), one_of=(IMPORT, DSR_DEMAND)
)
TEMPLATES = {
    "cpi": CPI,
    "demand": DEMAND,
    "weighting-factors": WEIGHTING_FACTORS,
    "metering": METERING,
    "dsr-metering": DSR_METERING,
}
