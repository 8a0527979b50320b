"""A real nginx on loopback, with the configuration that the manual gives.

Run as a program, it installs nginx if the machine has none.
"""

import os
import re
import shutil
import socket
import subprocess
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.support import debian
from tests.support.files import ROOT
from tests.support.server import eventually


def installed():
    return shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")


def _write_certificate(folder):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "localhost")])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), critical=False)
    pem = serialization.Encoding.PEM
    (folder / "certificate.pem").write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem))
    (folder / "private.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )


def _configuration(folder, port, server_ports):
    """Only its addresses and paths are changed."""
    text = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text(), re.DOTALL)[1]
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    changes = {
        "127.0.0.1:8000;": f"127.0.0.1:{server_ports[0]};",
        "127.0.0.1:8001;": f"127.0.0.1:{server_ports[1]};",
        "listen 443 ": f"listen 127.0.0.1:{port} ",
        "/etc/clockfall/": f"{folder}/",
        "http {": "http {" + "".join(f" {kind}_temp_path {folder}/{kind};" for kind in kinds),
    }
    for old, new in changes.items():
        assert old in text, old
        text = text.replace(old, new)
    return f"daemon off; pid {folder}/pid; error_log {folder}/log;\n{text}"


def _is_listening(port):
    with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


@contextmanager
def running_nginx(folder, server_ports):
    """Yields its port and its certificate."""
    if not installed():
        pytest.skip("nginx is not installed")
    folder.mkdir()
    _write_certificate(folder)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (folder / "nginx.conf").write_text(_configuration(folder, port, server_ports))
    with subprocess.Popen([installed(), "-e", folder / "log", "-c", folder / "nginx.conf"]) as nginx:
        try:
            eventually(lambda: nginx.poll() is not None or _is_listening(port))
            assert nginx.poll() is None, (folder / "log").read_text()
            yield port, folder / "certificate.pem"
        finally:
            nginx.terminate()


if __name__ == "__main__":
    if not installed():
        debian.install_package("nginx")
    print(f"nginx in {installed()}" if installed() else "There is no nginx, so its tests will be skipped.")
