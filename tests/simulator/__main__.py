"""Many simulated auctions, or one again from its seed."""

import argparse
import logging

from app import logs
from tests.simulator.world import simulate

parser = argparse.ArgumentParser(prog="python -m tests.simulator", description=__doc__)
parser.add_argument("--first", type=int, default=0, help="the first seed")
parser.add_argument("--count", type=int, default=10_000)
parser.add_argument("--show", action="store_true", help="print the log of an auction that fails")
asked = parser.parse_args()
logs.configure(logging.CRITICAL)
try:
    seen = simulate(range(asked.first, asked.first + asked.count))
except AssertionError as error:
    for entry in error.world.store.entries if asked.show else ():
        print(entry.sequence, entry.received_at.time(), entry.type, str(entry.data)[:200])
    raise
print(
    f"{asked.count:,} auctions kept every invariant.",
    *(f"{n:>10,} {what}" for what, n in seen.most_common()),
    sep="\n",
)
