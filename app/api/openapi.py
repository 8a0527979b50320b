"""The OpenAPI document. Its schemas come from the same records that read the bodies and write the answers."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, get_args, get_type_hints

from fastapi import APIRouter, FastAPI
from fastapi.openapi.utils import get_openapi
from fastapi.routing import APIRoute

from app.api.awaiting import ApprovalAwaited
from app.api.declarations import can_answer_202, given_by, taken_by
from app.api.problems import Problem
from app.api.schemas import name_in, open_to_new_keys, reference_to, schemas_of
from app.api.served_types import ServedTypes
from app.api.socket_messages import ANSWERS, BidEnvelope, TimeQuestion
from app.live.messages import EventMessage, HeartbeatMessage, SnapshotMessage
from app.proofs.commitments import SignedCommitment
from app.visibility.event_shapes import receipt_shape, view_shape
from clearing.documents import Document
from clock.stored_events import is_receipted

# The parts that several auction types give at one address.
_SHARED_PARTS = ("results", "companies", "applications")
_STREAM = {
    "description": "JSON text messages. A token goes in the Authorization header.",
    "sends": reference_to("ServerMessage"),
    "receives": reference_to("ClientMessage"),
}


class _Schemas:
    """Gathers shapes and then makes all their schemas at once, so that no two records get one name."""

    def __init__(self) -> None:
        self._wanted: list[tuple[Any, Document]] = []

    def later(self, shape: Any) -> Document:
        self._wanted.append((shape, {}))
        return self._wanted[-1][1]

    def fill_in(self) -> dict[str, Document]:
        schemas, components = schemas_of([shape for shape, _ in self._wanted])
        for (_, blank), schema in zip(self._wanted, schemas, strict=True):
            blank.update(schema)
        return components


def _returned_by(functions: Iterable[Callable[..., object] | None]) -> Iterator[Any]:
    for function in filter(None, functions):
        shape = get_type_hints(function)["return"]
        yield from get_args(shape) or [shape]


def _unions(types: ServedTypes) -> dict[str, Iterable[Any]]:
    """What `shape_named` stands for, where each auction type has a shape of its own."""
    webs, events = [each.web for each in types], types.visibility.events
    reports = types.reporter.by_type.values()
    return {
        "AuctionFile": [each.shape for each in types.file_formats.values()],
        "Overview": _returned_by(web.views.overview for web in webs),
        **{
            part.title(): list(_returned_by(web.views.parts.get(part) for web in webs))
            for part in _SHARED_PARTS
        },
        "ApplicationsToSubmit": [web.applications.shape for web in webs if web.applications],
        "BidSheetPreview": _returned_by(web.preview_bids for web in webs),
        "Event": [view_shape(shape, view) for shape, view in events.items()],
        "Receipt": [receipt_shape(shape) for shape in events if is_receipted(shape)],
        "PublishedResults": [each.published_shape for each in reports],
        "Comparison": [each.comparison_shape for each in reports],
    }


def _describe(operation: Document, route: APIRoute, schemas: _Schemas) -> None:
    body, headers = taken_by(route.endpoint)
    if headers:
        operation.setdefault("parameters", []).extend(headers)
    if body is not None:
        operation["requestBody"] = {
            "required": True,
            "content": {"application/json": {"schema": schemas.later(body)}},
        }
    answers = operation["responses"]
    answers.pop("422", None)
    if (shape := given_by(route.endpoint)) is not None:
        content = answers[str(route.status_code or 200)].setdefault("content", {})
        content["application/json"] = {"schema": schemas.later(shape)}
    if can_answer_202(route.endpoint):
        waits = {"application/json": {"schema": schemas.later(ApprovalAwaited)}}
        answers["202"] = {"description": "It waits for a second auctioneer", "content": waits}
    refusal = {"application/problem+json": {"schema": reference_to(Problem.__name__)}}
    answers["default"] = {"description": "A refusal", "content": refusal}


def _joined(components: dict[str, Document], name: str, *parts: Document) -> Document:
    """Adds a component that has the keys of all the parts, and refers to it."""
    whole = [components[name_in(part)] if "$ref" in part else part for part in parts]
    components[name] = {
        "title": name,
        "type": "object",
        "properties": {key: schema for each in whole for key, schema in each["properties"].items()},
        "required": sorted({key for each in whole for key in each.get("required", ())}),
    }
    return reference_to(name)


def _plan_messages(types: ServedTypes, schemas: _Schemas) -> Callable[[dict[str, Document]], None]:
    views = [each.web.views for each in types]
    own_shapes = _returned_by(each.parts[each.own_part] for each in views if each.own_part)
    own_parts = {shape.__name__: schemas.later(shape) for shape in own_shapes}
    commands = {name: schemas.later(each.shape) for name, (_, each) in types.socket_commands.items()}
    snapshot, envelope, question = map(schemas.later, (SnapshotMessage, BidEnvelope, TimeQuestion))
    others = [schemas.later(shape) for shape in (EventMessage, *ANSWERS, HeartbeatMessage)]

    def add_to(components: dict[str, Document]) -> None:
        snapshots = [
            _joined(components, f"SnapshotWith{name}", snapshot, own) for name, own in own_parts.items()
        ]
        components["ServerMessage"] = {"anyOf": [*snapshots, snapshot, *others]}
        components["ClientMessage"] = {"anyOf": [question]}
        for name, body in commands.items():
            kind = {"properties": {"type": {"type": "string", "const": name}}}
            title = f"{name.title().replace('_', '')}Message"
            components["ClientMessage"]["anyOf"].append(_joined(components, title, envelope, kind, body))

    return add_to


def _plan_previews(types: ServedTypes, schemas: _Schemas) -> Callable[[dict[str, Document]], None]:
    """A preview is the fullest overview, which its view's annotation names first, with some parts."""
    parts = {}
    for name in types.file_formats:
        views = types.visibility.by_type[name]
        if "companies" in views.parts:
            shapes = (
                next(_returned_by([view]))
                for view in (views.overview, *map(views.parts.get, views.previewed))
            )
            parts[f"{name.title()}Preview"] = [schemas.later(shape) for shape in shapes]

    def add_to(components: dict[str, Document]) -> None:
        components["AuctionPreview"] = {
            "anyOf": [_joined(components, name, *each) for name, each in parts.items()]
        }

    return add_to


def _spell_out_bodies(operations: Iterable[Document], components: dict[str, Document]) -> None:
    """Released programs read a body's keys in place, without following `$ref`."""
    for operation in operations:
        schema = (
            operation.get("requestBody", {}).get("content", {}).get("application/json", {}).get("schema", {})
        )
        if "$ref" in schema:
            whole = components[name_in(schema)]
            schema |= {key: whole[key] for key in ("type", "properties", "required") if key in whole}


def openapi_document(
    app: FastAPI, routers: Mapping[str, Sequence[APIRouter]], types: ServedTypes
) -> Document:
    """`routers` go by the prefix under which the app has them."""
    document = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes
    )
    schemas, operations = _Schemas(), []
    routes = [(prefix, route) for prefix, group in routers.items() for each in group for route in each.routes]
    for prefix, route in routes:
        if isinstance(route, APIRoute) and route.include_in_schema:
            for method in route.methods or ():
                operations.append(document["paths"][prefix + route.path_format][method.lower()])
                _describe(operations[-1], route, schemas)
    unions = {name: [*map(schemas.later, dict.fromkeys(shapes))] for name, shapes in _unions(types).items()}
    for shape in (Problem, SignedCommitment, types.reporter.report_shape):
        schemas.later(shape)
    add_messages = _plan_messages(types, schemas)
    add_previews = _plan_previews(types, schemas)
    components = schemas.fill_in()
    if taken := components.keys() & unions.keys():
        raise AssertionError(f"a record has the name of the union {min(taken)}")
    components |= {name: {"anyOf": members} if members else {"not": {}} for name, members in unions.items()}
    add_messages(components)
    add_previews(components)
    open_to_new_keys(components, [_STREAM["sends"], *(each["responses"] for each in operations)])
    _spell_out_bodies(operations, components)
    schemes = {"token": {"type": "http", "scheme": "bearer"}}
    document["components"] = {"schemas": dict(sorted(components.items())), "securitySchemes": schemes}
    document["security"] = [{"token": []}, {}]
    document["x-websockets"] = {"/api/v1/auctions/{auction_id}/stream": _STREAM}
    return document
