"""Email: what it says, the outbox in which it waits, and the mail server."""
