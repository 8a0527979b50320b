"""Bidding groups, seats, passkeys, the log of access, the outbox and readiness."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    for name in ("view_only", "administrator"):
        op.add_column("people", sa.Column(name, sa.Boolean, nullable=False, server_default=sa.false()))
    _groups()
    _second_factors()
    op.create_table(
        "access_changes",
        sa.Column("number", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("at", _INSTANT, nullable=False),
        sa.Column("change", sa.Text, nullable=False),
        sa.Column("actor", sa.JSON, nullable=False),
        sa.Column("before", sa.JSON),
        sa.Column("after", sa.JSON),
    )
    op.create_table(
        "outbox",
        sa.Column("id", sa.Text, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("address", "subject", "body")),
        sa.Column("link_for", sa.Text),
        sa.Column("site_url", sa.Text, nullable=False),
        sa.Column("created_at", _INSTANT, nullable=False),
        sa.Column("attempts", sa.BigInteger, nullable=False),
        sa.Column("due_at", _INSTANT, index=True),
        sa.Column("sent_at", _INSTANT),
        sa.Column("failure", sa.Text),
    )
    op.create_table(
        "milestones",
        sa.Column("auction", sa.Text, sa.ForeignKey("auctions.id"), primary_key=True),
        sa.Column("milestone", sa.Text, primary_key=True),
        sa.Column("company", sa.Text, primary_key=True),
    )
    op.create_table(
        "site_settings",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
    )


def _groups() -> None:
    op.create_table(
        "group_members",
        sa.Column("company", sa.Text, primary_key=True),
        sa.Column("group_name", sa.Text, nullable=False),
    )
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            "CREATE TRIGGER group_members_changed BEFORE INSERT OR UPDATE OR DELETE ON group_members"
            " FOR EACH STATEMENT EXECUTE FUNCTION count_account_change()"
        )
        return
    for change in ("insert", "update", "delete"):
        op.execute(
            f"CREATE TRIGGER group_members_on_{change} AFTER {change} ON group_members"
            " BEGIN UPDATE account_changes SET count = count + 1; END"
        )


def _second_factors() -> None:
    op.create_table(
        "passkeys",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("person_id", sa.Text, sa.ForeignKey("people.id"), nullable=False, index=True),
        sa.Column("public_key", sa.Text, nullable=False),
        sa.Column("sign_count", sa.BigInteger, nullable=False),
        sa.Column("label", sa.Text, nullable=False),
        sa.Column("created_at", _INSTANT, nullable=False),
    )
    op.create_table(
        "one_time_secrets",
        sa.Column("person_id", sa.Text, sa.ForeignKey("people.id"), primary_key=True),
        sa.Column("purpose", sa.Text, primary_key=True),
        sa.Column("value", sa.Text, primary_key=True),
        sa.Column("expires_at", _INSTANT),
    )
