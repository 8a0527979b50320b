"""A loopback relay to the tests' own PostgreSQL, which can lose an answer or fall silent."""

import select
import socket
import threading
from contextlib import suppress

from sqlalchemy import make_url


class Relay:
    def __init__(self, socket_path, store):
        self.socket_path, self._listener = socket_path, socket.create_server(("127.0.0.1", 0))
        url = make_url(store.database_url).set(
            host="127.0.0.1", port=self._listener.getsockname()[1], query={}
        )
        self.store = store.model_copy(update={"database_url": url.render_as_string(hide_password=False)})
        # The commit of a transaction that has sent these bytes reaches the database, and its answer is lost.
        self.lose_commit_of = None
        self.mute_listeners = False
        self.listeners = 0
        # Connections from before a call of `fall_silent` carry nothing, and are never reset.
        self._era = 0
        # If it is set, only the connections that have sent these bytes fall silent.
        self.silence_only = b""
        self._stopped = threading.Event()

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self._stopped.set()
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def fall_silent(self):
        self._era += 1

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(target=self._carry, args=[self._listener.accept()[0]], daemon=True).start()

    def _carry(self, client):
        marked = listens = can_fall_silent = False
        era = self._era
        with client, socket.socket(socket.AF_UNIX) as database, suppress(OSError):
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            database.connect(self.socket_path)
            while not self._stopped.is_set():
                for source in select.select([client, database], [], [], 0.5)[0]:
                    if era != self._era and (can_fall_silent or not self.silence_only):
                        self._stopped.wait()
                        return
                    if not (data := source.recv(2**16)):
                        return
                    if source is database:
                        if not (listens and self.mute_listeners):
                            client.sendall(data)
                        continue
                    can_fall_silent = can_fall_silent or self.silence_only in data
                    database.sendall(data)
                    if b"LISTEN" in data:
                        listens, self.listeners = True, self.listeners + 1
                    marked = marked or (self.lose_commit_of is not None and self.lose_commit_of in data)
                    if marked and b"COMMIT" in data:
                        self.lose_commit_of = None
                        database.recv(2**16)
                        return
