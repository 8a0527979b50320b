"""Signatures, commitments and proofs: what lets someone check an auction without trusting its server."""
