"""The register's lines under the column names, and in the spelling, of the published register."""

from collections.abc import Callable, Iterable
from typing import Any

from clearing.documents import Document, write
from settlement.register.view_records import RegisterLine
from settlement.register.views import PUBLIC, Reader

_Cell = Callable[[Document], Any]


def _day(text: str | None) -> str | None:
    return text and "/".join(reversed(text.split("-")))


def _yes(flag: object) -> str | None:
    return "Yes" if flag else None


def _key(*path: str) -> _Cell:
    def cell(line: Any) -> Any:
        for key in path:
            line = (line or {}).get(key)
        return line

    return cell


def _dated(*path: str) -> _Cell:
    return lambda line: _day(_key(*path)(line))


def _known(key: str) -> _Cell:
    """A CMU without an agreement has it only in its prequalification, which not every reader is given."""
    return lambda line: line.get(key) or _key("prequalification", key)(line)


def _fee(number: int) -> _Cell:
    return lambda line: (
        (rate := line.get("termination_fees_per_mw", [None, None])[number - 1]) and f"£{rate} /MW"
    )


def _percent(key: str) -> _Cell:
    return lambda line: line.get(key) and f"{line[key]}%"


def _years(line: Document) -> str | None:
    years = (f"{year[:4]}/{int(year[:4]) + 1}" for year in line["delivery_years"])
    return ", ".join(years) if "agreement_id" in line else None


def _traded(line: Document) -> str:
    signed = ((t, "" if t["to_cmu_id"] == line["cmu_id"] else "-") for t in line["transfers"])
    return ", ".join(f"{each['id']}: {sign}{each['mw']} MW" for each, sign in signed)


def _periods(line: Document) -> str:
    return ", ".join(f"{t['id']}: {_day(t['first_day'])} - {_day(t['last_day'])}" for t in line["transfers"])


def _price_maker(line: Document) -> str | None:
    return {True: "Yes", False: "No", None: None}[_key("prequalification", "price_maker")(line)]


# In the published order. A column for which the register holds nothing is left out.
_COLUMNS: dict[str, _Cell] = {
    "Auction Name": lambda line: line.get("auction_name") or _key("prequalification", "auction_id")(line),
    "CMU ID": _key("cmu_id"),
    "Type": lambda line: line.get("auction") or ("ST" if line["transfers"] else None),
    "Delivery Year": lambda line: line["delivery_years"][0][:4],
    "CM Unit Type": _key("particulars", "cmu_type"),
    "CM Unit Category": _known("category"),
    "CMU Technology": _known("technology"),
    "Maximum Obligation Period": _key("prequalification", "max_years"),
    "De Rated Capacity": _key("prequalification", "de_rated_mw"),
    "Capacity Agreement Awarded": lambda line: "Yes" if "agreement_id" in line else "No",
    "Unique Agreement Identifier": _key("agreement_id"),
    "Registered Holder": _key("provider"),
    "Date of Issue of Capacity Agreement": _dated("results_day"),
    "Term of the Capacity Agreement": _key("years"),
    "Delivery Years for which Agreement Valid": _years,
    "Auction Acquired Capacity Obligation": _key("mw"),
    "Is FCM required": lambda line: _yes(line.get("financial_commitment_by")),
    "Date for Financial Commitment Milestone": _dated("financial_commitment_by"),
    "Is Connection Agreement required": lambda line: _yes(line.get("connection_offer_by")),
    "Date for provision of deferred Connection Agreement": _dated("connection_offer_by"),
    "Subject to a Minimum Completion Requirement": lambda line: _yes(line.get("kind") == "new_build"),
    "Subject to Substantial Completion Milestone": lambda line: _yes(line.get("long_stop")),
    "Long Stop Date for the Minimum Completion Requirement": _dated("long_stop"),
    "Earliest Date SCM is expected to be achieved": _dated("latest_progress_report", "earliest_completion"),
    "Latest Date SCM is expected to be achieved": _dated("latest_progress_report", "latest_completion"),
    "Termination Fee 1 Rate": _fee(1),
    "Termination Fee 2 Rate": _fee(2),
    "Annual Penalty Cap": _percent("annual_cap_percent"),
    "Monthly Penalty Cap": _percent("monthly_cap_percent"),
    "Legal Name of any Person with a Security Interest": _key("particulars", "security_holder"),
    "Nature of the Security Interest": _key("particulars", "security_nature"),
    "Capacity Agreement has been Terminated": lambda line: _yes(line.get("terminated_on")),
    "Date of Termination of Capacity Agreement": _dated("terminated_on"),
    "List of Traded Capacity Obligations": _traded,
    "Period for which the transfer applies": _periods,
    "Has Capacity Agreement been Suspended": lambda line: _yes(line["suspended"]),
    # The published register has none of these three.
    "Clearing Price": _key("price"),
    "Price Maker": _price_maker,
    "Exit Bid": _key("prequalification", "exit_price"),
}
_PRIVATE = ("Maximum Obligation Period", "De Rated Capacity", "Price Maker", "Exit Bid")


def columns(reader: Reader) -> list[str]:
    return [name for name in _COLUMNS if reader != PUBLIC or name not in _PRIVATE]


def rows(lines: Iterable[RegisterLine], reader: Reader) -> list[dict[str, str]]:
    """`lines` are what `views.search` gave this reader. A cell with nothing to say is empty."""
    cells = {name: _COLUMNS[name] for name in columns(reader)}
    return [{name: str(cell(line) or "") for name, cell in cells.items()} for line in map(write, lines)]
