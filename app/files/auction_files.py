"""An auction file of any type."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from clearing.refusal import Refusal, one_of, quoted
from clock.life_cycle import Filed


class FileFormat(NamedTuple):
    shape: type
    read: Callable[[object], Filed]


def read_file_of(formats: Mapping[str, FileFormat], document: object) -> Filed:
    """`formats` go by the name of their auction type."""
    if not isinstance(document, dict):
        example = f'{{"type": "{next(iter(formats))}", ...}}'
        raise Refusal("invalid_value", f"An auction file is one JSON object, as in {example}.")
    if (name := document.get("type")) is None:
        raise Refusal("missing_key", f"The key 'type' is missing. Give {one_of(formats)}.")
    if not isinstance(name, str) or name not in formats:
        raise Refusal(
            "invalid_value", f"type: {quoted(name)} is not an auction type. Give {one_of(formats)}."
        )
    return formats[name].read(document)
