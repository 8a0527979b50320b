"""The commands that the register's requests make.

They are apart from the routes so that the process which reads a large body need not import the server.
"""

from app.files.json_request import parse_request
from settlement.register.commands import Give, read_command


def read_from_operator(name: str, text: str) -> Give:
    return read_command(name, parse_request(text), None)


def read_from_provider(name: str, company: str, document: object) -> Give:
    return read_command(name, document, company)
