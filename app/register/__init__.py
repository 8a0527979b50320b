"""The register of agreements and its settlement: routes, sheets, notices and demo."""
