"""A real server on a loopback socket, in a thread, with its clock in the test's hand."""

import asyncio
import json
import threading
import time
from datetime import datetime, timedelta

import httpx
from websockets.sync.client import connect

from app.accounts.credentials import Holder, issue
from app.auction_types import AUCTION_TYPES
from app.hosting import address_of, listening_socket
from app.proofs.bundle import bundle_text
from app.proofs.verify import verify
from app.server import create_app, lifespan_of
from app.uvicorn_parts import WebServer
from tests.support.files import capacity_file
from tests.support.shapes import SHAPES, shapes_of

# A test moves the clock by hours at a stroke, and that is not an outage unless the test says so.
NEVER_STALLS = timedelta(days=9999)


def eventually(condition, timeout_s=60):
    deadline_s = time.monotonic() + timeout_s
    while not (found := condition()):
        assert time.monotonic() < deadline_s, "it never happened"
        time.sleep(0.02)
    return found


def ok(response):
    assert response.is_success, response.text
    return response.json() if response.content else None


def refused(response, status, code):
    assert response.headers["content-type"] == "application/problem+json", response.text
    problem = response.json()
    assert (response.status_code, problem["status"], problem["code"]) == (status, status, code), problem
    return problem


class Stream:
    def __init__(self, socket, shapes=SHAPES):
        self.socket = socket
        self._shapes = shapes
        self.received = []
        self.snapshot = self.next("snapshot")

    def next(self, *kinds):
        """The next message, or the next of these message or event types."""
        while True:
            message = json.loads(self.socket.recv(timeout=20))
            self._shapes.check("ServerMessage", message)
            if message["type"] != "heartbeat":
                self.received.append(message)
            if {message["type"], message.get("event", {}).get("type")} & set(kinds):
                return message
            if not kinds and message["type"] != "heartbeat":
                return message

    def ask(self, **message):
        self.socket.send(json.dumps(message))
        return self.next("receipt", "refusal", "time")

    def drain(self):
        """All that has been sent so far: the answer to a question comes after it."""
        self.ask(type="time")
        self.received.pop()
        return self.received


class User:
    """Someone with a token, or the public. A path that does not begin with / is within their auction."""

    def __init__(self, server, token=None, auction_id="t4"):
        self.server, self.token, self.auction_id = server, token, auction_id
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}

    def at(self, auction_id=None, server=None):
        return User(server or self.server, self.token, auction_id or self.auction_id)

    def request(self, method, path="", json=None, headers=None, **options):
        if not path.startswith("/"):
            path = f"/auctions/{self.auction_id}/{path}".rstrip("/")
        address = f"{self.server.url}/api/v1{path}"
        return self.server.http.request(
            method, address, json=json, headers=self.headers | (headers or {}), **options
        )

    def get(self, path="", **options):
        return self.request("GET", path, **options)

    def post(self, path, json=None, **options):
        return self.request("POST", path, json, **options)

    def bid(self, cmu_id, price, **options):
        return self.request("PUT", f"units/{cmu_id}/exit-bid", {"price": price}, **options)

    def amend(self, cmu_id, *amendments, **options):
        return self.request("PUT", f"units/{cmu_id}/amendments", {"amendments": amendments}, **options)

    def act(self, action, reason="Because", **more):
        return self.post(f"actions/{action}", {"reason": reason, **more})

    def units(self, **options):
        return {unit["cmu_id"]: unit for unit in ok(self.get("units", **options))["units"]}

    def prices(self):
        return {key: unit["exit_price"] for key, unit in self.units().items() if unit["exit_price"]}

    def events(self, *kinds):
        found = []
        while page := ok(self.get("events", params={"after": len(found)}))["events"]:
            found += [item["event"] for item in page]
        return [event for event in found if not kinds or event["type"] in kinds]

    def connect(self, query="", **options):
        address = f"ws{self.server.url[4:]}/api/v1/auctions/{self.auction_id}/stream{query}"
        headers = self.headers | options.pop("headers", {})
        options = {"max_size": None, "max_queue": None, "close_timeout": 1, **options}
        socket = connect(address, additional_headers=headers, proxy=None, **options).__enter__()
        self.server.sockets.append(socket)
        return socket

    def stream(self, query="", **options):
        return Stream(self.connect(query, **options), self.server.shapes)


# Building the routes takes longer than most tests do, and they hold no state.
_IDLE_APPS = []


def _app_for(*service):
    if not _IDLE_APPS:
        return create_app(*service)
    app = _IDLE_APPS.pop()
    app.router.lifespan_context = lifespan_of(*service, app.state.types)
    return app


def http_client(shapes=SHAPES):
    """Nothing here speaks TLS, and loading the certificates is slow."""
    return httpx.Client(
        trust_env=False, timeout=60, verify=False, event_hooks={"response": [shapes.check_answer]}
    )


class LiveServer:
    def __init__(self, settings, clock, stall_limit=NEVER_STALLS, auction_types=AUCTION_TYPES):
        self.settings, self.clock, self.stall_limit = settings, clock, stall_limit
        self.auction_types = auction_types
        self.shapes = shapes_of(auction_types)
        self.http = http_client(self.shapes)
        self.sockets = []
        self.public = User(self)
        self.port = 0
        self._thread = None

    def start(self, prepare=None):
        """After `stop`, it starts again on the same port."""
        listener = listening_socket("127.0.0.1", self.port)
        self.url, self.port = address_of(listener), listener.getsockname()[1]
        service = (self.settings, self.clock, self.stall_limit)
        is_usual = self.auction_types is AUCTION_TYPES
        self.app = _app_for(*service) if is_usual else create_app(*service, self.auction_types)
        self._is_altered = bool(prepare) or not is_usual
        if prepare:
            prepare(self.app)
        self._server = WebServer.of(self.app)

        async def serve():
            self._loop = asyncio.get_running_loop()
            await self._server.serve([listener])

        self._thread = threading.Thread(target=lambda: asyncio.run(serve()), daemon=True)
        self._thread.start()
        eventually(lambda: self._server.started or not self._thread.is_alive(), 60)
        self.service = self.app.state.service
        return self

    def stop(self):
        while self.sockets:
            self.sockets.pop().close()
        if self._thread:
            self._server.should_exit = True
            self._thread.join(30)
            assert not self._thread.is_alive()
            self._thread = None
            if not self._is_altered:
                _IDLE_APPS.append(self.app)

    def run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(60)

    def failures(self):
        """What `verify` finds wrong in each log that this server has loaded."""

        async def lines_of(ledger):
            service = self.service
            text = bundle_text(
                service.database,
                ledger.auction_id,
                ledger.sequence,
                ledger.companies,
                service.key.signer,
                self.clock.now(),
            )
            return "".join([chunk async for chunk in text]).split("\n")

        runners = list(self.service.registry.runners.values()) if self._thread else []
        return [
            found
            for each in runners
            if (found := verify(self.app.state.types.life_cycles, self.run(lines_of(each.ledger))).failure)
        ]

    def user(self, role, company=None, auction_id="t4"):
        async def token():
            async with self.service.database.write() as connection:
                label = f"{company or role} token"
                return await issue(connection, "token", Holder(role, company), label, self.clock.now())

        return User(self, self.run(token()), auction_id)

    def create(self, file=None):
        """Returns the auctioneer."""
        file = file or capacity_file()
        auctioneer = self.user("auctioneer", auction_id=file["id"])
        ok(auctioneer.post("/auctions", file))
        return auctioneer

    def go_to(self, moment):
        """Sets the clock, and returns when the server has acted on it."""
        self.clock.set(datetime.fromisoformat(moment) if isinstance(moment, str) else moment)
        for runner in list(self.service.registry.runners.values()):
            self.run(runner.turn())

    def advance(self, **length):
        self.go_to(self.clock.now() + timedelta(**length))

    def open_round(self, auction_id="t4"):
        self.go_to(ok(self.public.at(auction_id).get())["round"]["opens_at"])

    def close_round(self, auction_id="t4"):
        self.go_to(ok(self.public.at(auction_id).get())["round"]["closes_at"])

    def play_out(self, auction_id="t4"):
        """Runs the rounds that remain, with no more bids."""
        while (status := ok(self.public.at(auction_id).get())["status"]) in ("scheduled", "open", "recess"):
            (self.close_round if status == "open" else self.open_round)(auction_id)
        return status
