"""What an operator can set: by a flag, or by an environment variable such as CLOCKFALL_DATABASE_URL."""

from pathlib import Path

from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="CLOCKFALL_", env_ignore_empty=True)

    data_dir: Path = Path("clockfall-data")
    database_url: str | None = None
    # The address that people use, if a proxy stands in front. Links and the Origin check come from it.
    public_url: str | None = None
    # By default signing-key.pem in the data folder. Every server on one database is given the same key.
    signing_key_file: Path | None = None
    # With it, what is secret is encrypted in the database. It is never in the data folder by default.
    storage_key_file: Path | None = None
    require_totp: bool = True
    # With both of these, invitations and notices go by email.
    smtp_url: str | None = None
    mail_from: str | None = None

    def mail_url(self, seen_url: str = "") -> str | None:
        """What the links in emails begin with, or None if no email is sent."""
        return (self.public_url or seen_url) if self.smtp_url else None
