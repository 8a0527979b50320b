"""A prequalification played by hand. Every event is stored, read back, and decided again from its cause."""

import json
from datetime import UTC, datetime
from hashlib import sha256

import pytest

from bidding.prequalification.requirements import EVIDENCE
from clearing.documents import read, write
from clearing.refusal import Refusal
from clock.auction import Auction
from clock.causes import cause_of
from clock.desk import Desk
from clock.events import Outage, Tick
from clock.moments import LONDON
from clock.prequalification.actions import ACTIONS
from clock.prequalification.applications import SubmitApplications
from clock.prequalification.apply import apply
from clock.prequalification.causes import file_of
from clock.prequalification.decide import decide
from clock.prequalification.documents import AttachDocument
from clock.prequalification.entries import ConfirmEntries
from clock.prequalification.file import PrequalificationFile, creation
from clock.prequalification.life_cycle import PREQUALIFICATION
from clock.prequalification.lodgings import Lodge
from clock.prequalification.state import Prequalification
from tests.prequalification.samples import complete, ids
from tests.support.logs import AUCTIONEER, origin_of

TABLE_1 = {
    "applications_open": "2023-07-26",
    "applications_close": "2023-09-19",
    "results_day": "2023-10-31",
    "auction_day": "2024-02-27",
}


def london(text):
    return datetime.fromisoformat(text).replace(tzinfo=LONDON)


def stored(event):
    return read(type(event), json.loads(json.dumps(write(event, stored=True))), stored=True)


def refusal(work, *arguments, **options):
    with pytest.raises(Refusal) as raised:
        work(*arguments, **options)
    return raised.value


class Play:
    def __init__(self, now="2023-07-26 09:00", **changes):
        file = {"type": "prequalification", "id": "pq", "auction": "T-4", "timetable": TABLE_1} | changes
        self.now = london(now)
        rules = PREQUALIFICATION.latest_rules()
        created = stored(creation(read(PrequalificationFile, file), "seed", self.now, rules))
        assert creation(file_of(created), "seed", self.now, rules) == created
        self.state = Prequalification.of(created)
        # Each command's events, with its origin and time, as a log would hold them.
        self.steps = [([created], AUCTIONEER, self.now.astimezone(UTC))]
        self.do(Tick())

    def do(self, command):
        events = [stored(event) for event in decide(self.state, command, self.now)]
        if events and not isinstance(command, Outage):
            cause = cause_of(Auction(PREQUALIFICATION, self.state, Desk()), events[0])
            assert decide(self.state, cause, self.now) == events
        for event in events:
            self.state = apply(self.state, event)
        if events:
            self.steps.append((events, origin_of(command, events), self.now.astimezone(UTC)))
        return events

    def at(self, moment):
        self.now = london(moment) if isinstance(moment, str) else moment
        return self.do(Tick())

    def send(self, shape, company="Alder", **document):
        return self.do(read(shape, {"company": company} | document))

    def act(self, action, **document):
        return self.do(read(ACTIONS[action], {"reason": "Checked"} | document))

    def submit(self, *applications, **options):
        return self.send(SubmitApplications, applications=applications, **options)

    def attach(self, cmu_id, kind, company="Alder", **changes):
        digest = sha256(kind.encode()).hexdigest()
        document = {"name": f"{kind}.pdf", "kind": kind, "size_bytes": 1000, "sha256": digest} | changes
        return self.send(AttachDocument, company, cmu_ids=[cmu_id], document=document)

    def apply_for(self, cmu_id, kind, company="Alder", without=None):
        self.submit(complete(kind, cmu_id), company=company)
        for key in ids(EVIDENCE, kind):
            if key != without:
                self.attach(cmu_id, key, company)

    def release(self):
        self.at("2023-10-31 10:00")
        self.act("determine")
        return self.act("release-results")

    def lodge(self, cmu_id, matter, **document):
        return self.send(Lodge, cmu_id=cmu_id, matter=matter, **document)

    def confirm(self, cmu_id, company="Alder", **choices):
        return self.send(ConfirmEntries, company, entries=[{"cmu_id": cmu_id} | choices])

    def __getitem__(self, cmu_id):
        return self.state.named(cmu_id)
