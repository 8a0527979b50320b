"""A CfD round's spreadsheets."""
