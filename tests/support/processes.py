"""`clockfall serve` in its own process, on the real clock."""

import asyncio
import re
import subprocess
from datetime import UTC, datetime

from app.accounts import operator
from app.store.database import open_database
from tests.support.commands import COMMAND, flags_for
from tests.support.forked_command import Forked
from tests.support.server import User, eventually, http_client
from tests.support.shapes import SHAPES


class ServerProcess:
    def __init__(self, store, log_path, flags=(), launcher=(), *, forked=False):
        self.settings, self.log_path, self.sockets = store, log_path, []
        self.shapes = SHAPES
        self.http = http_client()
        command = [*launcher, COMMAND, "serve", "--port", "0", *flags_for(store), *flags]
        with log_path.open("w") as log:
            self.process = (
                Forked(command, (log_path, log_path))
                if forked
                else subprocess.Popen(command, stdout=log, stderr=log)
            )

    @property
    def url(self):
        return eventually(lambda: re.search(r"http://127.0.0.1:\d+", self.log_path.read_text()), 90)[0]

    @property
    def port(self):
        return int(self.url.rpartition(":")[2])

    def ready(self):
        assert self.http.get(f"{self.url}/readyz").status_code == 200
        return self

    def user(self, role, company=None):
        async def token():
            async with (
                open_database(self.settings) as database,
                operator.changing(self.settings, database) as log,
            ):
                return await operator.make_token(log, role, company, None)

        return User(self, asyncio.run(token()))

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        while self.sockets:
            self.sockets.pop().close()
        self.process.terminate()
        try:
            return self.process.wait(30)
        finally:
            self.kill()
            self.http.close()


def starting_now(**lengths_s):
    return {"start": datetime.now(UTC).isoformat(), **lengths_s}
