"""The sets of terms that a prequalification's file can name."""

from app.files.named_sets import NamedSets
from bidding.prequalification.term_sets import term_sets
from bidding.prequalification.terms import GivenTerms
from clearing.documents import Name, Note, record


@record
class TermSet:
    name: Name
    terms: GivenTerms
    note: Note = ""


TERM_SETS = NamedSets(
    "terms", "set of terms", "unknown_parameter_set", "prequalification", term_sets, TermSet
)
