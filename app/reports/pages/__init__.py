"""Reports as printable pages."""
