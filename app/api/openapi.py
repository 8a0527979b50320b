"""The OpenAPI document. Body schemas come from the same records that read the bodies."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from app.api.problems import Problem
from clearing.documents import Document, adapter

_SCHEMAS: Document = {}


def schema(shape: Any) -> Document:
    found = adapter(shape).json_schema(ref_template="#/components/schemas/{model}")
    _SCHEMAS.update(found.pop("$defs", {}))
    return found


def _header(name: str, description: str) -> Document:
    return {"name": name, "in": "header", "description": description, "schema": {"type": "string"}}


RETRY = _header("Idempotency-Key", "A retry with the same key and request gets the first answer.")
CALL = _header("Telephone-Call", "The open call for which the auctioneer is acting.")


def takes(shape: Any = None, *headers: Document) -> Document:
    extra: Document = {"parameters": list(headers)}
    if shape is not None:
        extra["requestBody"] = {"required": True, "content": {"application/json": {"schema": schema(shape)}}}
    return extra


def install(app: FastAPI) -> None:
    document = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes
    )
    _SCHEMAS["Problem"] = schema(Problem)
    content = {"application/problem+json": {"schema": {"$ref": "#/components/schemas/Problem"}}}
    for path in document["paths"].values():
        for operation in path.values():
            operation["responses"].pop("422", None)
            operation["responses"]["default"] = {"description": "A refusal", "content": content}
    schemes = {"token": {"type": "http", "scheme": "bearer"}}
    document["components"] = {"schemas": _SCHEMAS, "securitySchemes": schemes}
    document["security"] = [{"token": []}, {}]
    app.openapi = lambda: document  # type: ignore[method-assign]
