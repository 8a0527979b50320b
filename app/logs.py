"""Logs, one JSON object a line on standard error. They hold no price and no secret."""

import logging
import sys
import traceback

import structlog
from structlog.typing import EventDict


def _without_values(_logger: object, _method: str, event: EventDict) -> EventDict:
    """An exception's message may quote a bid, so only its type and its place are logged."""
    found = event.pop("exc_info", None)
    error = found[1] if isinstance(found, tuple) else sys.exception() if found is True else found
    if isinstance(error, BaseException):
        frames = traceback.extract_tb(error.__traceback__)
        event.update(error=type(error).__name__, at=[f"{f.filename}:{f.lineno}" for f in frames[-12:]])
    return event


def configure(level: int = logging.INFO) -> None:
    stamped = [structlog.stdlib.add_log_level, structlog.processors.TimeStamper(fmt="iso"), _without_values]
    structlog.configure(
        processors=[*stamped, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],  # type: ignore[list-item]
        logger_factory=structlog.stdlib.LoggerFactory(),
    )
    handler = logging.StreamHandler()
    rendering = [
        structlog.stdlib.ProcessorFormatter.remove_processors_meta,
        structlog.processors.JSONRenderer(),
    ]
    handler.setFormatter(
        structlog.stdlib.ProcessorFormatter(processors=rendering, foreign_pre_chain=stamped)  # type: ignore[arg-type]
    )
    logging.basicConfig(level=level, handlers=[handler], force=True)
    for chatty in ("alembic", "httpx", "uvicorn", "websockets"):
        logging.getLogger(chatty).setLevel(logging.WARNING)
