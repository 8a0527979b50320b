"""A settled year, for people."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from textwrap import fill

from app.terminal.output import table
from clearing.exact import pounds
from settlement.settle import YearResult
from settlement.statements import Statement
from settlement.working import Figure

_LEFT_OUT = {
    "short_notice": "less than four hours' warning, Rule 8.5.1(b)",
    "no_warning": "no warning in force, Rule 8.5.1(c)",
    "market_suspended": "the market was suspended, Rule 8.5.1(d)",
}
_WIDTH = 110


def year_report(result: YearResult) -> Iterator[str]:
    yield f"Delivery year {result.delivery_year}, under Schedule 1 of the Regulations as made in 2014"
    standings = Counter(period.standing for period in result.stress_periods)
    yield f"Stress periods settled: {standings['binding']:,}"
    for period in result.stress_periods:
        if period.standing in _LEFT_OUT:
            yield f"  Left out: {period.date} period {period.period} ({_LEFT_OUT[period.standing]})"
    yield from (fill(f"Note: {note}", _WIDTH, subsequent_indent="  ") for note in result.notes)
    yield ""
    yield from table(
        ("CMU", ">Price per MW", ">Annual payment", ">Penalties", ">Over-delivery"),
        (
            (
                unit.cmu_id,
                "" if unit.price_pence is None else pounds(unit.price_pence),
                *map(pounds, (unit.annual_payment_pence, sum(unit.monthly_penalty_pence.values()))),
                pounds(unit.over_delivery_pence),
            )
            for unit in result.units
        ),
    )
    for statement in result.statements:
        if statement.figures:
            purpose = "Over-delivery statement" if "/" in statement.period else "Statement"
            yield from ("", f"{purpose} for {statement.provider}, {statement.period}")
            yield from _figures(statement.figures)
    for share in result.levy:
        yield from ("", f"Settlement costs levy for {share.supplier}", *_figures(share.figures))
    yield ""
    headings = ("Provider", "Period", ">Payment", ">Penalty", ">Over-delivery", ">Net")
    yield from table(headings, map(_totals, sorted(result.statements, key=lambda each: each.provider)))


def _totals(each: Statement) -> tuple[str, ...]:
    amounts = (each.payment_pence, each.penalty_pence, each.over_delivery_pence, each.net_pence)
    return each.provider, each.period, *map(pounds, amounts)


def _figures(figures: Iterable[Figure]) -> Iterator[str]:
    for figure in figures:
        number = Decimal(figure.value)
        value = (
            pounds(int(figure.value.replace(".", ""))) if figure.unit == "£" else f"{number:,f} {figure.unit}"
        )
        yield f"  {figure.name}, {figure.subject}: {value.rstrip()}  [{figure.paragraph}]"
        inputs = "; ".join(f"{each.name}={each.value}" for each in figure.inputs)
        yield fill(
            f"{figure.formula}, where {inputs}" if inputs else figure.formula,
            _WIDTH,
            initial_indent="    = ",
            subsequent_indent="      ",
            break_on_hyphens=False,
        )
