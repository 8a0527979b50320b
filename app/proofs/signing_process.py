"""Signs what it is sent, as a script. Each line is a private key in hex, a space, and the bytes to sign."""

import signal
from functools import cache

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

_SENT_AT_A_TIME = 16


@cache
def _key(private_hex: bytes) -> Ed25519PrivateKey:
    return Ed25519PrivateKey.from_private_bytes(bytes.fromhex(private_hex.decode()))


def _serve() -> None:
    unfinished = b""
    with open(0, "rb", buffering=0) as source, open(1, "wb") as answers:
        while data := source.read(2**16):
            *lines, unfinished = (unfinished + data).split(b"\n")
            for count, line in enumerate(lines, 1):
                private_hex, _, message = line.partition(b" ")
                answers.write(_key(private_hex).sign(message))
                if count % _SENT_AT_A_TIME == 0 or count == len(lines):
                    answers.flush()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # It ends when the server does.
    _serve()
