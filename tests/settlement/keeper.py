"""The register's life cycle, with no server. Every event goes through its stored form."""

import json
from dataclasses import replace
from datetime import datetime

from clearing.documents import read, write
from clock.moments import LONDON
from settlement.register import deadlines, desk, views
from settlement.register.apply import apply
from settlement.register.commands import decide, read_command
from settlement.register.state import Register
from settlement.revisions import LATEST_REVISION
from tests.settlement.years import DEMAND, metered, winter
from tests.support.play import refusal_of

TERMS = {
    "auction": "T-4",
    "delivery_year": "2027/28",
    "base_winter": "2022/23",
    "net_cone": "49",
    "three_year_threshold": "165",
    "fifteen_year_threshold": "325",
}
CPI = {month: "100" for year in range(2022, 2031) for month in winter(year, None)}
OLD, NEW, REFURB, DSR = (f"CAN-2027-{key}-001" for key in ("OLD", "NEW", "REFURB", "DSR"))


def cmu(cmu_id, company, mw, category="Existing Generating CMU", **more):
    return {"cmu_id": cmu_id, "company": company, "mw": mw, "category": category, **more}


AUCTION = {
    "auction_id": "t4",
    "auction_name": "T-4 2027/28",
    "terms": TERMS,
    "price": "24",
    "awards": [
        cmu("OLD", "Alder", "100", technology="Nuclear", price_maker=False),
        cmu("NEW", "Birch", "100", "New Build Generating CMU", years=15),
        cmu("REFURB", "Cedar", "100", "Refurbishing Generating CMU", years=3, pre_refurbishment_mw="80"),
        cmu("DSR", "Damson", "10", "Unproven DSR CMU"),
    ],
    "unsuccessful": [cmu("LOSER", "Elm", "60", exit_price="61.37", price_maker=True)],
}


def moment(text):
    return datetime.fromisoformat(text if " " in text else f"{text} 12:00").replace(tzinfo=LONDON)


def auction_of(*awards, unsuccessful=(), **more):
    return AUCTION | {"awards": list(awards), "unsuccessful": list(unsuccessful)} | more


def t1(delivery_year, *awards, **more):
    terms = {"auction": "T-1", "delivery_year": delivery_year}
    return auction_of(*awards, auction_id=f"t1-{delivery_year[:4]}", terms=terms, **more)


class Keeper:
    def __init__(self, auction=AUCTION, revision=LATEST_REVISION):
        self.register, self.now = Register(replace(Register().rules, revision=revision)), moment("2024-03-08")
        if auction:
            self.do("create-agreements", **auction)
        self.do("record-indices", cpi=CPI, demand_gwh=DEMAND)

    def at(self, text):
        self.now = moment(text)
        return self

    def take(self, command):
        events = decide(self.register, command, self.now)
        for event in events:
            stored = read(type(event), json.loads(json.dumps(write(event, stored=True))), stored=True)
            assert stored == event
            self.register = apply(self.register, stored, self.now)
        return events

    def do(self, name, by=None, /, **document):
        return self.take(read_command(name, document, by))

    def refused(self, name, by=None, /, **document):
        return refusal_of(self.do, name, by, **document).code

    def transfer(self, **terms):
        self.do("request-transfer", terms["from_provider"], **terms)
        return self.do("request-transfer", terms["to_provider"], **terms)

    def move(self, agreement_id, mw, to_cmu_id, first_day, last_day=None, from_cmu_id=None):
        """A transfer of part of an obligation, between whoever holds the two CMUs."""
        from_cmu_id = from_cmu_id or self.register.agreements[agreement_id].cmu_id
        terms = {"agreement_id": agreement_id, "mw": mw, "first_day": first_day}
        terms |= {"last_day": last_day or first_day, "from_cmu_id": from_cmu_id, "to_cmu_id": to_cmu_id}
        for key, cmu_id in (("from_provider", from_cmu_id), ("to_provider", to_cmu_id)):
            terms[key] = self.register.unit(cmu_id).qualifications[0].holders[0].provider
        for company in dict.fromkeys([terms["from_provider"], terms["to_provider"]]):
            events = self.do("request-transfer", company, **terms)
        return events

    def commit(self, *agreement_ids):
        for each in agreement_ids:
            amounts = {"spent_gbp": "1", "declared_gbp": "1"}
            self.at("2024-06-03").do("record-financial-commitment", agreement_id=each, **amounts)
        return self

    def stress(self, day, periods, **rows):
        """So much load is shed that each CMU owes its whole obligation."""
        stress_periods = [metered(day, each, "100000", **rows) for each in periods]
        return self.do("record-stress-event", warnings=[f"{day}T00:05Z"], stress_periods=stress_periods)

    def penalties(self, month):
        return write(self.do("run-month", month=month, reason="Again")[0])["penalties"]

    def line(self, agreement_id, reader=views.OPERATOR):
        return write(views.agreement_view(self.register, agreement_id, reader, self.now))

    def due(self, provider):
        return {each.kind: each for each in deadlines.deadlines(self.register, self.now, provider)}

    def statement(self, provider, period, revision=None):
        return write(
            desk.statement(self.register, views.Reader(provider), provider, period, revision).statement
        )

    def paid(self, provider, month):
        """Runs the month. None if the provider gets no statement."""
        events = self.do("run-month", month=month, reason="Again")
        return next(
            (write(e.statement)["net_gbp"] for e in events[1:] if e.statement.provider == provider), None
        )
