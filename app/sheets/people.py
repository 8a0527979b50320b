"""Companies and people. A sheet only adds: nobody is changed or disabled by it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Annotated

from pydantic import Field

from app.accounts.people import full
from app.accounts.person import NewPerson
from app.sheets.grid import tidy, too_many
from app.sheets.kinds import TEXT, YES_NO, choice
from app.sheets.reader import read_table
from app.sheets.reports import Difference
from app.sheets.sheet import Column, Sheet
from app.sheets.table import Row
from app.sheets.writer import Format, write_table
from clearing.company_names import lookalikes
from clearing.documents import Document, Name, record
from clearing.refusal import quoted

# They are added in one transaction, which on SQLite holds up every auction.
MOST_ADDED = 5000

_ROLES = {role: role for role in ("bidder", "auctioneer", "monitor")} | {
    "Authorised Individual": "bidder",
    "Auction Monitor": "monitor",
}
_EMAIL = Column("email", "Email", TEXT, ("Email address",))
_NAME = Column("name", "Name", TEXT, ("Full name",))
_ROLE = Column("role", "Role", choice(_ROLES, "bidder, auctioneer or monitor"))
_COMPANY = Column("company", "Company", TEXT, ("Company name", "Organisation", "Bidder"))
_VIEW_ONLY = Column("view_only", "View only", YES_NO)
_ADMINISTRATOR = Column("administrator", "Administrator", YES_NO)
_PEOPLE = Sheet(
    "people",
    (_EMAIL, _NAME, _ROLE, _COMPANY, _VIEW_ONLY, _ADMINISTRATOR),
    one_of=(_EMAIL, _COMPANY),
    stands_alone=_COMPANY,
)


@record
class _Company:
    company: Name


@record
class Additions:
    companies: Annotated[tuple[Name, ...], Field(max_length=MOST_ADDED)] = ()
    people: Annotated[tuple[NewPerson, ...], Field(max_length=MOST_ADDED)] = ()


@record
class PeopleUpload:
    # None if the sheet changes nothing.
    request: Additions | None
    differences: tuple[Difference, ...]
    notes: tuple[str, ...]
    # Of each new company whose name is near another's. Ask before sending the request.
    queries: tuple[str, ...] = ()


def people_template(companies: Sequence[Document], people: Sequence[Document], file_format: Format) -> bytes:
    """The lists are those of GET /companies and GET /people. A company with nobody has a row to itself."""
    staffed = {person["company"] for person in people}
    empty = [{"company": company["name"]} for company in companies if company["name"] not in staffed]
    return write_table(_PEOPLE, [*people, *empty], file_format)


def read_people(data: bytes, companies: Sequence[Document], people: Sequence[Document]) -> PeopleUpload:
    table = read_table(data, _PEOPLE)
    names = [*(company["name"] for company in companies), *filter(None, (each["company"] for each in people))]
    known = {tidy(name): name for name in names}
    alike = {name.casefold(): name for name in names}
    accounts = {person["email"]: person for person in people}
    places = Counter(
        (each["company"], each.get("view_only", False)) for each in people if each.get("state") != "disabled"
    )
    new_companies, new_people, differences = [], [], []
    for row in table.rows:
        company = row[_COMPANY]
        company = known.get(company, company)
        if company and tidy(company) not in known and row.record(_Company, {"company": company}):
            if (other := alike.setdefault(company.casefold(), company)) != company:
                row.refuse(
                    _COMPANY,
                    "similar_company",
                    f"There is a company {quoted(other)}. If you mean that one, use its spelling.",
                )
                continue
            known[company] = company
            new_companies.append(company)
            differences.append(Difference(row.number, company, "Company", "none", "added"))
        if row.cells.keys() == {_COMPANY} or not (person := _person(row, company)):
            continue
        table.once(row, _EMAIL, person.email)
        if person.email in accounts:
            _check_same(row, asdict(person), accounts[person.email])
            continue
        places[seat := (company, person.view_only)] += 1
        if company and (refusal := full(company, view_only=person.view_only, taken=places[seat])):
            row.refuse(_COMPANY, refusal.code, refusal.detail, refusal.rule)
        new_people.append(person)
        invited = f"{person.name}, {person.role}" + (f" for {company}" if company else "")
        invited += ", view-only" * person.view_only + ", administrator" * person.administrator
        differences.append(Difference(row.number, person.email, "Person", "none", invited))
    table.check()
    if max(len(new_companies), len(new_people)) > MOST_ADDED:
        raise too_many(MOST_ADDED, "new companies or new people")
    request = Additions(tuple(new_companies), tuple(new_people)) if differences else None
    return PeopleUpload(
        request, tuple(differences), tuple(table.notes), tuple(lookalikes(new_companies, names))
    )


def _person(row: Row, company: str | None) -> NewPerson | None:
    # A blank never makes anyone an auctioneer or a monitor.
    role = "bidder" if company and _ROLE not in row.cells else row.need(_ROLE)
    document = {"email": row.need(_EMAIL), "name": row.need(_NAME), "role": role, "company": company}
    return row.record(NewPerson, document | row.document((_VIEW_ONLY, _ADMINISTRATOR)), {"": _COMPANY})


def _check_same(row: Row, given: Document, account: Document) -> None:
    for column in (_NAME, _ROLE, _COMPANY):
        if tidy(given[column.key] or "") != tidy(held := account[column.key] or ""):
            detail = f"{account['email']} has an account, with {quoted(held)} here. A sheet cannot change it."
            row.refuse(column, "person_exists", detail)
    for column in (_VIEW_ONLY, _ADMINISTRATOR):
        if column in row.cells and given[column.key] != account.get(column.key, False):
            detail = f"{account['email']} has an account, with another seat. A sheet cannot change it."
            row.refuse(column, "person_exists", detail)
