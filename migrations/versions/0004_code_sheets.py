"""Each sheet of telephone codes gets its own secret. Those that may have been printed keep their codes."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    sheets = op.create_table(
        "code_sheets",
        sa.Column("auction", sa.Text, sa.ForeignKey("auctions.id"), primary_key=True),
        sa.Column("company", sa.Text, primary_key=True),
        sa.Column("sheet", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("secret", sa.Text),
    )
    op.execute("INSERT INTO code_sheets (auction, company, sheet) SELECT id, '', 1 FROM auctions")
    found = op.get_bind().scalars(
        sa.text("SELECT record FROM events WHERE record LIKE '%code_sheet_replaced%'")
    )
    rows = [
        {"auction": entry["auction"], "company": entry["data"]["company"], "sheet": entry["data"]["sheet"]}
        for entry in map(json.loads, found)
        if entry["type"] == "code_sheet_replaced"
    ]
    op.bulk_insert(sheets, rows)
