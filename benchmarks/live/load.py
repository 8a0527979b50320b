"""The load generator. It writes ready-made bytes and barely reads the answers, so it is not the limit."""

import asyncio
import time
from collections import Counter
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from typing import NamedTuple, cast


class Bidder(NamedTuple):
    token: str
    cmu_ids: Sequence[str]


class Client(asyncio.Protocol):
    """One connection, with one request at a time."""

    def __init__(self) -> None:
        self.on_answer: Callable[[int], None] = lambda status: None
        self._received = b""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)

    def data_received(self, data: bytes) -> None:
        self._received += data
        if self._received.endswith(b"}"):  # Headers end in a blank line, and every body is one JSON object.
            status, self._received = int(self._received[9:12]), b""
            self.on_answer(status)


class Listener(Client):
    """A websocket that notes when the next announcement has come."""

    def __init__(self) -> None:
        self.sought, self.heard = b'"snapshot"', asyncio.get_running_loop().create_future()
        self.size_bytes = 0

    def wait_for(self, text: bytes) -> "asyncio.Future[float]":
        self.sought, self.heard = text, asyncio.get_running_loop().create_future()
        return self.heard

    def data_received(self, data: bytes) -> None:
        if not self.heard.done() and self.sought in data:
            self.size_bytes = len(data) - data.rindex(self.sought)
            self.heard.set_result(time.time())


def _request(auction_id: str, token: str, cmu_id: str, pence: int) -> bytes:
    body = f'{{"price":"{pence // 100}.{pence % 100:02}"}}'
    head = f"PUT /api/v1/auctions/{auction_id}/units/{cmu_id}/exit-bid HTTP/1.1\r\nHost: bench\r\n"
    head += f"Authorization: Bearer {token}\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
    return f"{head}\r\n\r\n{body}".encode()


async def _clients(port: int, count: int) -> list[Client]:
    loop = asyncio.get_running_loop()
    return [(await loop.create_connection(Client, "127.0.0.1", port))[1] for _ in range(count)]


class Rate(NamedTuple):
    bids_a_second: float
    # The share of one core that the generator took.
    generator_busy: float


@asynccontextmanager
async def _bidding(port: int, auction_id: str, bidders: Sequence[Bidder]) -> AsyncIterator[Counter[int]]:
    """Each bidder sends its next bid as soon as it has the receipt for the last."""
    statuses: Counter[int] = Counter()
    clients = await _clients(port, len(bidders))

    def drive(client: Client, bidder: Bidder) -> None:
        cmu_ids = bidder.cmu_ids
        requests = [
            _request(auction_id, bidder.token, cmu_ids[n % len(cmu_ids)], 1000 + n) for n in range(200)
        ]

        def send_next(status: int) -> None:
            statuses[status] += 1
            requests.append(requests.pop(0))
            client.transport.write(requests[0])

        client.on_answer = send_next
        client.transport.write(requests[0])

    for client, bidder in zip(clients, bidders, strict=True):
        drive(client, bidder)
    yield statuses
    for client in clients:
        client.transport.close()
    assert statuses.keys() == {200}, statuses
    await asyncio.sleep(0.3)  # The last requests end before the other server's turn begins.


async def flat_out(port: int, auction_id: str, bidders: Sequence[Bidder], length_s: float) -> Rate:
    async with _bidding(port, auction_id, bidders) as statuses:
        await asyncio.sleep(0.5)
        before, start_s, start_cpu_s = statuses[200], time.perf_counter(), time.process_time()
        await asyncio.sleep(length_s)
        taken_s = time.perf_counter() - start_s
        return Rate((statuses[200] - before) / taken_s, (time.process_time() - start_cpu_s) / taken_s)


async def this_many(port: int, auction_id: str, bidders: Sequence[Bidder], count: int) -> None:
    """Give or take those that are in flight."""
    async with _bidding(port, auction_id, bidders) as statuses, asyncio.timeout(300):
        while statuses.total() + len(bidders) < count:  # noqa: ASYNC110
            await asyncio.sleep(0.005)


async def last_second(
    port: int, auction_id: str, bidders: Sequence[Bidder], count: int, end_s: float
) -> tuple[float, int]:
    """The p99 time to the answer, from when each bid was due, and how many timely ones were refused."""
    clients, loop = await _clients(port, count), asyncio.get_running_loop()
    answers: list[asyncio.Future[tuple[float, bool]]] = []

    def plan(client: Client, bidder: Bidder, due_s: float) -> None:
        answers.append(answer := loop.create_future())
        request = _request(auction_id, bidder.token, bidder.cmu_ids[0], 1000 + len(answers))

        def send() -> None:
            client.transport.write(request)
            is_timely = time.time() < end_s
            client.on_answer = lambda status: answer.set_result(
                (time.time() - due_s, is_timely and status != 200)
            )

        loop.call_later(due_s - time.time(), send)

    assert time.time() < end_s - 1, "the connections were not open in time"
    for number, client in enumerate(clients):
        plan(client, bidders[number % len(bidders)], end_s - 1 + number / count)
    timed = sorted(await asyncio.wait_for(asyncio.gather(*answers), 60))
    for client in clients:
        client.transport.close()
    return timed[count * 99 // 100 - 1][0], sum(is_refused for _, is_refused in timed)


async def listeners(port: int, auction_id: str, bidders: Sequence[Bidder], count: int) -> list[Listener]:
    async def listener(token: str) -> Listener:
        transport, opened = await asyncio.get_running_loop().create_connection(Listener, "127.0.0.1", port)
        head = f"GET /api/v1/auctions/{auction_id}/stream HTTP/1.1\r\nHost: bench\r\nUpgrade: websocket\r\n"
        head += "Connection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
        head += "Sec-WebSocket-Key: Y2xvY2tmYWxsLWJlbmNoIQ==\r\n"
        transport.write(f"{head}Authorization: Bearer {token}\r\n\r\n".encode())
        await asyncio.wait_for(opened.heard, 60)
        return opened

    opened: list[Listener] = []
    while len(opened) < count:
        batch = range(len(opened), min(count, len(opened) + 100))
        opened += await asyncio.gather(*(listener(bidders[n % len(bidders)].token) for n in batch))
    return opened
