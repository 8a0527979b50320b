"""The one list of auction types."""

from clock.auction import LifeCycles
from clock.capacity.life_cycle import CAPACITY
from clock.cfd.life_cycle import CFD
from clock.prequalification.life_cycle import PREQUALIFICATION
from settlement.register.life_cycle import REGISTER

LIFE_CYCLES = LifeCycles([CAPACITY, CFD, PREQUALIFICATION, REGISTER])
