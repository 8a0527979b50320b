"""The record of access is chained, and begins with everyone who has access now. Approvals get a table."""

import hashlib
import json
import secrets
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_OPERATOR = {"id": "operator", "name": "The upgrade", "role": "operator", "company": None}
_Row = dict[str, Any]


def upgrade() -> None:
    op.create_table(
        "approvals",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("requester", sa.JSON, nullable=False),
        sa.Column("method", sa.Text, nullable=False),
        sa.Column("path", sa.Text, nullable=False),
        sa.Column("body", sa.LargeBinary, nullable=False),
        sa.Column("changes", sa.JSON, nullable=False),
        sa.Column("auctions", sa.JSON, nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("is_settled", sa.Boolean, nullable=False),
    )
    for name in ("salt", "link"):
        op.add_column("access_changes", sa.Column(name, sa.Text))
    found = sa.MetaData()
    found.reflect(op.get_bind(), only=["access_changes", "people", "credentials", "passkeys"])
    _chain(found)
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            "CREATE TRIGGER access_changes_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON access_changes"
            " FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
        return
    for change in ("update", "delete"):
        op.execute(
            f"CREATE TRIGGER access_changes_no_{change} BEFORE {change} ON access_changes"
            " BEGIN SELECT RAISE(ABORT, 'the record of access is append-only'); END"
        )


def _utc(moment: datetime) -> datetime:
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _canonical(document: object) -> str:
    return json.dumps(document, sort_keys=True, separators=(",", ":"), ensure_ascii=False)


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _carried_over(found: sa.MetaData) -> Iterator[_Row]:
    bind, people, credentials = op.get_bind(), found.tables["people"], found.tables["credentials"]
    passkeys = list(bind.scalars(sa.select(found.tables["passkeys"].c.person_id)))
    everyone = {row.id: row for row in bind.execute(sa.select(people))}
    for row in everyone.values():
        person = {key: getattr(row, key) for key in ("id", "email", "name", "role", "company")} | {
            "state": "disabled" if row.disabled else "active" if row.password_hash else "invited",
            "totp": row.totp_secret is not None,
            "passkeys": passkeys.count(row.id),
            "view_only": row.view_only,
            "administrator": row.administrator,
        }
        yield {"at": _utc(row.created_at), "change": "carried_over", "after": person}
    usable = sa.select(credentials).where(
        credentials.c.revoked_at.is_(None), credentials.c.kind != "invitation"
    )
    for row in bind.execute(usable):
        credential = {key: getattr(row, key) for key in ("id", "kind", "role", "company")} | {
            "holder": f"person:{row.person_id}" if row.person_id else f"token:{row.id}",
            "name": everyone[row.person_id].name if row.person_id else row.label,
            "expires_at": row.expires_at and _utc(row.expires_at).isoformat(),
        }
        yield {"at": _utc(row.created_at), "change": "credential_issued", "after": credential}


def _concerns(row: _Row) -> list[str]:
    topics = set()
    for side in filter(None, (row["before"], row["after"])):
        names = [side["name"], *side["companies"]] if "companies" in side else [side["company"]]
        topics |= {f"company {name}" if name else "staff" for name in names}
    return sorted(map(_sha256, topics))


def _chain(found: sa.MetaData) -> None:
    """A migration has no signing key. The next signed link vouches for these."""
    bind, table = op.get_bind(), found.tables["access_changes"]
    rows = [row._asdict() for row in bind.execute(sa.select(table).order_by(table.c.number))]
    rows += [{"actor": _OPERATOR, "before": None, **each} for each in _carried_over(found)]
    previous = "0" * 64
    for number, row in enumerate(rows, 1):
        row |= {"number": number, "at": _utc(row["at"]), "salt": secrets.token_hex(16)}
        entry = {key: row[key] for key in ("number", "change", "actor", "before", "after", "salt")}
        entry_sha256 = _sha256(_canonical(entry | {"at": row["at"].isoformat()}))
        link = {"kind": "access_link", "version": 1, "number": number, "previous": previous}
        row["link"] = _canonical(link | {"concerns": _concerns(row), "entry_sha256": entry_sha256})
        previous = _sha256(row["link"])
    bind.execute(table.delete())
    if rows:
        bind.execute(table.insert(), rows)
