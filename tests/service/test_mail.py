"""Email, through a real SMTP server."""

import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from sqlalchemy import select

from app.mail.smtp import MailServer
from app.settings import Settings
from app.store.tables import outbox
from tests.support.accounts import accept, invite, joined
from tests.support.mail import mail_server
from tests.support.play import refusal_of
from tests.support.server import eventually, ok, refused


@pytest.fixture
def mailbox():
    with mail_server() as found:
        yield found


@pytest.fixture
def live(start_server, store, seats_at, mailbox):
    return seats_at(start_server(store.model_copy(update=mailbox.settings)))


@pytest.fixture
def live_with(start_server, seats_at, tmp_path):
    return lambda **settings: seats_at(start_server(Settings(data_dir=tmp_path / "data", **settings)))


def failures(live, count=1):
    return eventually(
        lambda: (found := ok(live.auctioneer.get("/mail")))["failed"] == count and found["failures"]
    )


def test_invitations_notices_reminders_and_results_go_by_email_and_hold_no_bid(live, mailbox):
    ok(live.auctioneer.request("PUT", "/support", {"telephone": "020 7946 0000"}))
    invited = ok(invite(live, administrator=True))
    link = mailbox.link_for("a1@example.org")
    assert link.partition("#")[2] not in str(
        live.server.run(live.server.service.database.rows(select(outbox)))
    )
    (first := accept(live, {"link": link})).enrol()
    refused(
        live.public.post("/invitations/check", {"secret": invited["link"].partition("#")[2]}),
        404,
        "link_spent",
    )
    second = ok(first.post("/me/colleagues", {"email": "a2@example.org", "name": "Second"}))
    assert second["link"] is None
    accept(live, {"link": mailbox.link_for("a2@example.org")})
    joined(live, 3, company="Birch")
    ok(live.auctioneer.post(f"/people/{second['id']}/reset"))
    accept(live, {"link": mailbox.link_for("a2@example.org", "has been reset")})
    assert "Second (a2@example.org)" in mailbox.text_for("a1@example.org", "access reset")
    assert ok(live.auctioneer.post("reminders", {"bidders": ["Birch"]})) == {"emails": 1}
    assert "020 7946 0000" in mailbox.text_for("a3@example.org", "Print your sheet")

    ok(first.bid("A1", "72.34"))
    live.server.play_out()
    ok(live.auctioneer.act("release-provisional"))
    mailbox.text_for("a3@example.org", "provisional results")
    live.server.stop()
    live.server.start()
    ok(live.auctioneer.act("finalise"))
    mailbox.text_for("a3@example.org", "final results")
    assert len(mailbox.to("a3@example.org", "provisional results")) == 1
    assert not mailbox.to("a3@example.org", "Alder trader 1")
    assert not [each for each in mailbox.messages if "72.34" in each.get_content()]


def test_mail_that_is_refused_is_shown_and_tried_again_after_a_restart(live, mailbox):
    mailbox.refusals = {"a1@example.org": "451 Try later", "a2@example.org": "550 No such user"}
    _, wrong, _ = (ok(invite(live, number)) for number in (1, 2, 3))
    mailbox.link_for("a3@example.org")
    shown = {each["address"]: (each["failure"][-13:], bool(each["due_at"])) for each in failures(live, 2)}
    assert shown == {"a1@example.org": ("451 Try later", True), "a2@example.org": (" No such user", False)}
    live.server.stop()
    mailbox.refusals = {}
    live.server.start().advance(seconds=30)
    accept(live, {"link": mailbox.link_for("a1@example.org")})
    ok(live.auctioneer.request("PATCH", f"/people/{wrong['id']}", {"email": "right@example.org"}))
    accept(live, {"link": mailbox.link_for("right@example.org")})
    assert (ok(live.auctioneer.get("/mail"))["failed"], mailbox.to("a2@example.org")) == (0, [])


def test_a_mail_server_that_hangs_holds_up_nothing(live_with, mailbox, monkeypatch):
    live, mailbox.hangs = live_with(**mailbox.settings), True
    with monkeypatch.context() as impatient:
        impatient.setattr("app.mail.smtp.TIMEOUT_S", 0.2)
        ok(invite(live))
        ok(live.alder.bid("A1", "50"))
        assert "did not answer" in failures(live)[0]["failure"]
    mailbox.hangs = False
    assert ok(live.auctioneer.post("/mail/failures/retry")) == {"emails": 1}
    assert mailbox.link_for("a1@example.org")


def test_names_stay_text_and_an_address_is_one_address(live_with, mailbox):
    live, name = live_with(**mailbox.settings), "Zoë\u2028Bcc: x@example.org =?utf-8?q?=0D=0ABcc:?= <b>"
    refused(invite(live, name="A\r\nBcc: x@example.org"), 422, "invalid_value")
    ok(invite(live, 2, email="x,y@example.org"))
    ok(invite(live, name=name))
    assert mailbox.text_for("a1@example.org").startswith(name)
    assert "Correct it" in failures(live)[0]["failure"]
    [message] = mailbox.messages
    assert (mailbox.recipients, message["Bcc"], message.get_content_type()) == (
        ["a1@example.org"],
        None,
        "text/plain",
    )


@pytest.fixture
def certificate(tmp_path):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Test")
    now, day = datetime.now(UTC), timedelta(days=1)
    made = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day).add_extension(
        x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False
    )
    pem, path = serialization.Encoding.PEM, tmp_path / "mail.pem"
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(made.sign(key, hashes.SHA256()).public_bytes(pem) + private)
    (context := ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)).load_cert_chain(path)
    return path, context


@pytest.mark.parametrize("url", ["smtp://desk:p%40ss@127.0.0.1:{}?tls=required", "smtps://127.0.0.1:{}"])
def test_tls_is_used_and_the_certificate_is_checked(live_with, certificate, monkeypatch, url):
    path, context = certificate
    options = {
        "tls_context": context,
        "require_starttls": True,
        "auth_required": True,
        "authenticator": lambda *given: AuthResult(success=given[-1].password == b"p@ss", handled=False),
    }
    with mail_server(**{"tls_from_the_start": context} if "smtps" in url else options) as mailbox:
        live = live_with(smtp_url=url.format(mailbox.port), mail_from="desk@example.org")
        ok(invite(live))
        assert "CERTIFICATE_VERIFY_FAILED" in failures(live)[0]["failure"]
        monkeypatch.setenv("SSL_CERT_FILE", str(path))
        ok(live.auctioneer.post("/mail/failures/retry"))
        assert mailbox.link_for("a1@example.org")


def test_nothing_is_sent_in_the_clear_where_tls_is_required(live_with, mailbox):
    assert MailServer.of(
        Settings(smtp_url="smtp://mail.example.org", mail_from="a@example.org")
    ).needs_starttls
    live = live_with(smtp_url=f"smtp://127.0.0.1:{mailbox.port}?tls=required", mail_from="desk@example.org")
    ok(invite(live))
    assert ("STARTTLS" in failures(live)[0]["failure"], mailbox.messages) == (True, [])


@pytest.mark.parametrize(
    ("url", "sender"),
    [
        ("http://u:secret@host", "a@example.org"),
        ("smtp://u:secret@host:port", "a@example.org"),
        ("smtp://u:secret@host?tls=no", "a@example.org"),
        ("smtp://u:secret@host", None),
    ],
)
def test_bad_mail_settings_are_refused_without_the_password(url, sender):
    detail = refusal_of(MailServer.of, Settings(smtp_url=url, mail_from=sender)).detail
    assert ("CLOCKFALL_" in detail, "secret" in detail) == (True, False)
