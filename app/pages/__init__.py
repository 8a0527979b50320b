"""The pages. They are shells: scripts fill them in from the public API."""
