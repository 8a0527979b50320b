"""Files that are sent as spreadsheets but cannot be read as one, and what to tell their owners."""

import io
import re
import zipfile
from contextlib import suppress

_SAVE = "Open it in a spreadsheet program, and save it as xlsx"
_PASSWORD = "it has a password. Save a copy without one"
# By how a text file begins.
_TEXTS = (
    (r"<\?xml.*urn:schemas-microsoft-com:office:spreadsheet", f"it is an XML Spreadsheet 2003 file. {_SAVE}"),
    (r"<\?xml.*<office:document", f"it is a flat OpenDocument file (fods). {_SAVE}"),
    (
        r"(?:<[^>]*>\s*)*?<(?:!doctype html|html|head|meta|body|table|style|div)\b|mime-version:"
        r"|(?:<[a-z].*|[^,;\t|]*)<table\b",
        f"it is an HTML page, whatever its name ends in. {_SAVE}",
    ),
    (r"<\?xml", "it is an XML document"),
    (r"\{\\rtf", "it is a word processor's document. Copy its table into a spreadsheet"),
)
_WORD = "it is a Word document. Copy its table into a spreadsheet"
# By a part that an archive holds.
_PARTS = {
    "xl/workbook.bin": f"it is a binary workbook (xlsb), whose formats cannot be checked. {_SAVE}",
    "word/document.xml": _WORD,
    "Index/Document.iwa": "it is an Apple Numbers file. Export it to Excel",
}
# By a stream that a compound file holds. An xlsx file with a password is wrapped in one.
_STREAMS = {"EncryptedPackage": _PASSWORD, "WordDocument": _WORD}
# An xls file with a password: its first record, perhaps one of write protection, and then FilePass.
_FILE_PASS = re.compile(rb"\x09\x08(?:\x10\x00.{16}|\x08\x00.{8})(?:\x86\x00\x00\x00)?\x2f\x00", re.DOTALL)


def other_text(text: str) -> str | None:
    start = text[:4096].lstrip()
    return next((cause for sign, cause in _TEXTS if re.match(sign, start, re.IGNORECASE | re.DOTALL)), None)


def other_workbook(data: bytes) -> str | None:
    """Asked only once a file has failed to open, since a sound workbook may embed any of these."""
    if not data.startswith(b"PK"):
        if _FILE_PASS.search(data):
            return _PASSWORD
        return next((cause for name, cause in _STREAMS.items() if name.encode("utf-16-le") in data), None)
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:  # Damage has many exceptions.
        names = set(archive.namelist())
        if any(member.flag_bits & 1 for member in archive.infolist()) or "encrypted-package" in names:
            return _PASSWORD
        if "META-INF/manifest.xml" in names:
            with archive.open("META-INF/manifest.xml") as manifest:
                return _PASSWORD if b"encryption-data" in manifest.read(2**16) else None
        if names.isdisjoint(("[Content_Types].xml", "content.xml", "xl/workbook.xml", *_PARTS)):
            return "it is a zip archive. Unzip it, and give the sheets that it holds"
        return next((cause for name, cause in _PARTS.items() if name in names), None)
    return None
