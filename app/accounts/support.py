"""The number that a bidder rings for help (Guidelines 4.2)."""

from sqlalchemy import delete, insert, select
from sqlalchemy.ext.asyncio import AsyncConnection

from app.store.database import Database
from app.store.tables import site_settings

_NAME = "support_telephone"


async def support_telephone(database: Database) -> str | None:
    found = await database.rows(select(site_settings.c.value).where(site_settings.c.name == _NAME))
    return found[0].value if found else None


async def set_support_telephone(connection: AsyncConnection, telephone: str | None) -> None:
    await connection.execute(delete(site_settings).where(site_settings.c.name == _NAME))
    if telephone:
        await connection.execute(insert(site_settings), {"name": _NAME, "value": telephone})
