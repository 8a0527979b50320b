"""The one list of auction types."""

from app.capacity.descriptor import CAPACITY_TYPE
from app.cfd.descriptor import CFD_TYPE
from app.descriptor import life_cycles_of
from app.files.auction_files import read_file_of
from app.prequalification.descriptor import PREQUALIFICATION_TYPE
from app.register.descriptor import REGISTER_TYPE
from clock.life_cycle import Filed

AUCTION_TYPES = (CAPACITY_TYPE, CFD_TYPE, PREQUALIFICATION_TYPE, REGISTER_TYPE)

LIFE_CYCLES = life_cycles_of(AUCTION_TYPES)
OFFLINE_CLEARINGS = {each.life_cycle.name: each.offline for each in AUCTION_TYPES if each.offline}


def read_auction_file(document: object) -> Filed:
    """A file of any type that can be cleared offline."""
    formats = {
        each.life_cycle.name: each.file_format for each in AUCTION_TYPES if each.offline and each.file_format
    }
    return read_file_of(formats, document)
