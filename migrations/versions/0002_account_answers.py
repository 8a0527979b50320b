"""Answers to account writes, for retries."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "account_answers",
        sa.Column("credential_id", sa.Text, sa.ForeignKey("credentials.id"), primary_key=True),
        sa.Column("idempotency_key", sa.Text, primary_key=True),
        sa.Column("request_sha256", sa.Text, nullable=False),
        sa.Column("sealed_answer", sa.Text, nullable=False),
    )
