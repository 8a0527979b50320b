"""What each auction type's demo is played on: seats that need no password, and a running server."""
