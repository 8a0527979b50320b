"""A person as a request gives them, and as an answer shows them."""

import operator
import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, StrictBool
from typing_extensions import TypedDict

from app.accounts.credentials import Holder
from app.store.database import AnyRow
from clearing.documents import Name, record
from clearing.exact import bad_value
from clearing.refusal import quoted

FEWEST_ADVISED = 2


def _address(text: str) -> str:
    if not re.fullmatch(r"[^@\s]+@[^@\s]+", text):
        raise bad_value("invalid_value", f"{quoted(text)} is not an email address")
    return text.lower()


EmailAddress = Annotated[Name, AfterValidator(_address)]
# Left out when it is false, so that a retry's digest is the same in every release.
_Flag = Annotated[StrictBool, Field(exclude_if=operator.not_)]


def check_company(role: str, company: str | None) -> None:
    if (role == "bidder") != (company is not None):
        raise bad_value("invalid_value", "a bidder needs a company, and no other role may have one")


@record
class NewPerson:
    email: EmailAddress
    name: Name
    role: Literal["bidder", "auctioneer", "monitor"]
    # Or a bidding group.
    company: Name | None = None
    view_only: _Flag = False
    # They invite and remove their own colleagues.
    administrator: _Flag = False

    def __post_init__(self) -> None:
        check_company(self.role, self.company)
        if (self.view_only or self.administrator) and self.company is None:
            raise bad_value("invalid_value", "only a bidder's people can be view_only or an administrator")
        # They could otherwise invite themselves to a seat that bids.
        if self.view_only and self.administrator:
            raise bad_value("invalid_value", "a view-only seat cannot be an administrator's")


@record
class PersonChanges:
    """What is left out stays as it was."""

    email: EmailAddress | None = None
    name: Name | None = None
    company: Name | None = None
    view_only: StrictBool | None = None
    administrator: StrictBool | None = None


def holder_of(person: AnyRow, *, second_factor: bool) -> Holder:
    return Holder(person.role, person.company, person.id, second_factor)


class Person(TypedDict):
    id: str
    email: str
    name: str
    role: str
    company: str | None
    state: Literal["invited", "active", "disabled"]
    totp: bool
    passkeys: int
    view_only: bool
    administrator: bool


def describe(person: AnyRow) -> Person:
    return Person(
        id=person.id,
        email=person.email,
        name=person.name,
        role=person.role,
        company=person.company,
        state="disabled" if person.disabled else "active" if person.password_hash else "invited",
        totp=person.totp_secret is not None,
        passkeys=person.passkeys,
        view_only=person.view_only,
        administrator=person.administrator,
    )


def has_second_factor(person: Person) -> bool:
    return person["totp"] or person["passkeys"] > 0


def can_bid(person: Person, *, needs_second_factor: bool) -> bool:
    """In a real auction."""
    is_seated = person["state"] == "active" and not person["view_only"]
    return is_seated and (has_second_factor(person) or not needs_second_factor)


def shortage(company: str, able: int) -> str | None:
    if able >= FEWEST_ADVISED:
        return None
    has = "only one Authorised Individual" if able else "no Authorised Individual"
    return f"{company} has {has} who can sign in and bid. At least {FEWEST_ADVISED} are advised."
