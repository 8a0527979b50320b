"""The frame that every page has: its masthead, its footer and its style sheets."""

from pathlib import Path

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader

from app.api.callers import SESSION_COOKIE

TEMPLATES = Environment(loader=FileSystemLoader(Path(__file__).with_name("templates")), autoescape=True)


def framed(request: Request, template: str, status: int = 200, **values: object) -> HTMLResponse:
    text = TEMPLATES.get_template(template).render(
        demo=getattr(request.app.state, "demo", False),
        cookie=SESSION_COOKIE in request.cookies,
        auction=request.path_params.get("auction_id"),
        **values,
    )
    return HTMLResponse(text, status)
