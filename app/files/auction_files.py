"""An auction file of any type."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple, cast

from app.files.json_outline import TooManyItems
from app.files.json_request import parse_request
from app.files.named_sets import NamedSets
from clearing.documents import Document
from clearing.refusal import Kind, Refusal, one_of, quoted
from clock.life_cycle import Filed


class FileFormat(NamedTuple):
    shape: type
    # It must be picklable, since a large file is read in another process.
    read: Callable[[object], Filed]
    # How this type refuses a list that is past the limit.
    too_many: Kind = "invalid"
    sets: NamedSets | None = None

    def resolved(self, document: Document) -> Document:
        """The file with the figures of any set that it names."""
        return cast(Document, self.sets.resolved(document)) if self.sets else document


def read_file_text(formats: Mapping[str, FileFormat], text: str) -> Filed:
    try:
        return read_file_of(formats, parse_request(text))
    except TooManyItems as refusal:
        # Nothing has been parsed, so the type is taken from the text.
        if (named := re.search(r'"type"\s*:\s*"(\w+)"', text)) and named[1] in formats:
            refusal.kind = formats[named[1]].too_many
        raise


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
    file_format = formats[name]
    return file_format.read(file_format.resolved(document))
