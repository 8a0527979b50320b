"""With a storage key, nothing secret can be read from the database or a backup."""

import secrets
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest
from sqlalchemy import select

from app.settings import Settings
from app.store.tables import code_sheets, shared_secrets
from tests.prequalification.samples import EXISTING, complete
from tests.prequalification.test_service import attach, seats_at
from tests.support.accounts import Browser, joined
from tests.support.commands import clockfall, flags_for
from tests.support.server import ok, refused

VARIABLE, PRICE, DOCUMENT = "CLOCKFALL_STORAGE_KEY_FILE", "41.37", b"A marked document. " * 50
DRAFT = "A marked draft"


@pytest.fixture
def keys(tmp_path):
    paths = [tmp_path / name for name in ("first.key", "second.key")]
    for path in paths:
        path.write_text(f"{secrets.token_hex(32)}\n")
    return paths


def keyed(store, key):
    return store.model_copy(update={"storage_key_file": key})


def fill(server):
    """Stores one of each kind of secret, and returns them with the seats."""
    applicant = seats_at(server).alder
    ok(applicant.post("applications", {"applications": [complete(EXISTING, "E1")]}))
    kept = ok(attach(applicant, "E1", "bank_details", DOCUMENT))
    live = SimpleNamespace(server=server, auctioneer=server.create(), alder=server.user("bidder", "Alder"))
    server.open_round()
    _, totp_secret = joined(live)
    ok(live.alder.bid("A1", PRICE))
    ok(live.alder.post("draft-bids", {"drafts": [{"cmu_id": "A2", "typed": DRAFT}]}))
    live.codes, database = ok(live.alder.get("verification-codes"))["codes"], server.service.database
    [sheet] = server.run(database.rows(select(code_sheets)))
    shared = server.run(database.rows(select(shared_secrets)))
    live.totp_secret, live.kept = totp_secret, kept
    live.marks = [
        f'"{PRICE}"',
        DRAFT,
        "A marked document",
        DOCUMENT[:30].hex(),
        totp_secret,
        server.service.registry.runners["t4"].auction.state.created.lottery_seed,
        database.cipher.open(sheet.secret, ("code_sheets", "t4", "Alder", 1)),
        *(database.cipher.open(value, ("shared_secrets", name)) for name, value in shared),
    ]
    return live


def found_in_storage(live, store, tmp_path, request):
    """The marks that are in the raw files, a dump or a backup."""
    clockfall("backup", backup := tmp_path / f"{secrets.token_hex(4)}.backup", store=store)
    data = backup.read_bytes().replace(b'\\"', b'"')
    if store.database_url:
        postgresql, name = (
            request.getfixturevalue("postgresql"),
            store.database_url.partition("?")[0].split("/")[-1],
        )
        postgresql.psql("CHECKPOINT;")
        oid = (
            postgresql.psql(f"SELECT 'oid=' || oid FROM pg_database WHERE datname = '{name}';")
            .split("oid=")[1]
            .split()[0]
        )
        files = Path(postgresql.pgdata, "base", oid).iterdir()
        data += postgresql.dump(store.database_url).encode()
    else:
        files = store.data_dir.glob("*.sqlite3*")
    data += b"".join(path.read_bytes() for path in files)
    return [mark for mark in live.marks if mark.encode() in data], backup


def check_whole(live, server):
    alder = live.alder.at(server=server)
    assert (alder.prices(), ok(alder.get("verification-codes"))["codes"]) == ({"A1": PRICE}, live.codes)
    assert [each["typed"] for each in ok(alder.get("draft-bids"))["drafts"]] == [DRAFT]
    assert (
        alder.at("pq").get(f"applications/E1/documents/{live.kept['document']['sha256']}").content == DOCUMENT
    )
    server.advance(minutes=1)
    browser = Browser(server)
    ok(browser.sign_in(code=browser.code(live.totp_secret)))


def test_nothing_secret_is_in_the_files_a_dump_or_a_backup(
    start_server, store, keys, tmp_path, request, monkeypatch
):
    monkeypatch.setenv(VARIABLE, str(keys[0]))
    live = fill(server := start_server(keyed(store, keys[0])))
    assert ok(live.auctioneer.get("/me"))["storage_encrypted"]
    assert server.failures() == []
    server.stop()
    found, backup = found_in_storage(live, store, tmp_path, request)
    assert found == []
    restored = Settings(data_dir=tmp_path / "restored", storage_key_file=keys[0])
    monkeypatch.setenv(VARIABLE, str(keys[1]))
    assert "backup is encrypted with another" in clockfall("restore", backup, store=restored, status=2).err
    monkeypatch.setenv(VARIABLE, str(keys[0]))
    clockfall("restore", backup, store=restored)
    check_whole(live, start_server(restored, server.clock))


def test_a_database_in_use_is_encrypted_and_then_given_another_key(
    start_server, store, keys, tmp_path, request, monkeypatch
):
    live = fill(server := start_server(store))
    monkeypatch.setenv(VARIABLE, str(keys[0]))
    if store.database_url:
        assert "Stop every one" in clockfall("encrypt", store=store, status=2).err
    server.stop()
    found, plain_backup = found_in_storage(live, store, tmp_path, request)
    assert len(found) >= len(live.marks) - 1
    assert "clockfall encrypt" in clockfall("token", "--list", store=store, status=2).err
    clockfall("encrypt", store=store)
    assert found_in_storage(live, store, tmp_path, request)[0] == []

    monkeypatch.setenv(VARIABLE, str(keys[1]))
    assert "another storage key" in clockfall("serve", "--port", "0", store=store, status=2).err
    assert "--old-key-file" in clockfall("encrypt", store=store, status=2).err
    assert "is now" in clockfall("encrypt", "--old-key-file", keys[0], store=store).out
    assert "already" in clockfall("encrypt", "--old-key-file", keys[0], store=store).out
    restored = Settings(data_dir=tmp_path / "restored")
    clockfall("restore", plain_backup, store=restored)
    assert found_in_storage(live, restored, tmp_path, request)[0] == []
    monkeypatch.delenv(VARIABLE)
    assert f"Set {VARIABLE}" in clockfall("token", "--list", store=store, status=2).err
    check_whole(live, start_server(keyed(store, keys[1]), server.clock))


_KILLED_AT = """
import os, signal, sys
from app.cli.main import main
from app.store import encryption
name = sys.argv.pop(1)
step = getattr(encryption, name)
def die(*given):
    if name != "purge":
        step(*given)
    os.kill(os.getpid(), signal.SIGKILL)
setattr(encryption, name, die)
main()
"""


@pytest.mark.parametrize("step", ["_recode", "purge"])
def test_encrypting_survives_being_killed(start_server, store, keys, tmp_path, request, monkeypatch, step):
    live = fill(server := start_server(store))
    server.stop()
    monkeypatch.setenv(VARIABLE, str(keys[0]))
    killed = subprocess.run(
        [sys.executable, "-c", _KILLED_AT, step, "encrypt", *flags_for(store)], check=False
    )
    assert killed.returncode == -signal.SIGKILL
    assert ("already" in clockfall("encrypt", store=store).out) == (step == "purge")
    assert found_in_storage(live, store, tmp_path, request)[0] == []
    check_whole(live, start_server(keyed(store, keys[0]), server.clock))


def test_a_value_that_is_moved_to_another_row_is_refused_and_the_log_stays_locked(
    start_server, tmp_path, keys, monkeypatch
):
    live = fill(server := start_server(store := Settings(data_dir=tmp_path / "data")))
    server.stop()
    monkeypatch.setenv(VARIABLE, str(keys[0]))
    clockfall("encrypt", store=store)
    with closing(sqlite3.connect(store.data_dir / "clockfall.sqlite3")) as database, database:
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            database.execute("UPDATE events SET record = ''")
        database.execute("INSERT INTO code_sheets SELECT auction, 'Birch', sheet, secret FROM code_sheets")
    birch = start_server(keyed(store, keys[0]), live.server.clock).user("bidder", "Birch")
    refused(birch.get("verification-codes"), 503, "store_damaged")


@pytest.mark.parametrize("text", [None, "", "abc", "g" * 64, "a" * 65])
def test_a_bad_key_file_is_refused_and_nothing_is_made(tmp_path, monkeypatch, text):
    if text is not None:
        (tmp_path / "key").write_text(text)
    monkeypatch.setenv(VARIABLE, str(tmp_path / "key"))
    assert "storage key" in clockfall("token", "--list", "--data-dir", tmp_path / "data", status=2).err
    assert not (tmp_path / "data").exists()


def test_an_earlier_backup_foretells_no_code(start_server, tmp_path):
    server = start_server(store := Settings(data_dir=tmp_path / "data"))
    server.create()
    clockfall("backup", backup := tmp_path / "early.backup", store=store)
    clockfall("restore", backup, store=(copy := Settings(data_dir=tmp_path / "copy")))
    sheets = [
        set(ok(each.user("bidder", "Alder").request(method, "verification-codes"))["codes"])
        for each in (server, start_server(copy, server.clock))
        for method in ("GET", "POST")
    ]
    assert len(set.union(*sheets)) > 150
