"""The exact quantities of a CfD round.

Prices are whole mills for each MWh. A mill is £0.001, the finest step of a flexible bid (Rule 11.6(b)).
Capacities are whole kW, in steps of 0.01 MW (Schedule 2).
"""

from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, Field, PlainSerializer, WithJsonSchema

from clearing.exact import Pence, Scale, bad_value, decimal_text, read_decimal
from clearing.refusal import quoted

MILLS_PER_PENNY = 10
_KW_PER_STEP = 10
_MILLS = Scale(3, "a tenth of a penny", "52.290")
_CAPACITY_STEPS = Scale(2, "0.01 MW", "49.90")


def read_mills(value: object) -> int:
    return _MILLS.read(value)


def _read_capacity(value: object) -> int:
    return _CAPACITY_STEPS.read(value) * _KW_PER_STEP


def _write_capacity(capacity_kw: int) -> str:
    return _CAPACITY_STEPS.write(capacity_kw // _KW_PER_STEP)


def _read_factor(value: object) -> Decimal:
    factor = read_decimal(value)
    if factor < 0:
        raise bad_value("negative_number", f"{quoted(value)} is below zero")
    return factor


Mills = Annotated[int, _MILLS.reader, _MILLS.writer, _MILLS.schema]
Capacity = Annotated[
    int,
    BeforeValidator(_read_capacity),
    PlainSerializer(_write_capacity, return_type=str),
    _CAPACITY_STEPS.schema,
]
Factor = Annotated[
    Decimal,
    BeforeValidator(_read_factor),
    PlainSerializer(lambda factor: f"{factor:f}", return_type=str),
    WithJsonSchema({"type": "string", "examples": ["1.0195"]}),
]

# Fields whose key in a document is not their name less its unit.
Price = Annotated[Mills, Field(alias="price")]
Budget = Annotated[dict[str, Pence], Field(alias="budget_gbp")]
Impact = Annotated[dict[str, Pence], Field(alias="budget_impact_gbp")]


def price_text(price_mills: int) -> str:
    return f"£{decimal_text(price_mills, 3, grouped=True).removesuffix('0')}"


def capacity_text(capacity_kw: int) -> str:
    return f"{decimal_text(capacity_kw // _KW_PER_STEP, 2, grouped=True)} MW"
