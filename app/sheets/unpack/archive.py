"""The zip archive that an xlsx or ods file is."""

import io
import re
import zipfile

# calamine reads an error such as #N/A as an empty cell, and gives up at one that it does not know.
_ERROR_TYPE = re.compile(rb"""( t=["'])e(["'][^<>]*+>)""")


class PastUnzippedLimit(Exception):
    pass


def repacked(data: bytes, most_bytes: int) -> bytes:
    """The readers get only the bytes that were counted, whatever sizes the archive claims."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as copy:
        if sum(member.file_size for member in source.infolist()) > most_bytes:
            raise PastUnzippedLimit
        for member in source.infolist():
            with source.open(member) as file:
                content = file.read(member.file_size)
            if "worksheets/" in member.filename:
                content = _ERROR_TYPE.sub(rb"\1str\2", content)
            copy.writestr(member.filename, content)
    return packed.getvalue()


class Archive:
    """Its parts are found in any case and under either slash, as calamine finds them."""

    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._names = {name.replace("\\", "/").casefold(): name for name in self._zip.namelist()}

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._names

    def part(self, name: str) -> bytes:
        """A part that is absent reads as an empty document."""
        return self._zip.read(self._names[name.casefold()]) if name in self else b"<absent/>"
