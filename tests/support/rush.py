"""Bids sent on a timetable over plain sockets, each with the time at which it really left."""

import http.client
import json
import socket
import time
from contextlib import ExitStack, closing
from datetime import datetime
from typing import NamedTuple


class Planned(NamedTuple):
    due_s: float
    request: bytes
    on_new_connection: bool


class Sent(NamedTuple):
    # Its last byte left between these times.
    began_s: float
    ended_s: float
    status: int
    answer: dict

    @property
    def stamp_error_s(self):
        stamp_s = datetime.fromisoformat(self.answer["received_at"]).timestamp()
        return max(0, self.began_s - stamp_s, stamp_s - self.ended_s)


def request_bytes(method, path, token, document):
    body = document if isinstance(document, bytes) else json.dumps(document).encode()
    head = f"{method} /api/v1{path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n"
    return f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body


def exit_bid(auction_id, token, cmu_id, price):
    return request_bytes("PUT", f"/auctions/{auction_id}/units/{cmu_id}/exit-bid", token, {"price": price})


def connected(port, tls=None):
    opened = socket.socket()
    opened.settimeout(90)
    opened.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    opened.connect(("127.0.0.1", port))
    return tls.wrap_socket(opened, server_hostname="localhost") if tls else opened


def answer_on(connection):
    with closing(http.client.HTTPResponse(connection)) as response:
        response.begin()
        return response.status, json.loads(response.read())


def wait_until(moment_s):
    """These trials are of real processes on the real clock, so there is none to inject."""
    while (left_s := moment_s - time.time()) > 0:
        time.sleep(left_s)


def rush(port, plan, tls=None, start=lambda: 0):
    """`start` is called once the old connections are open, and gives the time from which the plan counts.

    The answers are read only once all is sent, so that reading them delays no bid.
    """
    with ExitStack() as stack:
        old = [None if each.on_new_connection else stack.enter_context(connected(port, tls)) for each in plan]
        sent, origin_s = [], start()
        for planned, connection in zip(plan, old, strict=True):
            wait_until(origin_s + planned.due_s)
            connection = connection or stack.enter_context(connected(port, tls))
            began_s = time.time()
            connection.sendall(planned.request)
            sent.append((began_s, time.time(), connection))
        return [Sent(began_s, ended_s, *answer_on(connection)) for began_s, ended_s, connection in sent]
