"""The service of documents (the Regulations' Schedule 2), and the disputes that run from it (Rule 12)."""
