"""An exact value together with its formula, inputs and source, and the figure that a statement shows."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from clearing.documents import record
from clearing.exact import decimal_text
from settlement.quantities import Exact, pence, shown

Inputs = Mapping[str, "Working | Exact"]
SUM, MEAN = "sum of the inputs", "mean of the inputs"


def paragraph(number: str) -> str:
    return f"Schedule 1, paragraph {number}"


@dataclass(slots=True, eq=False)
class Working:
    name: str
    # The CMU, month or settlement period that it is about.
    subject: str
    value: Exact
    unit: str
    formula: str
    # A function, where there are so many that they are better made only when a statement shows them.
    inputs: Inputs | Callable[[], Inputs]
    source: str

    def stated(self) -> "Working":
        """A statement's totals add up the pence that it shows."""
        return replace(self, value=Fraction(pence(self.value), 100))


@record
class Input:
    name: str
    value: str


@record
class Figure:
    name: str
    subject: str
    value: str
    unit: str
    formula: str
    inputs: tuple[Input, ...]
    paragraph: str


def total(name: str, subject: str, parts: Iterable[Working], source: str) -> Working:
    """A sum of money. The parts' subjects name them."""
    parts = list(parts)
    value = sum(part.value for part in parts)
    return Working(name, subject, value, "£", SUM, lambda: {part.subject: part for part in parts}, source)


def only_or_total(name: str, subject: str, parts: Sequence[Working], source: str) -> Working:
    return parts[0] if len(parts) == 1 else total(name, subject, parts, source)


def figures(workings: Iterable[Working]) -> tuple[Figure, ...]:
    """Each figure once, after those that it is made from."""
    seen: set[Working] = set()

    def walk(working: Working) -> Iterator[Figure]:
        if working in seen:
            return
        seen.add(working)
        inputs = []
        for name, given in (working.inputs() if callable(working.inputs) else working.inputs).items():
            if isinstance(given, Working):
                yield from walk(given)
            inputs.append(Input(name, shown(given.value if isinstance(given, Working) else given)))
        value = decimal_text(pence(working.value), 2) if working.unit == "£" else shown(working.value)
        yield Figure(
            working.name, working.subject, value, working.unit, working.formula, tuple(inputs), working.source
        )

    return tuple(dict.fromkeys(figure for working in workings for figure in walk(working)))
