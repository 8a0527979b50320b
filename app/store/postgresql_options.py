"""What becomes of each of libpq's keywords: Clockfall applies it, asyncpg does, or it is refused by name.

A keyword that is not named here goes to asyncpg, which sends all but its own to the server as settings.
"""

import os
import re
import socket
import ssl
from dataclasses import dataclass, field

from app.store.postgresql_url import Host, hosts_in, refuse_url
from clearing.refusal import one_of

CONNECT_TIMEOUT_S = 3
_LARGEST_NUMBER = 2**31 - 1
_TLS_VERSIONS = ("TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3")
_CHOICES = {
    "gsslib": ("gssapi", "sspi"),
    "requiressl": ("0", "1"),
    "ssl": ("true",),
    "ssl_max_protocol_version": _TLS_VERSIONS,
    "ssl_min_protocol_version": _TLS_VERSIONS,
    "sslmode": ("disable", "allow", "prefer", "require", "verify-ca", "verify-full"),
    "sslnegotiation": ("postgres", "direct"),
    "target_session_attrs": ("any", "read-write", "read-only", "primary", "standby", "prefer-standby"),
}
# asyncpg lacks these features. The values listed are those that a connection without them satisfies.
_LACKING: dict[str, tuple[str, ...]] = {
    "channel_binding": ("disable", "prefer"),
    "gssdelegation": ("0",),
    "gssencmode": ("disable", "prefer"),
    "load_balance_hosts": ("disable",),
    "max_protocol_version": ("3.0", "3.2", "latest"),
    "min_protocol_version": ("3.0",),
    "oauth_client_id": (),
    "oauth_client_secret": (),
    "oauth_issuer": (),
    "oauth_scope": (),
    "replication": ("0", "false", "no", "off"),
    "require_auth": (),
    "requirepeer": (),
    "scram_client_key": (),
    "scram_server_key": (),
    "sslcertmode": ("allow",),
    "sslcompression": ("0",),
    "sslcrldir": (),
    "sslkeylogfile": (),
    "sslsni": ("1",),
}
# Each keyword's socket option, and the most that Linux allows. macOS has its own name for the first.
_TCP_OPTIONS = {
    "keepalives_idle": ("TCP_KEEPIDLE" if hasattr(socket, "TCP_KEEPIDLE") else "TCP_KEEPALIVE", 32767),
    "keepalives_interval": ("TCP_KEEPINTVL", 32767),
    "keepalives_count": ("TCP_KEEPCNT", 127),
    "tcp_user_timeout": ("TCP_USER_TIMEOUT", _LARGEST_NUMBER),
}

SocketOption = tuple[int, int, int]


@dataclass(frozen=True)
class ConnectionOptions:
    hosts: tuple[Host, ...]
    timeout_s: int | None
    target_session_attrs: str
    application_name: str | None
    socket_options: tuple[SocketOption, ...]
    for_driver: dict[str, str] = field(repr=False)


def _check_choices(keywords: dict[str, str]) -> None:
    for name, value in keywords.items():
        # asyncpg also takes "verify_full" and "TLSv1_2".
        spellings = {value, value.replace("_", "-"), value.replace("_", ".")}
        if name in _CHOICES and spellings.isdisjoint(_CHOICES[name]):
            raise refuse_url(f"{name} must be {one_of(_CHOICES[name])}")
        if name in _LACKING and value.lower() not in _LACKING[name]:
            other = f", or make it {one_of(_LACKING[name])}" if _LACKING[name] else ""
            raise refuse_url(f"{name} asks for something that Clockfall cannot do. Remove it{other}")


def _take_number(keywords: dict[str, str], name: str, default: int, most: int = _LARGEST_NUMBER) -> int:
    """As in libpq, a negative number counts as zero."""
    text = keywords.pop(name, str(default)).strip()
    if not re.fullmatch("-?[0-9]{1,10}", text) or int(text) > most:
        raise refuse_url(f"{name} must be a whole number, at most {most}")
    return max(int(text), 0)


def _take_socket_options(keywords: dict[str, str]) -> tuple[SocketOption, ...]:
    options = [(socket.SOL_SOCKET, socket.SO_KEEPALIVE, min(_take_number(keywords, "keepalives", 1), 1))]
    for name, (constant, most) in _TCP_OPTIONS.items():
        if value := _take_number(keywords, name, 0, most):  # Zero leaves the system's default.
            if not hasattr(socket, constant):
                raise refuse_url(f"{name} is not supported on this operating system. Remove it")
            options.append((socket.IPPROTO_TCP, getattr(socket, constant), value))
    return tuple(options)


def _translate_tls(keywords: dict[str, str]) -> None:
    for name, on in (("ssl", "true"), ("requiressl", "1")):
        if keywords.pop(name, None) != on:
            continue
        if keywords.setdefault("sslmode", "require") in ("disable", "allow", "prefer"):
            raise refuse_url(f"{name} asks for TLS, and sslmode does not. Keep one")
    if keywords.get("sslrootcert") == "system":
        # Anyone can get a certificate from a public authority, so only the host's name proves anything.
        if keywords.setdefault("sslmode", "verify-full") != "verify-full":
            raise refuse_url("sslrootcert=system needs sslmode=verify-full")
        if not (path := ssl.get_default_verify_paths().cafile):
            raise refuse_url("sslrootcert=system finds no file of authorities. Give a file's path")
        keywords["sslrootcert"] = path


def connection_options(keywords: dict[str, str]) -> ConnectionOptions:
    _check_choices(keywords)
    hosts = hosts_in(keywords)
    rest = {name: keywords[name] for name in keywords.keys() - {"host", "hostaddr", "port", *_LACKING}}
    _translate_tls(rest)
    if rest.get("client_encoding") == "auto":  # Python's text is Unicode in every locale.
        del rest["client_encoding"]
    # Otherwise a brief loss of the primary would leave the pool's connections on a standby for good.
    default_target = os.environ.get("PGTARGETSESSIONATTRS") or ("read-write" if len(hosts) > 1 else "any")
    fallback_name = rest.pop("fallback_application_name", None)
    return ConnectionOptions(
        hosts=hosts,
        timeout_s=_take_number(rest, "connect_timeout", CONNECT_TIMEOUT_S) or None,
        target_session_attrs=rest.pop("target_session_attrs", default_target),
        application_name=rest.pop("application_name", fallback_name),
        socket_options=_take_socket_options(rest),
        for_driver=rest,
    )
