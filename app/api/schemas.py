"""JSON Schemas of records, as documents spell them, under names that a generated client can use."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import SchemaSerializer, core_schema

from app.shapes import SHAPE_NAME
from clearing.documents import Document, adapter

COMPONENTS = "#/components/schemas/"


class _WithSpeltDefaults(GenerateJsonSchema):
    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        found = super().default_schema(schema)
        if type(default := schema.get("default")) is int:  # It may be in pence or kW.
            found["default"] = SchemaSerializer(schema["schema"]).to_python(default, mode="json")
        return found


class _WithoutFieldTitles(_WithSpeltDefaults):
    def field_title_should_be_set(self, schema: Any) -> bool:
        """A generator names a field's type by its title, and two records may have fields of one name."""
        return False


def schema_of(shape: type) -> Document:
    """One schema that stands by itself."""
    return adapter(shape).json_schema(schema_generator=_WithSpeltDefaults)


def reference_to(name: str) -> Document:
    return {"$ref": COMPONENTS + name}


def name_in(reference: Document) -> str:
    return str(reference["$ref"]).removeprefix(COMPONENTS)


def schemas_of(shapes: Sequence[Any]) -> tuple[list[Document], dict[str, Document]]:
    """Each shape's schema, and the components that they refer to."""
    adapters = [(index, "validation", TypeAdapter(shape)) for index, shape in enumerate(shapes)]
    found, shared = TypeAdapter.json_schemas(
        adapters,  # type: ignore[arg-type]
        ref_template=COMPONENTS + "{model}",
        schema_generator=_WithoutFieldTitles,
    )
    names = _plain_names(list(shared["$defs"]))

    def linked(node: Document) -> Document:
        if SHAPE_NAME in node:
            return reference_to(node[SHAPE_NAME])
        return node | reference_to(names[name_in(node)]) if "$ref" in node else node

    components = {
        names[key]: _mapped(schema, linked) | {"title": names[key]} for key, schema in shared["$defs"].items()
    }
    return [_mapped(found[index, "validation"], linked) for index in range(len(shapes))], components


def _plain_names(keys: list[str]) -> dict[str, str]:
    """Pydantic parts two records of one name by their modules. `clearing.cfd.application.Bid` is CfdBid."""

    def name_of(key: str, depth: int) -> str:
        *module, name = key.rstrip("_").split("__")
        return "".join(part.title().replace("_", "") for part in module[1:depth]) + name.replace("_", "")

    counts = Counter(name_of(key, 2) for key in keys)
    names = {key: name_of(key, 2 if counts[name_of(key, 2)] == 1 else 4) for key in keys}
    if len(set(names.values())) < len(names):
        raise AssertionError("two records would have one name in /openapi.json")
    return names


def _mapped(node: Any, change: Callable[[Document], Document]) -> Any:
    if isinstance(node, list):
        return [_mapped(each, change) for each in node]
    if isinstance(node, dict):
        return change({key: _mapped(value, change) for key, value in node.items()})
    return node


def _references(node: object) -> Iterator[str]:
    if isinstance(node, dict) and "$ref" in node:
        yield name_in(node)
    for each in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _references(each)


def open_to_new_keys(components: dict[str, Document], answers: object) -> None:
    """An answer may gain keys in a later release, so no schema that one uses forbids them."""
    waiting, seen = list(_references(answers)), set()
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            if components[name].get("additionalProperties") is False:
                del components[name]["additionalProperties"]
            waiting += _references(components[name])
