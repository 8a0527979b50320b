"""A bidder's client. It places exit bids, then follows the auction to its end through any dropped connection.

CLOCKFALL_TOKEN=... python examples/bidder.py http://127.0.0.1:8000 t1-example ALDER-2=52.10
"""

import asyncio
import json
import os
import sys
import uuid

from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed

ENDED = ("cleared", "not_cleared", "cancelled")


async def bid_and_follow(server: str, auction_id: str, prices: dict[str, str]) -> None:
    address = f"ws{server.removeprefix('http')}/api/v1/auctions/{auction_id}/stream"
    headers = {"Authorization": f"Bearer {os.environ['CLOCKFALL_TOKEN']}"}
    bids = [{"cmu_id": cmu_id, "exit_price": price} for cmu_id, price in prices.items()]
    # The same key on every try, so that a bid whose receipt was lost counts once.
    unanswered = {"type": "bids", "bids": bids, "idempotency_key": str(uuid.uuid4())} if bids else None

    async for socket in connect(address, additional_headers=headers):  # It connects again, with a back-off.
        sent, status = False, None
        try:
            async for text in socket:
                message = json.loads(text)
                if auction := message.get("auction"):
                    status = auction["status"]
                    print("auction", status, json.dumps(auction["round"]), flush=True)
                if message["type"] == "receipt":
                    print("receipt", json.dumps(message["receipt"]), flush=True)
                    unanswered = None
                elif message["type"] == "refusal":
                    if message["problem"]["status"] < 500:
                        sys.exit(f"Refused: {message['problem']['detail']}")
                    sent = False
                    await asyncio.sleep(1)
                if status in ENDED:
                    return
                if unanswered and not sent and status == "open":
                    await socket.send(json.dumps(unanswered))
                    sent = True
        except ConnectionClosed:
            continue


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    asyncio.run(bid_and_follow(sys.argv[1], sys.argv[2], dict(each.split("=") for each in sys.argv[3:])))
