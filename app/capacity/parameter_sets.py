"""The sets of parameters that a capacity auction's file can name."""

from app.files.named_sets import NamedSets
from clearing.capacity.parameter_sets import parameter_sets
from clearing.capacity.parameters import CapacityParameters
from clearing.documents import Name, Note, record
from clearing.exact import Kilowatts, Pence


@record
class PublishedResult:
    price_pence: Pence
    capacity_kw: Kilowatts


@record
class ParameterSet:
    name: Name
    parameters: CapacityParameters
    note: Note = ""
    # Where the figures were published.
    source: Note | None = None
    # What the real auction came to, if it has been held.
    published: PublishedResult | None = None


PARAMETER_SETS = NamedSets(
    "parameters", "parameter set", "unknown_parameter_set", "capacity", parameter_sets, ParameterSet
)
