"""The exact search for the combination of tied bids that comes closest to a limit (Rule 19)."""
