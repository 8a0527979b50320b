"""The addresses of the pages."""

from fastapi import FastAPI


def install(app: FastAPI) -> None:
    pass
