"""Columns that the sheets of several auction types have."""

from app.sheets.kinds import ID
from app.sheets.sheet import Column

CMU_ID = Column("cmu_id", "CMU ID", ID, ("CMU", "ID", "Unit ID", "CMU Identifier"), required=True)
