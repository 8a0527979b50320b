"""A CfD round as a file: its framework, its budget notice, and its applications with any bids."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Literal, TypeVar

from pydantic import BeforeValidator, StrictBool

from bidding.cfd.application_checks import application_faults
from bidding.cfd.notice_checks import notice_faults, repeated
from bidding.cfd.rule_11_sealed_bids import bid_faults
from clearing.cfd.allocate import allocate
from clearing.cfd.application import Application
from clearing.cfd.budget_notice import BudgetNotice, OverallBudget, Pot
from clearing.cfd.corrections import LATEST_REVISION
from clearing.cfd.framework import Framework
from clearing.cfd.frameworks import published_frameworks
from clearing.cfd.quantities import Factor
from clearing.cfd.result import CfdResult
from clearing.documents import Identifier, Name, Note, read, record
from clearing.exact import bad_value
from clearing.refusal import Fault, Refusal, quoted, refuse_all

MOST_APPLICATIONS = 100_000


def _in_full(framework: object) -> object:
    """A name becomes its tables, so that a stored round never depends on a later release's data."""
    if not isinstance(framework, str):
        return framework
    if framework not in published_frameworks():
        names = " or ".join(map(quoted, published_frameworks()))
        raise bad_value(
            "unknown_framework", f"{quoted(framework)} is not known: give {names}, or a whole framework"
        )
    return published_frameworks()[framework]


@record
class CfdFile:
    type: Literal["cfd"]
    framework: Annotated[Framework, BeforeValidator(_in_full)]
    pots: tuple[Pot, ...] = ()
    overall_budget: OverallBudget | None = None
    budget_inflator: Factor = Decimal(1)
    applications: tuple[Application, ...] = ()
    id: Identifier | None = None
    name: Name | None = None
    note: Note | None = None
    lottery_seed: Name | None = None
    mock: StrictBool = False

    @property
    def notice(self) -> BudgetNotice:
        pots = (self.overall_budget.as_pot(self.framework),) if self.overall_budget else self.pots
        return BudgetNotice(self.framework, pots, self.budget_inflator, has_pots=self.overall_budget is None)


F = TypeVar("F", bound=CfdFile)


def read_cfd_file(document: object, shape: type[F] = CfdFile) -> F:  # type: ignore[assignment]
    listed = document.get("applications") if isinstance(document, dict) else None
    if isinstance(listed, list) and len(listed) > MOST_APPLICATIONS:
        detail = f"There are {len(listed):,} applications, and the limit is {MOST_APPLICATIONS:,}."
        raise Refusal("limit_exceeded", detail, kind="too_large")
    try:
        file = read(shape, document)
    except Refusal as refusal:
        raise with_precision_rules(refusal) from None
    check_cfd_file(file)
    return file


def check_cfd_file(file: CfdFile, revision: int = LATEST_REVISION) -> None:
    if faults := list(_faults(file, revision)):
        raise refuse_all(faults)


def clear_cfd_file(file: CfdFile) -> CfdResult:
    return allocate(file.notice, file.applications, file.lottery_seed or "")


def with_precision_rules(refusal: Refusal) -> Refusal:
    """A number that is too fine is refused as it is read, by code that does not know the rule for it."""

    def cited(fault: Fault) -> Fault:
        rule = {"price": "Rule 11.6(b)", "mw": "Rule 6.2, Schedule 2"}.get(fault.where.rpartition(".")[2])
        return replace(fault, rule=rule) if fault.code == "too_precise" else fault

    faults = [cited(fault) for fault in refusal.faults]
    rule = faults[0].rule if faults else refusal.rule
    return Refusal(refusal.code, refusal.detail, rule, kind=refusal.kind, faults=faults)


def _faults(file: CfdFile, revision: int) -> Iterator[Fault]:
    if bool(file.pots) == bool(file.overall_budget):
        yield Fault(
            "pots", "no_single_budget", "Give either pots or overall_budget, and not both.", "Rule 6.5"
        )
        return
    notice = file.notice
    yield from notice_faults(notice)
    for application_id in repeated(application.id for application in file.applications):
        advice = f"Two applications have the ID {quoted(application_id)}. Give each its own."
        yield Fault("applications", "duplicate_id", advice)
    for index, application in enumerate(file.applications):
        prefix = f"applications[{index}]."
        # Bids are measured against their application, so they wait until it is sound.
        yield from application_faults(notice, application, prefix, revision) or bid_faults(
            file.framework, application, application.bids, prefix
        )
