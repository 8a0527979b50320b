import re
import signal
import subprocess
from decimal import Decimal

import httpx
import pytest

from app.register.demo import sample_commands
from app.reports.words import rounded_excess
from settlement.register.state import Register
from tests.settlement.keeper import Keeper
from tests.support.commands import COMMAND
from tests.support.server import eventually


def test_the_demo_plays_both_auction_types_to_their_results(tmp_path):
    with (path := tmp_path / "said").open("w") as said:
        demo = subprocess.Popen([COMMAND, "demo", "--port", "0", "--speed", "20"], stdout=said, stderr=said)
    try:
        eventually(lambda: "Ctrl-C" in path.read_text() or demo.poll() is not None, 180)
        text = path.read_text()
        assert re.search(r"Cleared in round \d+", text), text
        assert re.search(r"Round 2 is open: £70.00 to £65.00, excess [1-9]\d* GW", text), text
        assert re.search(r"The CfD round awarded [\d.]+ MW", text)
        with httpx.Client(trust_env=False, follow_redirects=True) as browser:
            seat = browser.get(re.search(r"http\S+/demo/bidder", text)[0])
            assert browser.get(seat.url.join("/api/v1/me")).json()["company"] == "Newcomer Group"
            own = browser.get(
                seat.url.join("/api/v1/register/statements"), headers={"Acting-For": "Newcomer Energy"}
            )
            [statement] = own.json()["statements"]
            assert Decimal(statement["payment_gbp"]) > Decimal(statement["penalty_gbp"]) > 0
            seat = browser.get(re.search(r"http\S+-prequalification", text)[0])
            assert browser.get(seat.url.join(f"/api/v1{seat.url.path}")).json()["stage"] == "applications"
        demo.send_signal(signal.SIGINT)
        assert demo.wait(30) == 0
    finally:
        demo.kill()


def test_the_excess_is_worded_as_on_the_pages():
    cases_kw = [(0, 1_000_000), (10_000_000, 1_000_000), (0, 100_000), (1_200_000, 100_000), (0, 1)]
    words = ["less than 0.5 GW", "10 GW", "less than 50 MW", "1,200 MW", "less than 0.0005 MW"]
    assert [rounded_excess(*case) for case in cases_kw] == words


def test_only_the_demo_has_seats_without_a_password(sqlite_server):
    assert sqlite_server.http.get(f"{sqlite_server.url}/demo/auctioneer").status_code == 404


@pytest.mark.parametrize("day", ["2026-10-01", "2026-11-01", "2027-01-31", "2027-07-04"])
def test_the_demos_register_can_be_filled_on_any_day(day):
    keeper = Keeper(auction=None).at(day)
    keeper.register = Register()
    for name, document in sample_commands("Newcomer", keeper.now).items():
        assert keeper.do(name, **document)
