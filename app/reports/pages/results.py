"""The parts that every page of published results has (Guidelines 3.5.2 and 3.5.3)."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from app.reports.pages.layout import (
    Bar,
    Block,
    Cell,
    Code,
    Facts,
    Page,
    Section,
    Table,
    section,
)
from app.visibility.published import Group, Named


def breakdown(
    by: str, groups: Sequence[Group], text: Callable[[int], str], name: Callable[[str], str] = str
) -> Iterator[Block]:
    if not groups:
        return
    most_kw, total_kw = max(g.capacity_kw for g in groups), sum(g.capacity_kw for g in groups)
    rows: list[Sequence[Cell]] = [
        (
            name(group.name),
            *([] if group.awards is None else [f"{group.awards:,}"]),
            text(group.capacity_kw),
            f"{group.capacity_kw / (total_kw or 1):.{0 if group.awards is None else 1}%}",
            Bar(group.capacity_kw, most_kw),
        )
        for group in groups
    ]
    counts = [] if groups[0].awards is None else [">Awards"]
    yield Table(f"By {by}", (by.capitalize(), *counts, ">Capacity", ">Share", "*Chart"), rows)


def lottery_section(seed: str) -> Section:
    said = "Anyone can check this seed against the SHA-256 that was published when the auction was created."
    return section("lottery", "Lottery", [said, Facts([("Seed", Code(seed))])])


def published_page(
    title: str, stage: str, auction: Named, lead: Iterable[Block], sections: Iterable[Section]
) -> Page:
    about = f"{title} {auction.id}."
    return Page(
        f"{stage.capitalize()} results", auction.name, about, auction.mock, list(lead), list(sections)
    )
