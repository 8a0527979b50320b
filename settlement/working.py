"""An exact value together with its formula, inputs and source, and the figure that a statement shows."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Annotated, NamedTuple

from clearing.documents import record
from clearing.exact import decimal_text
from settlement.phrases import Label, Phrase, worded
from settlement.quantities import Exact, pence, shown
from settlement.wording import FIGURE_NAMES, FORMULAS, LABELS

Inputs = Mapping[Label, "Working | Exact"]
SUM = Phrase("sum")
MEAN = Phrase("mean")


def paragraph(number: str) -> str:
    return f"Schedule 1, paragraph {number}"


@dataclass(slots=True, eq=False)
class Working:
    name: Phrase
    # The CMU, month or settlement period that it is about.
    subject: Label
    value: Exact
    unit: str
    formula: Phrase
    # A function, where there are so many that they are better made only when a statement shows them.
    inputs: Inputs | Callable[[], Inputs]
    source: str

    def stated(self) -> "Working":
        """A statement's totals add up the pence that it shows."""
        return replace(self, value=Fraction(pence(self.value), 100))


@record
class Input:
    name: Annotated[str, LABELS]
    value: str


@record
class Figure:
    name: Annotated[str, FIGURE_NAMES]
    subject: Annotated[str, LABELS]
    value: str
    unit: str
    formula: Annotated[str, FORMULAS]
    inputs: tuple[Input, ...]
    paragraph: str


def total(name: Phrase, subject: Label, parts: Iterable[Working], source: str) -> Working:
    """A sum of money. The parts' subjects name them."""
    parts = list(parts)
    value = sum(part.value for part in parts)
    return Working(name, subject, value, "£", SUM, lambda: {part.subject: part for part in parts}, source)


def only_or_total(name: Phrase, subject: Label, parts: Sequence[Working], source: str) -> Working:
    return parts[0] if len(parts) == 1 else total(name, subject, parts, source)


class _UnwordedFigure(NamedTuple):
    name: Phrase
    subject: Label
    value: str
    unit: str
    formula: Phrase
    inputs: tuple[tuple[Label, str], ...]
    source: str


def figures(workings: Iterable[Working]) -> tuple[Figure, ...]:
    """Each figure once, after those that it is made from."""
    seen: set[Working] = set()

    def walk(working: Working) -> Iterator[_UnwordedFigure]:
        if working in seen:
            return
        seen.add(working)
        inputs = []
        for name, given in (working.inputs() if callable(working.inputs) else working.inputs).items():
            if isinstance(given, Working):
                yield from walk(given)
            inputs.append((name, shown(given.value if isinstance(given, Working) else given)))
        value = decimal_text(pence(working.value), 2) if working.unit == "£" else shown(working.value)
        yield _UnwordedFigure(
            working.name, working.subject, value, working.unit, working.formula, tuple(inputs), working.source
        )

    # Repeats are dropped before wording, or two figures that came to read alike would become one.
    distinct = dict.fromkeys(figure for working in workings for figure in walk(working))
    return tuple(map(_figure, distinct))


def _figure(figure: _UnwordedFigure) -> Figure:
    return Figure(
        worded(FIGURE_NAMES, figure.name),
        _label_text(figure.subject),
        figure.value,
        figure.unit,
        worded(FORMULAS, figure.formula),
        tuple(Input(_label_text(name), value) for name, value in figure.inputs),
        figure.source,
    )


def _label_text(label: Label) -> str:
    return worded(LABELS, label) if isinstance(label, Phrase) else label
