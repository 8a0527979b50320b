"""Holds every answer and socket message in the tests to its shape in /openapi.json.

The published schemas allow new keys. Here they do not, so a key that the document omits fails a test.
"""

import re
from functools import cached_property

import jsonschema_rs

from app.auction_types import AUCTION_TYPES
from app.server import create_app
from app.settings import Settings


class Shapes:
    def __init__(self, auction_types):
        self._auction_types = auction_types
        self._validators = {}

    @cached_property
    def document(self):
        return create_app(Settings(), auction_types=self._auction_types).openapi()

    @cached_property
    def _closed_schemas(self):
        return {
            name: {"additionalProperties": False} | each if "properties" in each else each
            for name, each in self.document["components"]["schemas"].items()
        }

    @cached_property
    def _paths(self):
        """Those with the fewest parameters come first, as they do in the router."""
        paths = sorted(self.document["paths"].items(), key=lambda item: item[0].count("{"))
        return [(re.compile(re.sub(r"\{\w+\}", "[^/]+", path)), methods) for path, methods in paths]

    def _check(self, schema, value, what):
        if (key := repr(schema)) not in self._validators:
            whole = schema | {"components": {"schemas": self._closed_schemas}}
            self._validators[key] = jsonschema_rs.Draft202012Validator(whole)
        if not self._validators[key].is_valid(value):
            fault = next(self._validators[key].iter_errors(value))
            raise AssertionError(
                f"{what} is not as documented at {fault.instance_path}: {fault.message[:2000]}"
            )

    def check(self, name, value):
        self._check({"$ref": f"#/components/schemas/{name}"}, value, name)

    def check_answer(self, response):
        media_type = response.headers.get("content-type")
        method = response.request.method.lower()
        address = response.request.url.raw_path.decode().partition("?")[0]
        if method == "head" or response.status_code == 204:
            return
        if media_type not in ("application/json", "application/problem+json"):
            return
        response.read()
        served = (
            each[method] for pattern, each in self._paths if method in each and pattern.fullmatch(address)
        )
        if media_type == "application/problem+json":
            self.check("Problem", response.json())
        elif operation := next(served, None):
            schema = operation["responses"][str(response.status_code)]["content"][media_type]["schema"]
            self._check(schema, response.json(), f"{method} {address}")


_MADE = {}


def shapes_of(auction_types):
    """The document takes seconds to make, so each set of types has only one."""
    return _MADE.setdefault(tuple(each.life_cycle.name for each in auction_types), Shapes(auction_types))


SHAPES = shapes_of(AUCTION_TYPES)
