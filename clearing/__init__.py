"""Who wins, and at what price. The names in `__all__` are released; all else is internal."""

from clearing.capacity.clear import clear_capacity
from clearing.capacity.demand_curve import CurvePoint
from clearing.capacity.offer import Amendment, Cmu, Offer, PreRefurbishment
from clearing.capacity.parameters import CapacityParameters

__all__ = [
    "Amendment",
    "CapacityParameters",
    "Cmu",
    "CurvePoint",
    "Offer",
    "PreRefurbishment",
    "clear_capacity",
]
