"""The steps of capital expenditure, and the term that each one allows (Guidelines Table 2)."""

from collections.abc import Iterable
from typing import Annotated, Protocol

from pydantic import Field, StrictBool

from clearing.capacity.offer import Years
from clearing.documents import record
from clearing.exact import Pence, bad_value, pounds


@record
class TermStep:
    years: Years
    # The least capital expenditure, per kW of de-rated capacity.
    threshold_pence: Pence
    # Whether the step is open only to a CMU that is declared low carbon.
    low_carbon: StrictBool = False


TermSteps = Annotated[tuple[TermStep, ...], Field(max_length=30)]


class HasSteps(Protocol):
    """Each of the two thresholds is a short way to write one row of the table."""

    @property
    def term_steps(self) -> TermSteps: ...

    @property
    def three_year_threshold_pence(self) -> int | None: ...

    @property
    def fifteen_year_threshold_pence(self) -> int | None: ...


def steps_of(terms: HasSteps) -> list[TermStep]:
    keyed = ((3, terms.three_year_threshold_pence), (15, terms.fifteen_year_threshold_pence))
    steps = {*terms.term_steps, *(TermStep(years, pence) for years, pence in keyed if pence is not None)}
    return sorted(steps, key=lambda step: (step.years, step.low_carbon, step.threshold_pence))


def check_steps(terms: HasSteps) -> None:
    steps = steps_of(terms) if terms.term_steps else []
    for index, step in enumerate(steps):
        for later in steps[index + 1 :]:
            figures = f"{pounds(step.threshold_pence)} and {pounds(later.threshold_pence)}"
            if (step.years, step.low_carbon) == (later.years, later.low_carbon):
                raise bad_value(
                    "invalid_value", f"{step.years} years has two thresholds, {figures}. Keep one"
                )
            if step.low_carbon == later.low_carbon and step.threshold_pence > later.threshold_pence:
                terms_named = f"{step.years} and {later.years} years are {figures}"
                raise bad_value(
                    "invalid_value", f"the thresholds for {terms_named}, but a longer term cannot need less"
                )


def longest_term_years(steps: Iterable[TermStep], capex_pence: int, *, low_carbon: bool) -> int:
    reached = (step for step in steps if capex_pence >= step.threshold_pence)
    return max((step.years for step in reached if low_carbon or not step.low_carbon), default=1)
