"""Reads a PostgreSQL URL into libpq's keywords. No refusal here quotes the URL: it holds the password."""

import configparser
import os
import re
from typing import NamedTuple
from urllib.parse import unquote, unquote_plus

from sqlalchemy import URL

from clearing.refusal import Refusal, quoted

# A password may hold an unescaped "@", "/" or "?". The look-ahead keeps an "@" in the options out of it.
_URL = re.compile(
    r"""[\w+]+://
    (?:(?![^@]*/[^@]*\?\w+=) (?P<user>[^:/?]*) (?::(?P<password>.*?))? @)?
    (?P<hosts>[^/?@]*) (?:/(?P<dbname>[^?]*))? (?:\?(?P<options>.*))?""",
    re.VERBOSE,
)
_HOST_AND_PORT = re.compile(r"(?:\[(?P<ipv6>[^\]]+)\]|(?P<name>[^:\[\]]*))(?::(?P<port>[^:]*))?")
_SYNONYMS = {"database": "dbname"}


class Host(NamedTuple):
    """A name, an address or a socket's folder. What is empty is left to PGHOST, PGPORT and the defaults."""

    name: str
    port: str

    def __str__(self) -> str:
        return (self.name or "the default host") + (f" port {self.port}" if self.port else "")


def malformed_url() -> Refusal:
    return Refusal(
        "invalid_value",
        "A database URL looks like postgresql://USER:PASSWORD@HOST:PORT/DATABASE?OPTION=VALUE. "
        "Percent-encode any punctuation in the password.",
    )


def refuse_url(fault: str) -> Refusal:
    return Refusal("invalid_value", f"In the database URL, {fault}.")


def _host(text: str) -> Host:
    if found := _HOST_AND_PORT.fullmatch(text):
        return Host(found["ipv6"] or found["name"], found["port"] or "")
    raise malformed_url()


def _listed_host(text: str) -> Host:
    """In the `host` option, a folder or an IPv6 address has colons that bring no port."""
    is_bare_ipv6 = text.count(":") > 1 and not text.startswith("[")
    return Host(text, "") if text.startswith("/") or is_bare_ipv6 else _host(text)


def hosts_in(keywords: dict[str, str]) -> tuple[Host, ...]:
    if "host" in keywords and "hostaddr" in keywords:
        raise refuse_url("hostaddr is not supported beside a host. Give one or the other")
    named = [_listed_host(each) for each in keywords.get("host", keywords.get("hostaddr", "")).split(",")]
    ports = keywords.get("port", "").split(",")
    if len(ports) == 1:
        ports *= len(named)
    if len(ports) != len(named):
        raise refuse_url("port must be one number, or one for each host")
    hosts = tuple(Host(host.name, host.port or port) for host, port in zip(named, ports, strict=True))
    for host in hosts:
        if host.port and not (re.fullmatch("[0-9]{1,5}", host.port) and 0 < int(host.port) < 2**16):
            raise refuse_url("a port must be a number from 1 to 65535")
        if host.name.startswith("@"):
            raise refuse_url("host cannot be an abstract socket. Give the socket's folder")
    return hosts


def _before_the_options(found: re.Match[str]) -> dict[str, str]:
    if re.search("@.*/", found["dbname"] or ""):  # The rest of a password has been taken for the database.
        raise malformed_url()
    hosts = [_host(each) for each in found["hosts"].split(",")]
    parts = {name: found[name] for name in ("user", "password", "dbname")}
    parts["host"] = ",".join(host.name for host in hosts)
    if any(host.port for host in hosts):
        parts["port"] = ",".join(host.port for host in hosts)
    return {name: unquote(value) for name, value in parts.items() if value}


def _options(text: str) -> dict[str, str]:
    options = {}
    for option in filter(None, text.split("&")):
        name, equals, value = map(unquote_plus, option.partition("="))
        if not equals or not re.fullmatch(r"[\w.]+", name):
            raise malformed_url()
        if value:
            options[_SYNONYMS.get(name, name)] = value
    return options


def _service(name: str, path: str) -> dict[str, str]:
    """The driver would pass over a missing service, and over every keyword in it that it does not know."""
    services = configparser.ConfigParser(interpolation=None)
    try:
        services.read(os.path.expanduser(path))
    except (configparser.Error, UnicodeError):  # The error quotes a line, which may be the password's.
        raise refuse_url(f"service cannot be used, because {path} is not a valid service file") from None
    if not services.has_section(name):
        raise refuse_url(f"the service {quoted(name)} is not in {path}")
    return {_SYNONYMS.get(keyword, keyword): value for keyword, value in services[name].items() if value}


def read_keywords(text: str) -> dict[str, str]:
    if not (found := _URL.fullmatch(text)):
        raise malformed_url()
    keywords = _before_the_options(found)
    for name, value in _options(found["options"] or "").items():
        # libpq takes the second and the driver the first, so either guess could open the wrong database.
        if keywords.setdefault(name, value) != value:
            raise refuse_url(f'{name} has one value before the "?" and another after it. Keep one')
    path = keywords.pop("servicefile", None) or os.environ.get("PGSERVICEFILE") or "~/.pg_service.conf"
    if service := keywords.pop("service", None):
        return _service(service, path) | keywords
    return keywords


def url_with(keywords: dict[str, str]) -> URL:
    """The password goes where a printed URL hides it. Sockets and lists of hosts stay among the options."""
    options, (first, *others) = dict(keywords), hosts_in(keywords)
    url = URL.create(
        "postgresql+asyncpg",
        username=options.pop("user", None),
        password=options.pop("password", None),
        database=options.pop("dbname", None),
    )
    if first.name and not first.name.startswith("/") and not others:
        url = url.set(host=first.name, port=int(first.port) if first.port else None)
        options = {name: options[name] for name in options.keys() - {"host", "hostaddr", "port"}}
    return url.set(query=options)


def keywords_of(url: URL) -> dict[str, str]:
    parts = {
        "user": url.username,
        "password": url.password,
        "host": url.host,
        "port": url.port,
        "dbname": url.database,
    }
    options = {name: values[-1] for name, values in url.normalized_query.items()}
    return options | {name: str(value) for name, value in parts.items() if value}
