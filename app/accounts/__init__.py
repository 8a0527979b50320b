"""People, their credentials, and who is calling."""
