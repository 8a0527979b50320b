"""The bodies and answers of signing in, and of a person's own account."""

from typing import Annotated, NotRequired

from pydantic import StringConstraints
from typing_extensions import TypedDict

from app.accounts.credentials import Credential
from app.accounts.person import Person
from clearing.documents import Document, Name, record
from clock.moments import Moment

Secret = Annotated[str, StringConstraints(max_length=1000)]


@record
class SignIn:
    email: Name
    password: Secret
    # From an authenticator app, or a recovery code.
    code: Secret = ""
    # The browser's answer to the options from POST /session/passkey-options.
    passkey: Document | None = None


@record
class EmailAndPassword:
    email: Name
    password: Secret


@record
class Link:
    secret: Secret


@record
class Acceptance:
    secret: Secret
    password: Secret


@record
class PasswordChange:
    current: Secret
    new: Secret


@record
class Enrolment:
    secret: Annotated[str, StringConstraints(pattern="^[A-Z2-7]{32}$")]
    code: Secret
    # Needed, as below, by someone who has a second factor already.
    password: Secret | None = None


@record
class NewPasskey:
    label: Name
    # The browser's answer to the options from POST /me/passkey-options.
    passkey: Document
    password: Secret | None = None


@record
class Confirmation:
    password: Secret | None = None


@record
class NewToken:
    label: Name


class Me(TypedDict):
    name: str
    role: str
    company: str | None
    totp_needed: bool
    csrf_token: str | None
    # For a person, as against a token that was made on the command line.
    id: NotRequired[str]
    email: NotRequired[str]
    state: NotRequired[str]
    totp: NotRequired[bool]
    passkeys: NotRequired[int]
    view_only: NotRequired[bool]
    administrator: NotRequired[bool]
    # For the staff: whether the database is encrypted.
    storage_encrypted: NotRequired[bool]
    # For a bidder.
    colleagues: NotRequired[list[Person]]
    warning: NotRequired[str | None]
    # The companies for which a group acts outside capacity auctions.
    members: NotRequired[list[str]]


class TotpSecret(TypedDict):
    secret: str
    uri: str
    qr: str


class OwnCredential(Credential):
    current: bool


class OwnCredentials(TypedDict):
    credentials: list[OwnCredential]


class MadeToken(TypedDict):
    token: str


class PasskeyOptions(TypedDict):
    # For the browser's `navigator.credentials`, with bytes as base64url.
    options: Document


class OwnPasskey(TypedDict):
    id: str
    label: str
    created_at: Moment


class SecondFactors(TypedDict):
    totp: bool
    passkeys: list[OwnPasskey]
    recovery_codes_left: int


class RecoveryCodes(TypedDict):
    codes: list[str]
