"""Alembic revisions. They ship in the wheel and are applied when a command opens the database."""
