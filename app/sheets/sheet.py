"""Declaring a sheet: its columns, and the headings that they may have."""

from dataclasses import KW_ONLY, dataclass

from app.sheets.kinds import Kind


@dataclass(frozen=True, slots=True, eq=False)
class Column:
    # Its key in a document. This serves as a heading too.
    key: str
    heading: str
    kind: Kind
    other_headings: tuple[str, ...] = ()
    _: KW_ONLY
    # The header must have it, and no row that is read may leave it blank.
    required: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Sheet:
    title: str
    # The first says what a row is about.
    columns: tuple[Column, ...]
    _: KW_ONLY
    # The header must have at least one of these.
    one_of: tuple[Column, ...] = ()
    # Someone else's publication, whose many other columns call for no comment.
    published: bool = False
    # A column that makes a row by itself, so that such a row is not taken for a note.
    stands_alone: Column | None = None
