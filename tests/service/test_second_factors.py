"""Passkeys and recovery codes. The browser tests use Chromium's own authenticator."""

import hashlib
import json
import secrets

import cbor2
import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from webauthn.helpers import bytes_to_base64url as text_of

from tests.support.accounts import PASSWORD, Browser, accept, invite, joined
from tests.support.server import User, ok, refused

WITH_PASSWORD = {"password": PASSWORD}


class Passkey:
    def __init__(self, server):
        self.origin, self.id, self.key = server.url, secrets.token_bytes(16), Ed25519PrivateKey.generate()

    def _answer(self, **parts):
        response = {name: text_of(part) for name, part in parts.items()}
        return {"id": text_of(self.id), "rawId": text_of(self.id), "type": "public-key", "response": response}

    def _client_data(self, kind, options):
        return json.dumps({"type": kind, "challenge": options["challenge"], "origin": self.origin}).encode()

    def enrol(self, browser, **more):
        options = ok(browser.post("/me/passkey-options"))["options"]
        public = cbor2.dumps({1: 1, 3: -8, -1: 6, -2: self.key.public_key().public_bytes_raw()})
        data = (
            hashlib.sha256(options["rp"]["id"].encode()).digest()
            + b"\x41"
            + bytes(20)
            + b"\0\x10"
            + self.id
            + public
        )
        attestation = cbor2.dumps({"fmt": "none", "attStmt": {}, "authData": data})
        answer = self._answer(
            clientDataJSON=self._client_data("webauthn.create", options), attestationObject=attestation
        )
        return browser.post("/me/passkeys", {"label": "Laptop", "passkey": answer, **more})

    def sign(self, browser, email="a1@example.org"):
        options = ok(browser.post("/session/passkey-options", {"email": email, **WITH_PASSWORD}))["options"]
        client = self._client_data("webauthn.get", options)
        data = hashlib.sha256(options["rpId"].encode()).digest() + b"\x01" + bytes(4)
        signature = self.key.sign(data + hashlib.sha256(client).digest())
        return self._answer(clientDataJSON=client, authenticatorData=data, signature=signature)


def with_passkey(live, number=1):
    browser, passkey = accept(live, ok(invite(live, number))), Passkey(live.server)
    ok(passkey.enrol(browser))
    return browser, passkey


def test_a_passkey_is_a_second_factor_and_each_answer_serves_once(live):
    first, passkey = with_passkey(live)
    ok(first.bid("A1", "50"))
    browser = Browser(live.server)
    refused(browser.sign_in(), 401, "code_needed")
    refused(browser.sign_in(code="123456"), 401, "wrong_code")
    ok(browser.sign_in(passkey=(answer := passkey.sign(browser))))
    ok(browser.bid("A1", "51"))
    refused(browser.sign_in(passkey=answer), 401, "wrong_passkey")


@pytest.mark.parametrize("fault", ["late", "another site", "another key", "another person", "garbled"])
def test_a_wrong_passkey_is_refused(live_once, fault):
    (browser, passkey), (_, colleagues) = with_passkey(live_once), with_passkey(live_once, 2)
    passkey.origin = "https://example.org" if fault == "another site" else passkey.origin
    passkey.key = colleagues.key if fault == "another key" else passkey.key
    answer = (colleagues if fault == "another person" else passkey).sign(browser)
    live_once.server.advance(minutes=5 if fault == "late" else 0)
    answer = answer | {"response": [1]} if fault == "garbled" else answer
    refused(browser.sign_in(passkey=answer), 401, "wrong_passkey")


def test_a_password_or_an_open_browser_alone_cannot_change_second_factors(live_once):
    live = live_once
    browser, early = accept(live, ok(invite(live))), Browser(live.server)
    ok(early.sign_in())
    ok((passkey := Passkey(live.server)).enrol(browser))
    secret = ok(early.post("/me/totp-secrets"))["secret"]
    totp = {"secret": secret, "code": early.code(secret)}
    refused(early.request("PUT", "/me/totp", totp | WITH_PASSWORD), 403, "totp_required")
    refused(Passkey(live.server).enrol(early, **WITH_PASSWORD), 403, "totp_required")
    refused(early.post("/me/recovery-codes", WITH_PASSWORD), 403, "totp_required")
    refused(early.bid("A1", "50"), 403, "totp_required")
    refused(browser.request("PUT", "/me/totp", totp), 403, "password_needed")
    removal = f"/me/passkeys/{text_of(passkey.id)}/removal"
    refused(browser.post(removal, WITH_PASSWORD), 409, "last_second_factor")
    ok(browser.request("PUT", "/me/totp", totp | WITH_PASSWORD))
    ok(browser.post(removal, WITH_PASSWORD))
    assert ok(browser.get("/me/second-factors")) == {"totp": True, "passkeys": [], "recovery_codes_left": 0}


def test_a_lost_authenticator_costs_neither_the_password_nor_the_tokens(live):
    lost, _ = joined(live)
    token = User(live.server, ok(lost.post("/me/tokens", {"label": "Mine"}))["token"])
    old = ok(lost.post("/me/recovery-codes", {}))["codes"]
    refused(lost.post("/me/recovery-codes", {}), 403, "password_needed")
    codes, browser = ok(lost.post("/me/recovery-codes", WITH_PASSWORD))["codes"], Browser(live.server)
    refused(browser.sign_in(code=old[0]), 401, "wrong_code")
    me = ok(browser.sign_in(code=codes[0].lower().replace("-", " ")))
    ok(browser.bid("A1", "50"))
    refused(Browser(live.server).sign_in(code=codes[0]), 401, "wrong_code")
    assert ok(browser.get("/me/second-factors"))["recovery_codes_left"] == 9

    ok(live.auctioneer.post(f"/people/{me['id']}/reset-second-factors"))
    refused(lost.get("units"), 401, "unauthenticated")
    assert ok(browser.sign_in())["totp_needed"]
    browser.enrol()
    ok(browser.bid("A1", "51"))
    ok(token.bid("A1", "52"))
