"""The typed shapes of answers: naming one for OpenAPI, and writing one as JSON."""

from typing import Any

import orjson
from pydantic import BeforeValidator, WithJsonSchema

from clearing.documents import write

SHAPE_NAME = "x-shape-name"


def shape_named(name: str) -> WithJsonSchema:
    """Annotates a value whose schema is elsewhere in /openapi.json, such as a union of all types' own."""
    return WithJsonSchema({SHAPE_NAME: name})


def dump_json(view: object) -> bytes:
    """A record, or a typed dictionary that may hold records."""
    return orjson.dumps(view, write, orjson.OPT_NON_STR_KEYS | orjson.OPT_PASSTHROUGH_DATACLASS)


def spelt_as(shape: Any) -> BeforeValidator:
    """Annotates a document that is passed on as it was written, and that reads as this shape."""
    return BeforeValidator(lambda document: document, json_schema_input_type=shape)
