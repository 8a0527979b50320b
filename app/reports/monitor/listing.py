"""A list that counts all that it is given and keeps only the first, so a flood cannot fill the memory."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

T = TypeVar("T")

MOST_LISTED = 200


@dataclass(slots=True)
class Listing(Generic[T]):
    count: int = 0
    items: list[T] = field(default_factory=list)

    def add(self, item: T) -> None:
        self.count += 1
        if len(self.items) < MOST_LISTED:
            self.items.append(item)

    def plus(self, items: Iterable[T]) -> "Listing[T]":
        for item in items:
            self.add(item)
        return self
