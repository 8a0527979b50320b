"""How a URL is read, and which are refused before any host is tried."""

import pytest

from app.settings import Settings
from app.store.connecting import database_url
from app.store.postgresql_options import connection_options
from app.store.postgresql_url import keywords_of
from clearing.refusal import Refusal


def read(text):
    return database_url(Settings(database_url=text))


def options_of(text):
    return connection_options(keywords_of(read(text)))


@pytest.mark.parametrize(
    ("text", "hosts"),
    [
        ("postgresql:///db", [("", "")]),
        ("postgresql://:6000/db", [("", "6000")]),
        ("postgres://a", [("a", "")]),
        ("postgresql+asyncpg://u@a:1/db", [("a", "1")]),
        ("postgresql://a/db?port=1", [("a", "1")]),
        ("postgresql://a:1/db?host=a&port=1&sslmode=", [("a", "1")]),
        ("postgresql://u:p@a:1,b,[::1]:3/db", [("a", "1"), ("b", ""), ("::1", "3")]),
        ("postgresql://[::1]/db", [("::1", "")]),
        ("postgresql://%2Frun%2Fpg:1/db", [("/run/pg", "1")]),
        ("postgresql:///db?host=/run/pg,::1&port=1", [("/run/pg", "1"), ("::1", "1")]),
        ("postgresql:///db?host=a,b&port=1,2", [("a", "1"), ("b", "2")]),
        ("postgresql:///db?host=a:1,[::1]:2", [("a", "1"), ("::1", "2")]),
        ("postgresql:///db?hostaddr=127.0.0.1", [("127.0.0.1", "")]),
    ],
)
def test_hosts(text, hosts):
    assert list(options_of(text).hosts) == hosts


@pytest.mark.parametrize(
    ("text", "user", "password"),
    [
        ("postgresql://u:s%40%2F%25+t@a/db", "u", "s@/%+t"),
        ("postgresql://u@server:s/e?c#r:t@a/db", "u@server", "s/e?c#r:t"),
        ("postgresql://u:sec@ret@a/db", "u", "sec@ret"),
        ("postgresql://a:1/db?user=u@server&password=sec@ret", "u@server", "sec@ret"),
    ],
)
def test_credentials(text, user, password):
    url = read(text)
    assert (url.username, url.password, url.host, url.database) == (user, password, "a", "db")
    assert ":***@a" in repr(url)


@pytest.mark.parametrize(
    ("option", "timeout_s"), [("", 3), ("connect_timeout=10", 10), ("connect_timeout=0", None)]
)
def test_the_timeout(option, timeout_s):
    assert options_of(f"postgresql://a/db?{option}").timeout_s == timeout_s


REFUSED = """
    channel_binding=require connect_timeout=soon dbname=other gssdelegation=1 gssencmode=require gsslib=x
    host=b hostaddr=127.0.0.1 keepalives=yes keepalives_count=128 keepalives_idle=1.5
    keepalives_interval=40000 load_balance_hosts=random max_protocol_version=2 min_protocol_version=3.2
    oauth_client_id=x oauth_client_secret=hunter2 oauth_issuer=x oauth_scope=x password=hunter2b port=1,2
    port=65536 replication=database require_auth=scram-sha-256 requirepeer=postgres
    requiressl=1&sslmode=disable scram_client_key=hunter2 scram_server_key=hunter2
    service=x&servicefile=/dev/null ssl=false ssl_max_protocol_version=SSLv3 ssl_min_protocol_version=1.2
    sslcertmode=require sslcompression=1 sslcrldir=x sslkeylogfile=x sslmode=on sslnegotiation=x
    sslrootcert=system&sslmode=require sslsni=0 target_session_attrs=master tcp_user_timeout=1s
"""


@pytest.mark.parametrize("option", REFUSED.split())
def test_what_cannot_be_honoured_is_refused_by_name(option):
    with pytest.raises(Refusal, match=rf"\b{option.partition('=')[0]}\b") as refusal:
        read(f"postgresql://u:hunter2@a/db?{option}")
    assert "hunter2" not in refusal.value.detail


@pytest.mark.parametrize(
    "text",
    [
        "postgresql://u:hunter2/db",
        "postgresql://u:x@hunter2/hunter2@a/db",
        "postgresql://u:x@y?hunter2@a/db",
        "postgresql://u:hunter2@[::1/db",
        "postgresql://a/db?password=x&hunter2",
        "mysql://u:hunter2@a/db",
        "host=a password=hunter2",
    ],
)
def test_a_malformed_url_is_refused_without_its_password(text):
    with pytest.raises(Refusal, match="database URL") as refusal:
        read(text)
    assert "hunter2" not in refusal.value.detail


def test_a_service_gives_defaults_that_are_checked_like_the_url(tmp_path, monkeypatch):
    file = tmp_path / "services"
    monkeypatch.setenv("PGSERVICEFILE", str(file))
    file.write_text("[live]\nhost=a,b\nport=1\ndbname=x\npassword=5%\n[bound]\nchannel_binding=require\n")
    options = options_of("postgresql:///db?service=live")
    assert options.hosts == (("a", "1"), ("b", "1"))
    assert options.for_driver == {"dbname": "db", "password": "5%"}
    with pytest.raises(Refusal, match="channel_binding"):
        read("postgresql://?service=bound")
    file.write_text("password=hunter2\n")
    with pytest.raises(Refusal, match="not a valid service file") as refusal:
        read("postgresql://?service=live")
    assert "hunter2" not in refusal.value.detail
