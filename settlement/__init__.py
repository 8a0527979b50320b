"""What follows an auction. The names in `__all__` are released; all else is internal."""

from settlement.settle import settle
from settlement.year_file import read_year_file

__all__ = ["read_year_file", "settle"]
