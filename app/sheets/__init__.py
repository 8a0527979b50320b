"""Spreadsheets in and out: one reader, one writer, and a module for each kind of sheet."""
