"""The database: its tables, transactions and the event log."""
