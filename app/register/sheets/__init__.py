"""The spreadsheets of the register and of settlement."""
