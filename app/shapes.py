"""The typed shapes of answers: making one from another, naming one for OpenAPI, and writing one as JSON."""

from dataclasses import fields
from typing import Any, TypeVar

import orjson
from pydantic import BeforeValidator, WithJsonSchema

from clearing.documents import write

T = TypeVar("T")

SHAPE_NAME = "x-shape-name"


def view_of(shape: type[T], source: object, /, **given: Any) -> T:
    """A record with the fields `given`, and the rest taken by name from `source`. No other comes along."""
    taken = {each.name: getattr(source, each.name) for each in fields(shape) if each.name not in given}  # type: ignore[arg-type]
    return shape(**taken, **given)


def shape_named(name: str) -> WithJsonSchema:
    """Annotates a value whose schema is elsewhere in /openapi.json, such as a union of all types' own."""
    return WithJsonSchema({SHAPE_NAME: name})


def dump_json(view: object) -> bytes:
    """A record, or a typed dictionary that may hold records."""
    return orjson.dumps(view, write, orjson.OPT_NON_STR_KEYS | orjson.OPT_PASSTHROUGH_DATACLASS)


def spelt_as(shape: Any) -> BeforeValidator:
    """Annotates a document that is passed on as it was written, and that reads as this shape."""
    return BeforeValidator(lambda document: document, json_schema_input_type=shape)
