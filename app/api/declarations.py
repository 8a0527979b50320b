"""What a route tells /openapi.json that its signature does not: routes read their own bodies."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, get_type_hints

from clearing.documents import Document

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])


def _header(name: str, description: str) -> Document:
    return {"name": name, "in": "header", "description": description, "schema": {"type": "string"}}


RETRY = _header("Idempotency-Key", "A retry with the same key and request gets the first answer.")


CALL = _header("Telephone-Call", "The open call for which the auctioneer is acting.")


class Takes(NamedTuple):
    body: Any = None
    headers: tuple[Document, ...] = ()


def _marked(name: str, value: object) -> Callable[[Endpoint], Endpoint]:
    def mark(endpoint: Endpoint) -> Endpoint:
        setattr(endpoint, name, value)
        return endpoint

    return mark


def takes(body: Any, *headers: Document) -> Callable[[Endpoint], Endpoint]:
    return _marked("takes", Takes(body, headers))


def also_gives(shape: Any) -> Callable[[Endpoint], Endpoint]:
    """For a route whose answer is JSON only when it is asked for."""
    return _marked("gives", shape)


def may_await_approval(endpoint: Endpoint) -> Endpoint:
    """For a route that answers 202 under two-person control."""
    return _marked("awaits", True)(endpoint)


def can_answer_202(endpoint: object) -> bool:
    return hasattr(endpoint, "awaits")


def taken_by(endpoint: object) -> Takes:
    return getattr(endpoint, "takes", Takes())


def given_by(endpoint: object) -> Any:
    return getattr(endpoint, "gives", None) or getattr(get_type_hints(endpoint).get("return"), "shape", None)
