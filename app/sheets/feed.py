"""An auction's events as a sheet. It is made from the API's views, so it can show nothing more."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping

from app.sheets.kinds import CAPACITY_PRICE, MOMENT, TEXT, WHOLE
from app.sheets.sheet import Column, Sheet
from app.sheets.writer import Format, write_table
from clearing.documents import Document

_EVENT = (
    Column("position", "Position", WHOLE),
    Column("moment", "London time", MOMENT),
    # Excel's dates have no zone and no microseconds, and a dispute needs both.
    Column("received_at", "Exact time", TEXT),
    Column("type", "Event", TEXT),
    Column("by", "By", TEXT),
    Column("channel", "Channel", TEXT),
    Column("company", "Company", TEXT),
    Column("round", "Round", WHOLE),
)
_FEED = Sheet(
    "feed",
    (
        *_EVENT,
        Column("cmu_id", "CMU ID", TEXT),
        Column("exit_price", "Exit price (£/kW/year)", CAPACITY_PRICE),
        Column("amendments", "Amendments", TEXT),
        Column("text", "Message or reason", TEXT),
        Column("details", "Details", TEXT),
        Column("hash", "Receipt or hash", TEXT),
    ),
)
_WORDS = ("text", "reason", "detail")
_HAS_A_COLUMN = {*(column.key for column in _EVENT), *_WORDS, "hash", "receipt_id"}


# Takes its keys out of an event that needs several rows, and gives each row's cells and details.
RowSplitter = Callable[[Document], Iterable[tuple[Document, Document]]]


def feed_table(
    events: Iterable[Document], splitters: Mapping[str, RowSplitter], file_format: Format
) -> bytes:
    """`events` are those of GET /auctions/{id}/events. `splitters` go by the type of event."""
    return write_table(_FEED, (row for each in events for row in _feed_rows(each, splitters)), file_format)


def _feed_rows(item: Document, splitters: Mapping[str, RowSplitter]) -> Iterator[Document]:
    event = item["event"]
    row = {column.key: event.get(column.key) for column in _EVENT} | {
        "position": item["position"],
        "moment": event["received_at"],
        "text": " ".join(event[key] for key in _WORDS if event.get(key)),
        "hash": event.get("hash") or event.get("receipt_id"),
    }
    rest = {key: value for key, value in event.items() if key not in _HAS_A_COLUMN}
    split = splitters.get(event["type"])
    for cells, details in list(split(rest)) if split else [({}, {})]:
        yield row | cells | {"details": _details(details | rest)}


def _details(fields: Document) -> str:
    return "; ".join(
        f"{key}: {value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)}"
        for key, value in fields.items()
        if value is not None
    )
