"""The tables that go out. Each is made from an answer of the API, so it can show nothing more."""

import json
from collections.abc import Iterable, Iterator, Sequence

from app.sheets.bids import amendment_words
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
)
_AWARDS = Sheet(
    "awards", (_CMU_ID, _COMPANY, Column("mw", "MW", MW), Column("years", "Years", YEARS), _PRICE, _STAGE)
)
_EVENT = (
    Column("position", "Position", WHOLE),
    Column("moment", "London time", MOMENT),
    # Excel's dates have no zone and no microseconds, and a dispute needs both.
    Column("received_at", "Exact time", TEXT),
    Column("type", "Event", TEXT),
    Column("by", "By", TEXT),
    Column("channel", "Channel", TEXT),
    _COMPANY,
    _ROUND,
)
_FEED = Sheet(
    "feed",
    (
        *(*_EVENT, _CMU_ID),
        Column("exit_price", "Exit price (£/kW/year)", CAPACITY_PRICE),
        Column("amendments", "Amendments", TEXT),
        Column("text", "Message or reason", TEXT),
        Column("details", "Details", TEXT),
        Column("hash", "Receipt or hash", TEXT),
    ),
)
_WORDS = ("text", "reason", "detail")
_HAS_A_COLUMN = {*(column.key for column in _EVENT), *_WORDS, "hash", "receipt_id"}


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
    columns = _ANNOUNCED + _CLOSED if "closed_rounds" in overview else _ANNOUNCED
    return write_table(Sheet("announcements", columns), rows, file_format)


def results_table(results: Document, file_format: Format) -> bytes:
    """`results` is the answer to GET /auctions/{id}/results. What it withholds has no column."""
    columns = tuple(column for column in _RESULT if column.key in results)
    return write_table(Sheet("results", columns), [results], file_format)


def awards_table(results: Document, file_format: Format) -> bytes:
    if "awards" not in results:  # An empty table would say that nobody had won.
        raise Refusal("no_results", "The awards have not been released to you.", "Rule 5.9", kind="conflict")
    shared = {"price": results["price"], "stage": results["stage"]}
    return write_table(_AWARDS, (award | shared for award in results["awards"]), file_format)


def feed_table(events: Iterable[Document], file_format: Format) -> bytes:
    """`events` are those of GET /auctions/{id}/events. Each CMU in a request has a row of its own."""
    return write_table(_FEED, (row for each in events for row in _feed_rows(each)), file_format)


def _feed_rows(item: Document) -> Iterator[Document]:
    event = item["event"]
    row = {column.key: event.get(column.key) for column in _EVENT} | {
        "position": item["position"],
        "moment": event["received_at"],
        "text": " ".join(event[key] for key in _WORDS if event.get(key)),
        "hash": event.get("hash") or event.get("receipt_id"),
    }
    rest = {key: value for key, value in event.items() if key not in _HAS_A_COLUMN}
    if event["type"] != "bids_accepted":
        yield row | {"details": _details(rest)}
        return
    for bid in rest.pop("bids"):
        amendments: Sequence[Amendment] = [read(Amendment, each) for each in bid["amendments"]]
        details = _details({"changed": " and ".join(bid["changed"]), "revision": bid["revision"]} | rest)
        yield row | bid | {"amendments": amendment_words(amendments), "details": details}


def _details(fields: Document) -> str:
    return "; ".join(
        f"{key}: {value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)}"
        for key, value in fields.items()
        if value is not None
    )
