"""The bodies of an applicant's requests, and the commands that they make.

They are apart from the routes so that the process which reads a large body need not import the server.
"""

from typing import Annotated

from pydantic import Field

from bidding.prequalification.application import MOST_APPLICATIONS
from clearing.documents import Text, read, record
from clock.prequalification.applications import (
    ApplicationForm,
    SubmitApplications,
)
from clock.prequalification.drafts import SaveDrafts, SomeDrafts
from clock.prequalification.entries import ConfirmEntries, EntryForm
from clock.prequalification.events import Matter
from clock.prequalification.lodgings import Lodge

_SOME = Field(min_length=1, max_length=MOST_APPLICATIONS)


@record
class CmuApplications:
    applications: Annotated[tuple[ApplicationForm, ...], _SOME]
    # Needed to revise one.
    reason: Text | None = None


@record
class Drafts:
    drafts: SomeDrafts


@record
class Lodging:
    matter: Matter
    grounds: Text | None = None


@record
class Entries:
    entries: Annotated[tuple[EntryForm, ...], _SOME]


def read_applications(company: str, document: object) -> SubmitApplications:
    given = read(CmuApplications, document)
    return SubmitApplications(company, given.applications, given.reason)


def read_drafts(company: str, document: object) -> SaveDrafts:
    return SaveDrafts(company, read(Drafts, document).drafts)


def read_lodging(cmu_id: str, company: str, document: object) -> Lodge:
    given = read(Lodging, document)
    return Lodge(company, cmu_id, given.matter, given.grounds)


def read_entries(company: str, document: object) -> ConfirmEntries:
    return ConfirmEntries(company, read(Entries, document).entries)
