"""Bidding groups: companies that bid as one (Guidelines 3.2 and Table 5)."""

from collections.abc import Collection, Iterable, Sequence

from clearing.documents import Name, record
from clearing.exact import bad_value
from clearing.refusal import Fault, quoted, refuse_all, stop_if_many

RULE = "Auction Guidelines 3.2"


@record
class Group:
    name: Name
    companies: tuple[Name, ...]

    def __post_init__(self) -> None:
        if not self.companies:
            raise bad_value("invalid_value", "a group needs at least one company")


def group_by_company(groups: Iterable[Group]) -> dict[str, str]:
    return {company: group.name for group in groups for company in group.companies}


def check_groups(groups: Sequence[Group], companies: Collection[str]) -> None:
    faults: list[Fault] = []
    names: set[str] = set()
    group_of: dict[str, str] = {}

    def refuse(index: int, code: str, detail: str) -> None:
        faults.append(Fault(f"groups[{index}]", code, detail, RULE))
        stop_if_many(faults)

    for index, group in enumerate(groups):
        name = quoted(group.name)
        if group.name in names:
            refuse(index, "duplicate_group", f"Two groups are named {name}. Give each its own name.")
        # That company's own people would become the group's, and read every member's bids.
        if group.name in companies:
            refuse(index, "group_named_as_company", f"{name} is a company's name. Give the group another.")
        names.add(group.name)
        for company in group.companies:
            if company not in companies:
                refuse(
                    index,
                    "unknown_company",
                    f"The group {name} has {quoted(company)}, which is not a company here.",
                )
            elif other := group_of.get(company):
                where = f"{name} twice" if other == group.name else f"both {quoted(other)} and {name}"
                refuse(
                    index,
                    "company_in_two_groups",
                    f"{quoted(company)} is in {where}. It can be in one group.",
                )
            group_of[company] = group.name
    if faults:
        raise refuse_all(faults)
