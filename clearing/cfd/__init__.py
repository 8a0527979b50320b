"""Contracts for Difference: valuation and allocation. docs/rules.md maps each rule to its file."""
