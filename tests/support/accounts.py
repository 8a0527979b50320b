"""People who sign in as the pages do."""

import httpx
import pyotp

from tests.support.server import User, ok

PASSWORD = "correct horse battery"


class Browser(User):
    """Keeps cookies, and sends the CSRF token as the pages do."""

    def __init__(self, server):
        super().__init__(server)
        self.cookies = httpx.Cookies()

    def request(self, method, path="", json=None, headers=None, **options):
        response = super().request(method, path, json, headers, **options)
        self.server.http.cookies.clear()
        self.cookies.extract_cookies(response)
        self.headers["Cookie"] = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        if response.status_code == 201 and "csrf_token" in response.json():
            self.headers["X-CSRF-Token"] = response.json()["csrf_token"]
        return response

    def sign_in(self, password=PASSWORD, email="a1@example.org", **more):
        return self.post("/session", {"email": email, "password": password, **more})

    def code(self, secret):
        return pyotp.TOTP(secret).at(self.server.clock.now())

    def enrol(self):
        secret = ok(self.post("/me/totp-secrets"))["secret"]
        ok(self.request("PUT", "/me/totp", {"secret": secret, "code": self.code(secret)}))
        return secret


def invite(live, number=1, **changes):
    person = {
        "email": f"A{number}@example.org",
        "name": f"Alder trader {number}",
        "role": "bidder",
        "company": "Alder",
    }
    return live.auctioneer.post("/people", person | changes)


def accept(live, invitation):
    browser = Browser(live.server)
    ok(
        browser.post(
            "/invitations/accept", {"secret": invitation["link"].partition("#")[2], "password": PASSWORD}
        )
    )
    return browser


def joined(live, number=1, **changes):
    browser = accept(live, ok(invite(live, number, **changes)))
    return browser, browser.enrol()
