"""A small CfD round: two solar farms and two wind farms, with a budget for only some of them."""

from datetime import UTC, datetime

from app.cfd.requests import read_applications
from clearing.documents import read
from clock.cfd.bids import BidSet, PlaceSealedBids
from clock.cfd.qualification import Dispute
from tests.support.play import Play
from tests.support.server import ok

YEARS = ("2025/26", "2026/27", "2027/28", "2028/29", "2029/30")
# A Thursday, with Good Friday and Easter Monday in the next fortnight.
OPENING = datetime(2023, 3, 30, 9, tzinfo=UTC)


def phases(mw, start="2027-04-01"):
    return [{"mw": mw, "window_start": start}]


def pots(budget_gbp):
    budget = dict.fromkeys(YEARS, budget_gbp)
    return [{"id": "1", "technologies": ["solar_pv", "onshore_wind"], "budget_gbp": budget}]


APPLICATIONS = [
    {"id": "A1", "company": "Alder", "technology": "onshore_wind", "phases": phases("100.00")},
    {"id": "A2", "company": "Alder", "technology": "solar_pv", "phases": phases("40.00")},
    {"id": "B1", "company": "Birch", "technology": "onshore_wind", "phases": phases("100.00")},
    {"id": "C1", "company": "Cedar", "technology": "solar_pv", "phases": phases("30.00")},
]


def round_file(**changes):
    file = {"type": "cfd", "id": "ar5", "framework": "ar5", "pots": pots("13000000")}
    return {**file, "applications": APPLICATIONS, **changes}


def quick_round_file(**changes):
    """Its days are so short that one sign-in lasts the whole round."""
    return round_file(mock=True, timetable={"working_day_s": 600}, **changes)


def pass_deadline(server):
    server.go_to(ok(server.public.at("ar5").get())["due_at"])


def to_bidding(server, file):
    auctioneer = server.create(file)
    pass_deadline(server)
    ok(auctioneer.act("determine"))
    ok(auctioneer.act("start-allocation"))
    pass_deadline(server)
    assert ok(auctioneer.act("issue-notice"))["status"] == "open"
    return auctioneer


def seal(user, application_id, *bids, **options):
    bids = [{"price": bid} if isinstance(bid, str) else bid for bid in bids]
    return user.request("PUT", f"applications/{application_id}/bids", {"bids": bids}, **options)


class RoundPlay(Play):
    def __init__(self, **changes):
        super().__init__(round_file(**changes), OPENING)

    def company_of(self, application_id):
        return self.life.cases[application_id].application.company

    def submit(self, company, *forms):
        return self.do(read_applications(company, {"applications": list(forms)}))[0]

    def seal(self, application_id, *bids, **more):
        bids = [{"price": bid} if isinstance(bid, str) else bid for bid in bids]
        given = read(BidSet, {"application_id": application_id, "bids": bids, **more})
        return self.do(PlaceSealedBids(self.company_of(application_id), (given,)))[0]

    def dispute(self, application_id, by):
        return self.do(
            Dispute(self.company_of(application_id), application_id, by, "The evidence was sent.")
        )[0]

    def to_wait(self):
        if self.life.stage == "applications":
            self.step()
        if any(case.standing == "applied" for case in self.life.cases.values()):
            self.act("determine")
        self.act("start-allocation")
        return self

    def to_bidding(self):
        if self.life.stage != "wait":
            self.to_wait()
        self.go_to(self.life.due_at)
        self.act("issue-notice")
        return self

    def winners(self):
        return {award.id: award.strike_price_mills for award in self.life.result.awards}
