"""An auction under two-person control, and its monitor's own machine."""

import json
from types import SimpleNamespace

from tests.support.commands import clockfall
from tests.support.files import capacity_file
from tests.support.server import ok

# Of two like CMUs at £50, demand wants exactly one.
TIED_UNITS = [
    {"cmu_id": "A1", "company": "Alder", "mw": "200", "price_maker": True},
    {"cmu_id": "B1", "company": "Birch", "mw": "200", "price_maker": True},
    {"cmu_id": "C1", "company": "Cedar", "mw": "1000", "price_maker": False},
]


class MonitorsMachine:
    def __init__(self, folder):
        self.folder, self._key_file = folder, folder / "monitor.pem"
        self.key = clockfall("monitor-key", self._key_file).out.strip()

    def saved(self, response, name):
        assert response.is_success, response.text
        (self.folder / name).write_bytes(response.content)
        return self.folder / name

    def run(self, command, path, status=0):
        said = clockfall(command, path, "--monitor-key", self._key_file, status=status)
        return said.err if status else json.loads(said.out)

    def commit(self, user):
        return self.run("commit-lottery", self.saved(user.get("commitments"), "commitments.json"))

    def reveal(self, monitor, status=0):
        return self.run("reveal-lottery", self.saved(monitor.get("audit"), "audit.jsonl"), status)

    def attest(self, monitor, status=0):
        return self.run("attest", self.saved(monitor.get("audit"), "audit.jsonl"), status)


def controlled(server, file=None, **changes):
    file = {**(file or capacity_file()), "dual_control": True, **changes}
    second, monitor = (server.user(role, auction_id=file["id"]) for role in ("auctioneer", "monitor"))
    bidders = {name.lower(): server.user("bidder", name, file["id"]) for name in ("Alder", "Birch")}
    public = server.public.at(file["id"])
    auctioneer = server.create(file)
    return SimpleNamespace(
        server=server, auctioneer=auctioneer, second=second, monitor=monitor, public=public, **bidders
    )


def awaiting(response):
    """The address at which the request is approved."""
    assert response.status_code == 202, response.text
    return f"/approvals/{response.json()['approval_id']}"


def agree(live, action, **more):
    return ok(live.second.post(awaiting(live.auctioneer.act(action, **more))))


def report_of(monitor):
    return ok(monitor.get("report", params={"format": "json"}))


def looks(report, kind):
    [topic] = (each for each in report["worth_a_look"] if each["kind"] == kind)
    return [each["fact"] for each in topic["found"]["items"]]


def close_every_round(live):
    while (seen := ok(live.public.get()))["control"]["lottery"] == "committed" and not seen["results_stage"]:
        (live.server.close_round if seen["status"] == "open" else live.server.open_round)(seen["id"])
    return seen
