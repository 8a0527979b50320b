"""Prequalification's spreadsheets."""
