"""A chart's geometry, in per cent of its frame, so that it stretches to any width while its text does not.

Floats only place ink here. Every figure that is printed comes from the exact result.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import count, groupby
from typing import Literal, NamedTuple

Point = tuple[float, float]
Style = Literal["demand", "supply", "price", "benefit", "cost", "won", "lost"]


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    # How many of the exact unit make one of the unit in the title.
    per_unit: int
    prefix: str = ""

    def share(self, value: float) -> float:
        return 100 * (value - self.low) / ((self.high - self.low) or 1)

    def within(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
        step = next(step for step in steps if step * most >= self.high - self.low)
        values = range(-int(-self.low // step) * step, int(self.high) + 1, step)
        places = max(0, -int((Decimal(step) / self.per_unit).normalize().as_tuple().exponent))
        places = max(places, 2) if places and self.prefix else places
        return [
            (round(self.share(v), 2), f"{self.prefix}{Decimal(v) / self.per_unit:,.{places}f}")
            for v in values
        ]


@dataclass(slots=True)
class Plot:
    title: str
    # What a reader who cannot see it needs to know.
    description: str
    across: Axis
    up: Axis
    areas: list[tuple[Style, str]] = field(default_factory=list)
    boxes: list[tuple[Style, float, float, float, float]] = field(default_factory=list)
    lines: list[tuple[Style, str]] = field(default_factory=list)
    marks: list[tuple[float, float, str, bool]] = field(default_factory=list)
    legend: dict[Style, str] = field(default_factory=dict)

    def _place(self, point: Point) -> Point:
        return round(self.across.share(point[0]), 1), round(100 - self.up.share(point[1]), 1)

    def _path(self, points: Iterable[Point]) -> str:
        """Points that would be drawn in one spot are drawn once, so a chart's size is bounded."""
        return " ".join(f"{x},{y}" for (x, y), _ in groupby(map(self._place, points)))

    def framed(self, point: Point) -> Point:
        return self.across.within(point[0]), self.up.within(point[1])

    def line(self, style: Style, label: str, points: Iterable[Point]) -> None:
        self.lines.append((style, self._path(points)))
        self.legend[style] = label

    def area(self, style: Style, label: str, points: Iterable[Point]) -> None:
        self.areas.append((style, self._path(points)))
        self.legend[style] = label

    def box(self, style: Style, label: str, corner: Point, opposite: Point) -> None:
        (x1, y1), (x2, y2) = self._place(self.framed(corner)), self._place(self.framed(opposite))
        if x1 != x2 and y1 != y2:
            self.boxes.append(
                (style, min(x1, x2), min(y1, y2), round(abs(x2 - x1), 1), round(abs(y2 - y1), 1))
            )
            self.legend[style] = label

    def mark(self, point: Point, label: str, *, leftward: bool | None = None) -> None:
        x, y = self._place(point)
        self.marks.append((x, y, label, x > 50 if leftward is None else leftward))
