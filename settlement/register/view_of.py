"""Fills a view from a record that may hold more than the view's audience is allowed."""

from dataclasses import fields
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

View = TypeVar("View", bound="DataclassInstance")


def view_of(shape: type[View], source: object, /, **given: object) -> View:
    """Each field that is not given is the source's of that name. What the view does not name is left out."""
    taken = {each.name: getattr(source, each.name) for each in fields(shape) if each.name not in given}
    return shape(**taken, **given)
