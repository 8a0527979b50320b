"""The bodies and answers of signing in, and of a person's own account."""

from typing import Annotated, NotRequired

from pydantic import StringConstraints
from typing_extensions import TypedDict

from app.accounts.credentials import Credential
from app.accounts.people import Person
from clearing.documents import Name, record

Secret = Annotated[str, StringConstraints(max_length=1000)]


@record
class SignIn:
    email: Name
    password: Secret
    code: Secret = ""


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
    # For a bidder.
    colleagues: NotRequired[list[Person]]
    warning: NotRequired[str | None]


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
