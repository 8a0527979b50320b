"""Sheets of CMUs and bids that are typed in a test."""

from app.capacity.sheets.bids import read_filed_bids
from app.capacity.sheets.cmus import read_cmus
from clearing.capacity.offer import Cmu
from clearing.capacity.parameter_sets import parameter_sets
from clearing.capacity.parameters import CapacityParameters
from clearing.documents import read

TWO = "CMU ID,Company,MW\nA-1,Alder,10\nA-2,Birch,10\n"
PARAMETERS = read(CapacityParameters, parameter_sets()["t4-2027-28"]["parameters"])


def cmus(text):
    return {cmu.cmu_id: cmu.capacity_kw for cmu in read_cmus(text.encode()).units}


def bids(text, *ids):
    known = [Cmu(cmu_id, "Alder", 1000, True, 15) for cmu_id in ids]
    return read_filed_bids(text.encode(), known, PARAMETERS)[0]
