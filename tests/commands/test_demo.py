import re
import signal
import subprocess

import httpx

from tests.support.commands import COMMAND
from tests.support.server import eventually


def test_the_demo_plays_both_auction_types_to_their_results(tmp_path):
    with (path := tmp_path / "said").open("w") as said:
        demo = subprocess.Popen([COMMAND, "demo", "--port", "0", "--speed", "20"], stdout=said, stderr=said)
    try:
        eventually(lambda: "Ctrl-C" in path.read_text() or demo.poll() is not None, 180)
        text = path.read_text()
        assert re.search(r"Cleared in round \d+", text), text
        assert re.search(r"The CfD round awarded [\d.]+ MW", text)
        with httpx.Client(trust_env=False, follow_redirects=True) as browser:
            seat = browser.get(re.search(r"http\S+/demo/bidder", text)[0])
            assert browser.get(seat.url.join("/api/v1/me")).json()["company"] == "Newcomer Energy"
        demo.send_signal(signal.SIGINT)
        assert demo.wait(30) == 0
    finally:
        demo.kill()


def test_only_the_demo_has_seats_without_a_password(sqlite_server):
    assert sqlite_server.http.get(f"{sqlite_server.url}/demo/auctioneer").status_code == 404
