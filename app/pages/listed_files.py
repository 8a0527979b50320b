"""Serves files from a list, so that no address is ever turned into a path."""

from collections.abc import Mapping
from pathlib import Path

from fastapi import HTTPException, Request, Response
from fastapi.staticfiles import StaticFiles

# It is used only for its answer, which is 304 to a browser that has the file already.
_ANSWERS = StaticFiles()


def listed_file(request: Request, files: Mapping[str, Path], name: str) -> Response:
    if name not in files:
        raise HTTPException(404)
    return _ANSWERS.file_response(files[name], files[name].stat(), request.scope)
