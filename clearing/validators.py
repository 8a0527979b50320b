"""Validating a document without building a fault for each of a million wrong items.

Pydantic collects every error. So a shape has two validators: one that stops at a list's first bad item, and
a slower one that is run only after that, to find enough faults for a useful refusal.
"""

from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails, SchemaValidator, core_schema

from clearing.refusal import MOST_FAULTS_SOUGHT

_Schema = dict[str, Any]
_COLLECTIONS = ("tuple", "list", "dict")
_NOT_VALIDATION = ("default", "metadata", "serialization", "json_schema_input_schema")
_found: ContextVar[int] = ContextVar("faults found")

adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def _stopping_early(shape: Any) -> SchemaValidator:
    return SchemaValidator(_changed(adapter(shape).core_schema, lambda each: each | {"fail_fast": True}))


quick_validator: Callable[[Any], SchemaValidator] = cache(_stopping_early)


def first_errors(shape: Any, document: object, context: object) -> list[ErrorDetails]:
    """In the document's order, and no more than are sought."""
    _found.set(0)
    try:
        _listing_validator(shape).validate_python(document, context=context)
    except ValidationError as error:
        # Any later ones may come only of the items that were passed over.
        return error.errors(include_url=False, include_input=False)[:MOST_FAULTS_SOUGHT]
    return []


@cache
def _listing_validator(shape: Any) -> SchemaValidator:
    return SchemaValidator(_changed(adapter(shape).core_schema, _counting))


def _changed(node: Any, change: Callable[[_Schema], Any]) -> Any:
    """A copy of a core schema, with `change` made to each collection in it."""
    if type(node) in (list, tuple):
        return type(node)(_changed(each, change) for each in node)
    if not isinstance(node, dict):
        return node
    copy = {key: each if key in _NOT_VALIDATION else _changed(each, change) for key, each in node.items()}
    return change(copy) if copy.get("type") in _COLLECTIONS else copy


def _counting(collection: _Schema) -> core_schema.CoreSchema:
    def counted(schema: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_wrap_validator_function(_count_faults, schema)

    for key in collection.keys() & {"items_schema", "keys_schema", "values_schema"}:
        inner = collection[key]
        collection[key] = [*map(counted, inner)] if isinstance(inner, list) else counted(inner)
    ref = collection.pop("ref", None)
    return core_schema.no_info_before_validator_function(_while_faults_are_sought, collection, ref=ref)


def _count_faults(item: object, validate: core_schema.ValidatorFunctionWrapHandler) -> object:
    before = _found.get()
    try:
        return validate(item)
    except ValidationError as error:
        _found.set(before + error.error_count())
        raise


class _SoughtItems(Iterator[object]):
    """It has a length, so that the refusal of a list that is too long can give it."""

    def __init__(self, items: Sequence[object]) -> None:
        self._items, self._length = iter(items), len(items)

    def __len__(self) -> int:
        return self._length

    def __next__(self) -> object:
        if _found.get() >= MOST_FAULTS_SOUGHT:
            raise StopIteration
        return next(self._items)


def _while_faults_are_sought(items: object) -> object:
    if isinstance(items, dict):
        return items if _found.get() < MOST_FAULTS_SOUGHT else {}
    if isinstance(items, Sequence) and not isinstance(items, str):
        return _SoughtItems(items)
    return items
