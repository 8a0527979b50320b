"""Each connection takes a file. When files run short, spectators go first, so that bidders get in."""

import sys
import time
from collections import Counter
from contextlib import suppress
from itertools import islice

import structlog

from app.intake.transport import IntakeTransport
from clearing.refusal import Refusal

_MOST_FILES = 2**16
# For the database, the pages' files, and the connections that the intake hands over at once.
_SPARE_FILES = 300
_LOGGED_EVERY_S = 10


def raise_file_limit() -> int:
    """Returns the limit that is then in force."""
    if sys.platform == "win32":
        return _MOST_FILES
    import resource

    soft, hard = (
        sys.maxsize if each == resource.RLIM_INFINITY else each
        for each in resource.getrlimit(resource.RLIMIT_NOFILE)
    )
    with suppress(ValueError, OSError):
        wanted = max(soft, min(hard, _MOST_FILES))
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
        soft = wanted
    return min(soft, _MOST_FILES)


class Room:
    def __init__(self, files: int) -> None:
        # By the intake's number, the oldest first.
        self.connections: dict[int, IntakeTransport] = {}
        self._places = max(files - _SPARE_FILES, files // 2)
        self._logged_at_s = -float(_LOGGED_EVERY_S)

    def admit_spectator(self, open_sockets: int = 0) -> None:
        """Half of the places are kept for those who are signed in."""
        if max(len(self.connections), open_sockets) > self._places // 2:
            self._log("spectators turned away")
            detail = "The server is keeping its last connections for bidders. Try again soon, or sign in."
            raise Refusal("too_many_spectators", detail, kind="unavailable")

    def keep_some_free(self) -> None:
        """A connection that sends nothing cannot be told to go, so the oldest strangers are cut off.

        If they are too few, so are the oldest connections of the account that has most.
        """
        if len(self.connections) > self._places:
            self._log("connections cut off")
            wanted, held = self._places // 10, Counter(each.user for each in self.connections.values())
            greediest, most = held.most_common(1)[0]
            # The newest strangers may be bidders whose first request is still to be read.
            user = greediest if held[None] < 2 * wanted and most > 2 * wanted else None
            oldest = (each for each in self.connections.values() if each.user == user)
            for transport in list(islice(oldest, wanted)):
                transport.abort()

    def _log(self, what: str) -> None:
        if (now_s := time.monotonic()) - self._logged_at_s >= _LOGGED_EVERY_S:
            self._logged_at_s = now_s
            structlog.get_logger().warning(what, connections=len(self.connections), places=self._places)
