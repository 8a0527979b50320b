"""The event log and the accounts."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    _create_log()
    _create_accounts()
    _count_account_changes()
    op.create_table(
        "presence",
        sa.Column("server", sa.Text, primary_key=True),
        sa.Column("seen_at", _INSTANT, nullable=False),
        sa.Column("connected", sa.JSON, nullable=False),
    )
    op.create_table(
        "signing_keys",
        sa.Column("public_key", sa.Text, primary_key=True),
        sa.Column("published_at", _INSTANT, nullable=False),
    )
    shared_secrets = op.create_table(
        "shared_secrets",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
    )
    names = ("verification_codes", "known_browsers")
    op.bulk_insert(shared_secrets, [{"name": name, "value": secrets.token_hex(32)} for name in names])


def _create_log() -> None:
    op.create_table(
        "auctions",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("type", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("mock", sa.Boolean, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("created_at", _INSTANT, nullable=False),
        sa.Column("sequence", sa.BigInteger, nullable=False),
        sa.Column("has_deadline", sa.Boolean, nullable=False),
        sa.Column("attended_at", _INSTANT, nullable=False),
        sa.Column("servers", sa.JSON, nullable=False),
    )
    op.create_table(
        "events",
        sa.Column("auction", sa.Text, sa.ForeignKey("auctions.id"), primary_key=True),
        sa.Column("sequence", sa.BigInteger, primary_key=True),
        sa.Column("record", sa.Text, nullable=False),
        sa.Column("hash", sa.Text, nullable=False),
    )
    op.create_table(
        "documents",
        sa.Column("auction", sa.Text, sa.ForeignKey("auctions.id"), primary_key=True),
        sa.Column("company", sa.Text, primary_key=True),
        sa.Column("sha256", sa.Text, primary_key=True),
        sa.Column("size_bytes", sa.BigInteger, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql"
            " AS $$ BEGIN RAISE EXCEPTION 'the event log is append-only'; END $$"
        )
        op.execute(
            "CREATE TRIGGER events_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON events"
            " FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
    else:
        for change in ("update", "delete"):
            op.execute(
                f"CREATE TRIGGER events_no_{change} BEFORE {change} ON events"
                " BEGIN SELECT RAISE(ABORT, 'the event log is append-only'); END"
            )


def _create_accounts() -> None:
    op.create_table("companies", sa.Column("name", sa.Text, primary_key=True))
    op.create_table(
        "people",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("email", sa.Text, nullable=False, unique=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("company", sa.Text),
        sa.Column("password_hash", sa.Text),
        sa.Column("totp_secret", sa.Text),
        sa.Column("totp_step", sa.BigInteger, nullable=False),
        sa.Column("disabled", sa.Boolean, nullable=False),
        sa.Column("created_at", _INSTANT, nullable=False),
    )
    op.create_table(
        "credentials",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("secret_sha256", sa.Text, nullable=False, unique=True),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("company", sa.Text),
        sa.Column("person_id", sa.Text, sa.ForeignKey("people.id"), index=True),
        sa.Column("label", sa.Text, nullable=False),
        sa.Column("second_factor", sa.Boolean, nullable=False),
        sa.Column("created_at", _INSTANT, nullable=False),
        sa.Column("expires_at", _INSTANT),
        sa.Column("revoked_at", _INSTANT),
    )


def _count_account_changes() -> None:
    counter = op.create_table(
        "account_changes", sa.Column("count", sa.BigInteger, primary_key=True, autoincrement=False)
    )
    op.bulk_insert(counter, [{"count": 0}])
    counting = "UPDATE account_changes SET count = count + 1;"
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            "CREATE FUNCTION count_account_change() RETURNS trigger LANGUAGE plpgsql"
            f" AS $$ BEGIN {counting} RETURN NULL; END $$"
        )
    for table in ("people", "credentials"):
        if op.get_bind().dialect.name == "postgresql":
            # Before the statement, so that every writer takes its locks in the same order.
            op.execute(
                f"CREATE TRIGGER {table}_changed BEFORE UPDATE OR DELETE ON {table}"
                " FOR EACH STATEMENT EXECUTE FUNCTION count_account_change()"
            )
        else:
            for change in ("update", "delete"):
                op.execute(f"CREATE TRIGGER {table}_{change}d AFTER {change} ON {table} BEGIN {counting} END")
