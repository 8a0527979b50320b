"""The register's collections. Each is persistent, so a draft costs only what it changes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Generic, Protocol, TypeVar

from rpds import HashTrieMap

from clearing.refusal import Refusal, quoted

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class RecordVersion(Generic[T]):
    """A record as it stood from a moment on, with what changed it."""

    at: datetime
    value: T
    what: str = ""
    rule: str = ""
    reason: str | None = None


@dataclass(frozen=True, slots=True)
class Book(Generic[T]):
    """Every version of each record, oldest first."""

    entries: "HashTrieMap[str, tuple[RecordVersion[T], ...]]" = field(default_factory=HashTrieMap)

    def __contains__(self, key: object) -> bool:
        return key in self.entries

    def __getitem__(self, key: str) -> T:
        return self.entries[key][-1].value

    def __iter__(self) -> Iterator[T]:
        return (self[key] for key in sorted(self.entries))

    def __len__(self) -> int:
        return len(self.entries)

    def get(self, key: str) -> T | None:
        return self[key] if key in self.entries else None

    def entered(self, made: Iterable[tuple[str, RecordVersion[T]]]) -> "Book[T]":
        entries = self.entries
        for key, entry in made:
            entries = entries.insert(key, (*entries.get(key, ()), entry))
        return Book(entries)

    def as_at(self, moment: datetime) -> "Book[T]":
        kept = ((key, tuple(e for e in entries if e.at <= moment)) for key, entries in self.entries.items())
        return Book(HashTrieMap({key: entries for key, entries in kept if entries}))


class _Numbered(Protocol):
    @property
    def id(self) -> str: ...

    @property
    def provider(self) -> str: ...


N = TypeVar("N", bound=_Numbered)


@dataclass(frozen=True, slots=True)
class ProviderBook(Generic[N]):
    """Records that are numbered within each provider's own, so an ID tells nothing of other companies."""

    by_provider: "HashTrieMap[str, tuple[N, ...]]" = field(default_factory=HashTrieMap)

    def __iter__(self) -> Iterator[N]:
        return (each for provider in sorted(self.by_provider) for each in self.by_provider[provider])

    def of(self, provider: str) -> tuple[N, ...]:
        return self.by_provider.get(provider) or ()

    def named(self, provider: str, key: str, noun: str) -> N:
        if (found := next((each for each in self.of(provider) if each.id == key), None)) is None:
            raise Refusal(
                f"unknown_{noun}", f"{quoted(provider)} has no {noun} {quoted(key)}.", kind="not_found"
            )
        return found

    def entered(self, record: N) -> "ProviderBook[N]":
        by_id = {each.id: each for each in (*self.of(record.provider), record)}
        return ProviderBook(self.by_provider.insert(record.provider, tuple(by_id.values())))
