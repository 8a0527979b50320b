"""Holds every answer and socket message in the tests to its shape in /openapi.json.

The published schemas allow new keys. Here they do not, so a key that the document omits fails a test.
"""

import re
from functools import cache

import jsonschema_rs

from app.server import create_app
from app.settings import Settings


@cache
def openapi():
    return create_app(Settings()).openapi()


@cache
def _closed_components():
    schemas = openapi()["components"]["schemas"]
    closed = {
        name: {"additionalProperties": False} | each for name, each in schemas.items() if "properties" in each
    }
    return {"schemas": schemas | closed}


def _validator(schema):
    return jsonschema_rs.Draft202012Validator(schema | {"components": _closed_components()})


@cache
def _paths():
    """Those with the fewest parameters come first, as they do in the router."""
    paths = sorted(openapi()["paths"], key=lambda path: path.count("{"))
    return [(re.compile(re.sub(r"\{\w+\}", "[^/]+", path)), path) for path in paths]


@cache
def _answer_validator(path, method, status, media_type):
    answers = openapi()["paths"][path][method]["responses"]
    return _validator(answers.get(status, answers["default"])["content"][media_type]["schema"])


@cache
def _component_validator(name):
    return _validator({"$ref": f"#/components/schemas/{name}"})


def _check(validator, value, what):
    if not validator.is_valid(value):
        fault = next(validator.iter_errors(value))
        raise AssertionError(f"{what} is not as documented at {fault.instance_path}: {fault.message[:2000]}")


def check_answer(response):
    media_type = response.headers.get("content-type")
    method = response.request.method.lower()
    address = response.request.url.raw_path.decode().partition("?")[0]
    if method == "head" or media_type not in ("application/json", "application/problem+json"):
        return
    response.read()
    if media_type == "application/problem+json":
        _check(_component_validator("Problem"), response.json(), address)
        return
    served = (
        path
        for pattern, path in _paths()
        if pattern.fullmatch(address) and method in openapi()["paths"][path]
    )
    if path := next(served, None):
        validator = _answer_validator(path, method, str(response.status_code), media_type)
        _check(validator, response.json(), f"{method} {address}")


def check_message(message):
    _check(_component_validator("ServerMessage"), message, "A socket message")
