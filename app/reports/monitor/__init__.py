"""The monitor's report, gathered in the one pass that verifies a bundle."""
