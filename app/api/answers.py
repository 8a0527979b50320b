"""A JSON answer. A route's return annotation, such as `Json[Bidders]`, is its shape in /openapi.json."""

from typing import Any, ClassVar, Generic, TypeVar

from fastapi import Response

from app.shapes import dump_json

T = TypeVar("T", covariant=True)


class Json(Response, Generic[T]):
    media_type = "application/json"
    shape: ClassVar[Any] = None

    def __init__(self, view: T, status: int = 200) -> None:
        # As Response's own, without its search for what is missing from the headers.
        self.status_code, self.background, self.body = status, None, dump_json(view)
        self.raw_headers = [
            (b"content-length", b"%d" % len(self.body)),
            (b"content-type", b"application/json"),
        ]

    def __class_getitem__(cls, shape: Any) -> type:
        # FastAPI leaves an answer alone only if the annotation is a real subclass of Response.
        return type(cls.__name__, (cls,), {"shape": shape})
