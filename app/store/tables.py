"""The tables as the newest migration leaves them."""

from datetime import UTC, datetime

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    ForeignKey,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    false,
)


class Instant(TypeDecorator[datetime]):
    """SQLite keeps no zone, so every time goes in as UTC and comes out marked as UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value.astimezone(UTC) if value else None

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value.replace(tzinfo=UTC) if value and value.tzinfo is None else value


metadata = MetaData()

# The row that a writer locks. All but the attendance could be rebuilt from the log.
auctions = Table(
    "auctions",
    metadata,
    Column("id", Text, primary_key=True),
    Column("type", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("mock", Boolean, nullable=False),
    Column("status", Text, nullable=False),
    Column("created_at", Instant, nullable=False),
    Column("sequence", BigInteger, nullable=False),
    Column("has_deadline", Boolean, nullable=False),
    Column("attended_at", Instant, nullable=False),
    Column("servers", JSON, nullable=False),
)

# Triggers refuse every change to a row. The record is the very text that was hashed, or that text encrypted.
events = Table(
    "events",
    metadata,
    Column("auction", Text, ForeignKey("auctions.id"), primary_key=True),
    Column("sequence", BigInteger, primary_key=True),
    Column("record", Text, nullable=False),
    Column("hash", Text, nullable=False),
)

# Evidence in prequalification. The log has each document's name and hash, and says which CMUs it is for.
documents = Table(
    "documents",
    metadata,
    Column("auction", Text, ForeignKey("auctions.id"), primary_key=True),
    Column("company", Text, primary_key=True),
    Column("sha256", Text, primary_key=True),
    Column("size_bytes", BigInteger, nullable=False),
    Column("content", LargeBinary, nullable=False),
)

# The secret behind each sheet of telephone codes. A row with none marks a sheet from before there were these,
# and with no company it stands for every company's first.
code_sheets = Table(
    "code_sheets",
    metadata,
    Column("auction", Text, ForeignKey("auctions.id"), primary_key=True),
    Column("company", Text, primary_key=True),
    Column("sheet", BigInteger, primary_key=True),
    Column("secret", Text),
)

# What a bidder has prepared and not submitted. No member of staff is shown it.
draft_bids = Table(
    "draft_bids",
    metadata,
    Column("auction", Text, ForeignKey("auctions.id"), primary_key=True),
    Column("company", Text, primary_key=True),
    Column("version", BigInteger, nullable=False),
    Column("content", Text, nullable=False),
)

companies = Table("companies", metadata, Column("name", Text, primary_key=True))

people = Table(
    "people",
    metadata,
    Column("id", Text, primary_key=True),
    Column("email", Text, nullable=False, unique=True),
    Column("name", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("company", Text),
    Column("password_hash", Text),
    Column("totp_secret", Text),
    Column("totp_step", BigInteger, nullable=False),
    Column("disabled", Boolean, nullable=False),
    Column("created_at", Instant, nullable=False),
    Column("view_only", Boolean, nullable=False, server_default=false()),
    Column("administrator", Boolean, nullable=False, server_default=false()),
)

# The groups in force outside capacity auctions, whose logs hold their own.
group_members = Table(
    "group_members",
    metadata,
    Column("company", Text, primary_key=True),
    Column("group_name", Text, nullable=False),
)

passkeys = Table(
    "passkeys",
    metadata,
    Column("id", Text, primary_key=True),
    Column("person_id", Text, ForeignKey("people.id"), nullable=False, index=True),
    Column("public_key", Text, nullable=False),
    Column("sign_count", BigInteger, nullable=False),
    Column("label", Text, nullable=False),
    Column("created_at", Instant, nullable=False),
)

# Each row serves once: a hash of a recovery code, or a challenge that a passkey is to sign.
one_time_secrets = Table(
    "one_time_secrets",
    metadata,
    Column("person_id", Text, ForeignKey("people.id"), primary_key=True),
    Column("purpose", Text, primary_key=True),
    Column("value", Text, primary_key=True),
    Column("expires_at", Instant),
)

# The record of access, which outlives the people in it. Triggers refuse every change to a row.
access_changes = Table(
    "access_changes",
    metadata,
    Column("number", BigInteger, primary_key=True, autoincrement=False),
    Column("at", Instant, nullable=False),
    Column("change", Text, nullable=False),
    Column("actor", JSON, nullable=False),
    Column("before", JSON),
    Column("after", JSON),
    Column("salt", Text),
    # The signed document that chains this row to the one before, as the text that is hashed.
    Column("link", Text),
)

# Changes to accounts that wait for a second auctioneer. An auction's own actions wait in its log.
approvals = Table(
    "approvals",
    metadata,
    Column("id", Text, primary_key=True),
    Column("requester", JSON, nullable=False),
    Column("method", Text, nullable=False),
    Column("path", Text, nullable=False),
    Column("body", LargeBinary, nullable=False),
    Column("changes", JSON, nullable=False),
    Column("auctions", JSON, nullable=False),
    Column("expires_at", Instant, nullable=False),
    Column("is_settled", Boolean, nullable=False),
)

# No row holds a secret: an invitation's link is made as it is sent.
outbox = Table(
    "outbox",
    metadata,
    Column("id", Text, primary_key=True),
    Column("address", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("link_for", Text),
    Column("site_url", Text, nullable=False),
    Column("created_at", Instant, nullable=False),
    Column("attempts", BigInteger, nullable=False),
    # None once it has been sent, or given up.
    Column("due_at", Instant, index=True),
    Column("sent_at", Instant),
    Column("failure", Text),
)

# What has been done once about an auction, and is not in its log: as that a bidder fetched its codes.
milestones = Table(
    "milestones",
    metadata,
    Column("auction", Text, ForeignKey("auctions.id"), primary_key=True),
    Column("milestone", Text, primary_key=True),
    Column("company", Text, primary_key=True),
)

site_settings = Table(
    "site_settings", metadata, Column("name", Text, primary_key=True), Column("value", Text, nullable=False)
)

# API tokens, browser sessions and one-time links. Only a hash of each secret is kept.
credentials = Table(
    "credentials",
    metadata,
    Column("id", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("secret_sha256", Text, nullable=False, unique=True),
    Column("role", Text, nullable=False),
    Column("company", Text),
    Column("person_id", Text, ForeignKey("people.id"), index=True),
    Column("label", Text, nullable=False),
    Column("second_factor", Boolean, nullable=False),
    Column("created_at", Instant, nullable=False),
    Column("expires_at", Instant),
    Column("revoked_at", Instant),
)

# What a write to the accounts answered, for its retry. Only the caller's own secret unseals it.
account_answers = Table(
    "account_answers",
    metadata,
    Column("credential_id", Text, ForeignKey("credentials.id"), primary_key=True),
    Column("idempotency_key", Text, primary_key=True),
    Column("request_sha256", Text, nullable=False),
    Column("sealed_answer", Text, nullable=False),
)

# One row. Triggers raise it at every change to a person, credential or group, so that servers look again.
account_changes = Table("account_changes", metadata, Column("count", BigInteger, primary_key=True))

# Random values that every server on this database must agree on.
shared_secrets = Table(
    "shared_secrets", metadata, Column("name", Text, primary_key=True), Column("value", Text, nullable=False)
)

# The public half of every key that has signed. None is ever removed, so old receipts stay good.
signing_keys = Table(
    "signing_keys",
    metadata,
    Column("public_key", Text, primary_key=True),
    Column("published_at", Instant, nullable=False),
)

# Who has a socket open, server by server. Each server rewrites its own row.
presence = Table(
    "presence",
    metadata,
    Column("server", Text, primary_key=True),
    Column("seen_at", Instant, nullable=False),
    Column("connected", JSON, nullable=False),
)
