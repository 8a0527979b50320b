"""The auctioneer learns nothing of the bids of an application under appeal, unless the appeal succeeds."""

import io
import itertools
import json
import re
import zipfile

from app.settings import Settings
from tests.cfd.test_corrections import fault
from tests.support.rounds import pass_deadline, phases, seal
from tests.support.server import ok

# P wins its appeal, Q loses its own, and R withdraws.
SECRETS = {"P": ("61.23", "7.77"), "Q": ("62.34", "6.66"), "R": ("63.45", "5.55")}
FLEXIBLE_START = "2025-11-23"
QUERIES = {"comparison": "?budget=9000000", "report": "?format=json", "similar": "?name=P"}
# Hashes, signatures, keys and drawn IDs differ between any two servers.
DRAWN = re.compile(r"\b[0-9a-f]{12,}\b|[A-Za-z0-9+/_=-]{43,}")


def addresses(server, receipt_id):
    """Every GET route, with each of its tables and formats."""
    known = {"auction_id": ["ar5"], "application_id": ["P"], "receipt_id": [receipt_id]}
    for path, methods in server.shapes.document["paths"].items():
        if "get" in methods and path.startswith("/api/"):
            given = [each for each in methods["get"].get("parameters", ()) if each["in"] == "path"]
            values = {
                each["name"]: known.get(each["name"]) or each["schema"].get("enum", "x") for each in given
            }
            for chosen in itertools.product(*values.values()):
                address = path.format(**dict(zip(values, chosen, strict=True)))
                yield address.removeprefix("/api/v1") + QUERIES.get(path.rpartition("/")[2], "")


def text_of(response):
    if not response.content.startswith(b"PK"):
        return response.text
    with zipfile.ZipFile(io.BytesIO(response.content)) as workbook:
        return "".join(workbook.read(name).decode() for name in workbook.namelist() if name.startswith("xl/"))


class Round:
    def __init__(self, server):
        file = fault("pending-bid") | {"id": "ar5", "mock": True, "lottery_seed": "seed"}
        qualified, pending = ({**each, "bids": [], "status": "qualifying"} for each in file["applications"])
        file["applications"] = [qualified, *(pending | {"id": key, "company": key} for key in SECRETS)]
        self.server, self.auctioneer, self.receipt_id = server, server.create(file), "0" * 64
        self.bidders = {key: server.user("bidder", key, "ar5") for key in ("S", *SECRETS)}
        pass_deadline(server)
        for step in ("review", "appeal"):
            ok(self.auctioneer.act("determine", applications=list(SECRETS), failed=["incorporation"]))
            for key in SECRETS:
                ok(self.bidders[key].post(f"applications/{key}/{step}", {"grounds": "It exists."}))
        ok(self.auctioneer.act("determine"))
        ok(self.auctioneer.act("start-allocation"))
        pass_deadline(server)
        ok(self.auctioneer.act("issue-notice"))
        ok(seal(self.bidders["S"], "S", "70.00"))
        self.stream = self.auctioneer.stream("?after=0")

    def bid_under_appeal(self):
        for key, (price, mw) in SECRETS.items():
            flexible = {"price": "99.00", "phases": phases(mw, FLEXIBLE_START)}
            receipt = ok(seal(self.bidders[key], key, price, flexible))
            self.receipt_id = receipt["receipt_id"] if key == "P" else self.receipt_id

    def told(self):
        """All that the auctioneer can read, alone and with P on the telephone."""
        code = ok(self.bidders["P"].get("verification-codes"))["codes"][0]
        call_id = ok(self.auctioneer.post("telephone-calls", {"company": "P", "code": code}))["call_id"]
        found = {"socket": json.dumps([self.stream.drain(), self.auctioneer.stream("?after=0").drain()])}
        for address in addresses(self.server, self.receipt_id):
            calls = ({}, {"Telephone-Call": call_id}) if address.startswith("/auctions/") else ({},)
            answers = [self.auctioneer.get(address, headers=headers) for headers in calls]
            found[address.replace(self.receipt_id, "ID")] = "".join(map(text_of, answers))
        return {address: DRAWN.sub("", text) for address, text in found.items()}

    def close(self):
        ok(self.bidders["R"].request("DELETE", "applications/R"))
        pass_deadline(self.server)

    def dismiss_q_and_finalise(self):
        ok(self.auctioneer.act("determine", applications=["Q"], failed=["incorporation"]))
        ok(self.auctioneer.act("finalise"))


def shown(told):
    text = json.dumps(told)
    return [
        secret
        for secrets in SECRETS.values()
        for secret in secrets
        if f'"{secret}' in text or f",{secret}" in text
    ]


def test_the_auctioneer_is_told_the_same_whatever_is_bid_under_appeal(start_server, tmp_path):
    bidding, silent = rounds = [Round(start_server(Settings(data_dir=tmp_path / name))) for name in "ab"]
    bidding.bid_under_appeal()
    for step in (Round.close, Round.dismiss_q_and_finalise):
        for each in rounds:
            step(each)
        told = bidding.told()
        assert told == silent.told()
        assert '"bid_price":"70.000"' in told["/auctions/ar5/results"]
    assert "61.23" in bidding.server.user("monitor", auction_id="ar5").get("results").text
    assert "61.23" in bidding.bidders["P"].get("results").text

    ok(bidding.auctioneer.act("determine", applications=["P"]))
    told = bidding.told()
    assert shown(told) == list(SECRETS["P"])
    assert "61.23" in told["/auctions/ar5/sheets/outcomes.csv"]
