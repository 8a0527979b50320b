"""Prequalification for one capacity auction, from applications to confirmation of entry."""
