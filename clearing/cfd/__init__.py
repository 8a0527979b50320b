"""Contracts for Difference: valuation and allocation. docs/cfd-rules.md maps each rule to its file."""
