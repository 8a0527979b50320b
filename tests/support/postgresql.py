"""A real PostgreSQL that needs no set-up. It listens only on a Unix socket in its own private folder."""

import os
import shlex
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from tests.support.postgresql_programs import programs_folder, run_program, server_account

# With no TCP listener this only names the socket, so any number of servers can share it.
_PORT = 5432


class PostmasterInfo(NamedTuple):
    pid: int
    socket_path: Path


class PostgresqlServer:
    def __init__(self, folder):
        self._folder = folder
        self._log_path = folder / "log"
        self.pgdata = folder / "data"

    def create_empty(self):
        self._run("initdb", "-D", self.pgdata, "-U", "postgres", "--auth=trust", "-E", "UTF8", "--no-sync")

    def create_as_standby_of(self, primary):
        options = ("--write-recovery-conf", "--checkpoint=fast", "--no-sync")
        self._run("pg_basebackup", "-D", self.pgdata, "-d", primary.get_uri(), *options)

    def is_running(self):
        return run_program(programs_folder() / "pg_ctl", "status", "-D", self.pgdata).returncode == 0

    def ensure_postgres_running(self):
        if not self.is_running():
            options = shlex.join(["-h", "", "-k", str(self._folder), "-p", str(_PORT)])
            self._run("pg_ctl", "start", "--wait", "-D", self.pgdata, "-l", self._log_path, "-o", options)

    def stop(self):
        """The data is about to be deleted, so there is no need for a checkpoint."""
        if self.is_running():
            self._run("pg_ctl", "stop", "--wait", "-D", self.pgdata, "--mode=immediate")

    def get_uri(self, database="postgres"):
        return f"postgresql://postgres@/{database}?host={self._folder}&port={_PORT}"

    def get_pid(self):
        return int((self.pgdata / "postmaster.pid").read_text().splitlines()[0])

    def get_postmaster_info(self):
        return PostmasterInfo(self.get_pid(), self._folder / f".s.PGSQL.{_PORT}")

    def psql(self, statement):
        return self._run("psql", "--no-psqlrc", "-d", self.get_uri(), "-c", statement)

    def dump(self, url):
        return self._run("pg_dump", url)

    def _run(self, name, *arguments):
        done = run_program(programs_folder() / name, *arguments)
        if done.returncode:
            log = self._log_path.read_text(errors="replace")[-2000:] if self._log_path.exists() else ""
            raise RuntimeError(f"{name} failed: {done.stderr}{log}")
        return done.stdout


@contextmanager
def running_postgresql(standby_of=None, under="/tmp"):
    """A Unix socket's path must be short, and the server's account must reach it. TMPDIR may fail either."""
    folder = Path(tempfile.mkdtemp(prefix="clockfall-pg-", dir=under))
    server = PostgresqlServer(folder)
    try:
        if account := server_account():
            os.chown(folder, account.pw_uid, account.pw_gid)
        if standby_of:
            server.create_as_standby_of(standby_of)
        else:
            server.create_empty()
        try:
            server.ensure_postgres_running()
            yield server
        finally:
            server.stop()
    finally:
        shutil.rmtree(folder, ignore_errors=True)
