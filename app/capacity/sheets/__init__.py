"""A capacity auction's spreadsheets."""
