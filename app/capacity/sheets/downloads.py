"""The tables that go out. Each is made from an answer of the API, so it can show nothing more."""

from collections.abc import Iterator

from app.capacity.sheets.bids import amendment_words
from app.sheets.kinds import CAPACITY_PRICE, MOMENT, MONEY, MW, TEXT, WHOLE, YEARS, YES_NO
from app.sheets.sheet import Column, Sheet
from app.sheets.writer import Format, write_table
from clearing.capacity.offer import Amendment
from clearing.documents import Document, read
from clearing.refusal import Refusal

_ROUND = Column("round", "Round", WHOLE)
_CAP = Column("cap", "Cap (£/kW/year)", CAPACITY_PRICE)
_FLOOR = Column("floor", "Floor (£/kW/year)", CAPACITY_PRICE)
_PRICE = Column("price", "Clearing price (£/kW/year)", CAPACITY_PRICE)
_STAGE = Column("stage", "Stage", TEXT)
_CMU_ID = Column("cmu_id", "CMU ID", TEXT)
_COMPANY = Column("company", "Company", TEXT)
_ANNOUNCED = (
    _ROUND,
    Column("opens_at", "Opens (London time)", MOMENT),
    Column("closes_at", "Closes (London time)", MOMENT),
    _CAP,
    _FLOOR,
    Column("demand_mw", "Demand at the floor (MW)", MW),
    Column("excess_mw", "Rounded excess before the round (MW)", MW),
)
_BELOW = Column("excess_below_mw", "Or an excess below (MW)", MW)
_CLOSED = (
    Column("remaining_mw", "Remaining at the close (MW)", MW),
    Column("exact_excess_mw", "Excess at the close (MW)", MW),
)
_RESULT = (
    *(_STAGE, Column("cleared", "Cleared", YES_NO), _ROUND, _CAP, _FLOOR, _PRICE),
    Column("mw", "Capacity (MW)", MW),
    Column("annual_cost", "Annual cost (£)", MONEY),
    Column("method", "Method", TEXT),
    Column("lottery_seed", "Lottery seed", TEXT),
    Column("entered_mw", "Capacity entered (MW)", MW),
)
_AWARDS = Sheet(
    "awards",
    (
        *(_CMU_ID, _COMPANY, Column("mw", "MW", MW), Column("years", "Years", YEARS), _PRICE, _STAGE),
        *(Column("category", "Class", TEXT), Column("de_rated_mw", "DSR de-rated MW", MW)),
    ),
)


def announcements_table(overview: Document, file_format: Format) -> bytes:
    """`overview` is the answer to GET /auctions/{id}."""
    windows = {window["number"]: window for window in overview["rounds"]}
    closed = {
        each["round"]: {"remaining_mw": each["remaining_mw"], "exact_excess_mw": each["excess_mw"]}
        for each in overview.get("closed_rounds", ())
    }
    rows = (
        windows.get(each["round"], {}) | each | closed.get(each["round"], {})
        for each in overview["announcements"]
    )
    columns: tuple[Column, ...] = _ANNOUNCED + _CLOSED if "closed_rounds" in overview else _ANNOUNCED
    if any(each[_BELOW.key] for each in overview["announcements"]):
        columns += (_BELOW,)
    return write_table(Sheet("announcements", columns), rows, file_format)


def results_table(results: Document, file_format: Format) -> bytes:
    """`results` is the answer to GET /auctions/{id}/results. What it withholds has no column."""
    columns = tuple(column for column in _RESULT if column.key in results)
    return write_table(Sheet("results", columns), [results], file_format)


def awards_table(results: Document, file_format: Format) -> bytes:
    # An empty table would say that nobody had won.
    if "awards" not in results or (results.get("awards_withheld") and not results["awards"]):
        raise Refusal("no_results", "The awards have not been released to you.", "Rule 5.9", kind="conflict")
    shared = {"price": results["price"], "stage": results["stage"]}
    return write_table(_AWARDS, (award | shared for award in results["awards"]), file_format)


def rows_of_bids(event: Document) -> Iterator[tuple[Document, Document]]:
    """In the feed, each CMU in a request has a row of its own."""
    for bid in event.pop("bids"):
        amendments = amendment_words([read(Amendment, each) for each in bid["amendments"]])
        yield (
            bid | {"amendments": amendments},
            {"changed": " and ".join(bid["changed"]), "revision": bid["revision"]},
        )
