"""What each email says. None holds a bid, and no subject holds anyone's own text."""

from typing import NamedTuple

_FOOT = "Clockfall is not the official auction system. It never asks for your password or codes by email."


class Letter(NamedTuple):
    address: str
    subject: str
    body: str
    # The person whose one-time link is added as it is sent.
    link_for: str | None = None


def invitation(address: str, name: str, seat: str, person_id: str, *, is_reset: bool) -> Letter:
    subject = "Your access to Clockfall has been reset" if is_reset else "Your invitation to Clockfall"
    said = "Your access has been reset" if is_reset else "You are invited to Clockfall"
    body = f"{name},\n\n{said}, as {seat}. Choose a password with this link. It works once, for seven days."
    return Letter(address, subject, body, person_id)


def access_notice(address: str, whose: str | None, happened: str, by: str, at: str) -> Letter:
    """`whose` is None for the reader's own access."""
    subject = (
        "A colleague's access to Clockfall has changed" if whose else "Your access to Clockfall has changed"
    )
    body = f"{whose or 'Your account'}: {happened}.\n\nBy: {by}\nAt: {at}"
    return Letter(address, subject, f"{body}\n\nIf you did not expect this, tell the auctioneer at once.")


def results_ready(address: str, auction_name: str, results: str, page: str | None) -> Letter:
    body = f"{auction_name}: the {results} are ready. Sign in to read yours."
    return Letter(address, "Results are ready in Clockfall", f"{body}\n\n{page}" if page else body)


def reminder(address: str, text: str, page: str) -> Letter:
    return Letter(address, "Please get ready for the auction", f"{text}\n\n{page}")


def signed(body: str, link: str | None, support_telephone: str | None) -> str:
    support = support_telephone and f"For help, telephone {support_telephone}."
    return "\n\n".join(filter(None, (body, link, support, _FOOT))) + "\n"
