"""Schedule 5: the checks that people make on an application's evidence. Clockfall records their outcome."""

from typing import Literal

from bidding.cfd.rule_22_particulars import Particulars
from clearing.cfd.application import Application

Check = Literal[
    "supply_chain",
    "planning_consents",
    "connection_agreements",
    "other_support",
    "incorporation",
    "not_commissioned",
    "private_network",
    "physical_separation",
    "chp_awareness",
    "remote_island_wind",
    "floating_offshore_wind",
    "labels",
]

_FOR_ALL: tuple[Check, ...] = (
    "supply_chain",
    "planning_consents",
    "connection_agreements",
    "other_support",
    "incorporation",
    "not_commissioned",  # Rule 5.1
)
_BY_TECHNOLOGY: dict[str, tuple[Check, ...]] = {
    "act": ("physical_separation",),  # Rule 4.1(c)
    "dedicated_biomass_chp": ("chp_awareness",),  # Rule 4.1(b)
    "energy_from_waste_chp": ("chp_awareness",),
    "remote_island_wind": ("remote_island_wind",),
    "floating_offshore_wind": ("floating_offshore_wind",),
}


def checks_for(
    application: Application, particulars: Particulars, *, has_choice_of_label: bool
) -> tuple[Check, ...]:
    """Leaving a label off can escape a maximum, so the choice is checked even where none is claimed."""
    private: tuple[Check, ...] = ("private_network",) if particulars.private_network else ()
    labels: tuple[Check, ...] = ("labels",) if has_choice_of_label else ()
    return (*_FOR_ALL, *private, *_BY_TECHNOLOGY.get(application.technology, ()), *labels)
