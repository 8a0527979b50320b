"""The bid stack: lowest price first, whatever the delivery year (Rules 16.3, 17.3 and 18.3)."""

from collections.abc import Iterable

from clearing.cfd.entry import Entry


class Stack:
    def __init__(self, entries: Iterable[Entry]) -> None:
        # Bids at one price are always taken together. The ID only fixes how the trace lists them.
        self.ranked = sorted(entries, key=lambda entry: (entry.price_mills, entry.id))
        self._position = 0
        self._struck_out: set[Entry] = set()
        self._removed_applications: set[str] = set()
        self._removed_limits: set[str] = set()
        self._removed_years: set[str] = set()
        self._by_application: dict[str, list[Entry]] = {}
        for entry in self.ranked:
            self._by_application.setdefault(entry.id, []).append(entry)

    def strike_out(self, entry: Entry) -> None:
        self._struck_out.add(entry)

    def remove_application(self, application_id: str) -> None:
        self._removed_applications.add(application_id)

    def remove_limit(self, limit_id: str) -> None:
        self._removed_limits.add(limit_id)

    def remove_year(self, year: str) -> None:
        self._removed_years.add(year)

    def is_live(self, entry: Entry) -> bool:
        return not (
            entry in self._struck_out
            or entry.id in self._removed_applications
            or entry.limit_id in self._removed_limits
            or entry.delivery_year in self._removed_years
        )

    def peek(self) -> list[Entry]:
        """The live bids at the lowest price that has not been taken."""
        return self._next_price()[0]

    def pop(self) -> list[Entry]:
        entries, self._position = self._next_price()
        return entries

    def next_flexible_bid(self, entry: Entry) -> Entry | None:
        later = (other for other in self._by_application[entry.id] if other.number > entry.number)
        return next(filter(self.is_live, later), None)

    def _next_price(self) -> tuple[list[Entry], int]:
        ranked = self.ranked
        while self._position < len(ranked) and not self.is_live(ranked[self._position]):
            self._position += 1
        start = end = self._position
        while end < len(ranked) and ranked[end].price_mills == ranked[start].price_mills:
            end += 1
        return list(filter(self.is_live, ranked[start:end])), end
