import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from app.settings import Settings
from app.store.backup import write_backup
from tests.support.accounts import PASSWORD, Browser, accept, invite, joined
from tests.support.server import User, ok, refused


def test_a_link_works_once_and_wants_a_real_password(live):
    secret, browser = ok(invite(live))["link"].partition("#")[2], Browser(live.server)
    refused(User(live.server, secret).get("units"), 401, "unauthenticated")
    assert ok(browser.post("/invitations/check", {"secret": secret}))["email"] == "a1@example.org"
    refused(
        browser.post("/invitations/accept", {"secret": secret, "password": "short"}), 422, "weak_password"
    )
    accepted = browser.post("/invitations/accept", {"secret": secret, "password": PASSWORD})
    assert "HttpOnly" in accepted.headers["set-cookie"]
    refused(browser.post("/invitations/accept", {"secret": secret, "password": PASSWORD}), 404, "link_spent")


def test_a_link_and_a_session_expire(live_once):
    browser, _ = joined(live_once)
    secret = ok(invite(live_once, 2))["link"].partition("#")[2]
    live_once.server.advance(days=7)
    refused(browser.get("/me"), 401, "unauthenticated")
    refused(browser.post("/invitations/check", {"secret": secret}), 404, "link_spent")
    assert ok(browser.get())["id"] == "t4"


def test_a_live_auction_needs_an_authenticator_and_a_mock_does_not(live):
    browser = accept(live, ok(invite(live)))
    token = User(live.server, ok(browser.post("/me/tokens", {"label": "Early"}))["token"])
    ok(live.auctioneer.post("mocks", {"id": "practice"}))
    ok(browser.get("/auctions/practice/units"))
    for user in (browser, token):
        refused(user.bid("A1", "50"), 403, "totp_required")
    browser.enrol()
    receipt = ok(browser.bid("A1", "50"))
    assert (receipt["by"], receipt["channel"]) == ("Alder trader 1", "web")
    refused(token.get("units"), 403, "totp_required")


def test_the_operator_can_turn_the_authenticator_off(start_server, seats_at, tmp_path):
    live = seats_at(start_server(Settings(data_dir=tmp_path, require_totp=False)))
    assert ok(accept(live, ok(invite(live))).bid("A1", "50"))["company"] == "Alder"


def test_signing_in_takes_the_password_and_an_unused_code(live):
    _, secret = joined(live)
    browser = Browser(live.server)
    wrong, unknown = browser.sign_in("not the password"), browser.sign_in(email="nobody@example.org")
    assert refused(wrong, 401, "wrong_password") == unknown.json()
    refused(browser.sign_in(), 401, "code_needed")
    refused(browser.sign_in(code=browser.code(secret)), 401, "wrong_code")
    live.server.advance(seconds=30)
    assert ok(browser.sign_in(code=browser.code(secret)))["totp_needed"] is False
    ok(browser.request("DELETE", "/session"))
    refused(browser.get("/me"), 401, "unauthenticated")


def test_guessing_is_throttled_and_cannot_lock_out_the_owner(live_once):
    owner, secret = joined(live_once)
    live_once.server.advance(seconds=30)
    rival = Browser(live_once.server)
    assert [rival.sign_in("guess").status_code for _ in range(6)] == [401] * 5 + [429]
    ok(owner.sign_in(code=owner.code(secret)))
    live_once.server.advance(seconds=30)
    elsewhere = {"X-Forwarded-For": "192.0.2.7"}
    form = {"email": "a1@example.org", "password": PASSWORD, "code": owner.code(secret)}
    ok(Browser(live_once.server).post("/session", form, headers=elsewhere))


def test_another_site_cannot_use_the_cookie(live_once):
    browser, _ = joined(live_once)
    foreign = {"Origin": "https://other.example"}
    refused(browser.bid("A1", "50", headers={"X-CSRF-Token": ""}), 403, "csrf_failed")
    refused(browser.get("units", headers={"X-CSRF-Token": "of an earlier sign-in"}), 403, "csrf_failed")
    ok(browser.get("units", headers={"X-CSRF-Token": ""}))
    refused(browser.bid("A1", "50", headers=foreign), 403, "foreign_origin")
    refused(Browser(live_once.server).post("/session", {}, headers=foreign), 403, "foreign_origin")
    with pytest.raises(InvalidStatus, match="403"):
        browser.connect(headers=foreign)
    assert browser.stream(headers={"Origin": live_once.server.url}).snapshot["company"] == "Alder"


def test_the_cookie_is_secure_away_from_loopback(live_once):
    form = {"secret": ok(invite(live_once))["link"].partition("#")[2], "password": PASSWORD}
    response = live_once.public.post("/invitations/accept", form, headers={"Host": "auction.example"})
    assert all("Secure" in cookie for cookie in response.headers.get_list("set-cookie"))
    assert "default-src 'none'" in response.headers["content-security-policy"]


def test_a_company_has_at_most_four_people_and_is_warned_below_two(live):
    first, _ = joined(live)
    assert "only one" in ok(first.get("/me"))["warning"]
    others = [ok(invite(live, number)) for number in (2, 3, 4)]
    second = accept(live, others[0])
    assert "only one" in ok(first.get("/me"))["warning"]
    second.enrol()
    warnings = {
        company["name"]: company["warning"] for company in ok(live.auctioneer.get("/companies"))["companies"]
    }
    assert (warnings["Alder"], "no Authorised Individual" in warnings["Birch"]) == (None, True)
    refused(invite(live, 5), 409, "company_full")
    refused(invite(live, 1, company="Birch"), 409, "person_exists")
    ok(live.auctioneer.post(f"/people/{others[2]['id']}/disable"))
    ok(invite(live, 5))
    refused(live.auctioneer.post(f"/people/{others[2]['id']}/enable"), 409, "company_full")


@pytest.mark.parametrize("action", ["disable", "reset"])
def test_disabling_or_resetting_ends_sessions_tokens_and_sockets(live, action):
    browser, _ = joined(live)
    token, stream = (
        User(live.server, ok(browser.post("/me/tokens", {"label": "Script"}))["token"]),
        browser.stream(),
    )
    answer = ok(live.auctioneer.post(f"/people/{ok(browser.get('/me'))['id']}/{action}"))
    with pytest.raises(ConnectionClosed, match="4401"):
        stream.next("never")
    for user in (browser, token):
        refused(user.get("units"), 401, "unauthenticated")
    refused(browser.sign_in(), 401, "wrong_password")
    if action == "reset":
        assert ok(accept(live, answer).get("/me"))["totp_needed"] is True


def test_people_manage_their_own_tokens_and_nobody_elses(live):
    browser, _ = joined(live)
    token = User(live.server, ok(browser.post("/me/tokens", {"label": "Script"}))["token"])
    assert ok(token.bid("A1", "50"))["by"] == "Alder trader 1"
    refused(token.post("/me/tokens", {"label": "More"}), 403, "forbidden")
    ids = {found["label"]: found["id"] for found in ok(live.auctioneer.get("/credentials"))["credentials"]}
    refused(browser.request("DELETE", f"/me/credentials/{ids['Birch token']}"), 404, "no_such_credential")
    ok(browser.request("DELETE", f"/me/credentials/{ids['Script']}"))
    refused(token.get("units"), 401, "unauthenticated")


def test_a_new_password_ends_the_other_sessions(live_once):
    browser, other = accept(live_once, ok(invite(live_once))), Browser(live_once.server)
    ok(other.sign_in())
    refused(browser.request("PUT", "/me/password", {"current": "x", "new": "y" * 20}), 403, "wrong_password")
    ok(browser.request("PUT", "/me/password", {"current": PASSWORD, "new": "another long phrase"}))
    assert [user.get("/me").status_code for user in (browser, other)] == [200, 401]
    ok(other.sign_in("another long phrase"))


def test_a_retry_gets_the_first_link_and_undoes_nothing(live):
    def twice(path, key, body=None, between=lambda first: None):
        first = ok(live.auctioneer.post(path, body, headers={"Idempotency-Key": key}))
        between(first)
        assert ok(live.auctioneer.post(path, body, headers={"Idempotency-Key": key})) == first
        return first

    new = {"email": "a1@example.org", "name": "Alder trader", "role": "bidder", "company": "Alder"}
    person = f"/people/{twice('/people', '1', new)['id']}"
    twice("/sheets/people", "2", {"companies": [], "people": [new | {"email": "a2@example.org"}]})
    twice(f"{person}/reset", "3", between=lambda first: accept(live, first))
    twice(f"{person}/disable", "4", between=lambda _: ok(live.auctioneer.post(f"{person}/enable")))
    ok(Browser(live.server).sign_in())
    for path, body in ((f"{person}/enable", None), ("/people", new | {"name": "Another"})):
        reused = live.auctioneer.post(path, body, headers={"Idempotency-Key": "1"})
        refused(reused, 422, "idempotency_key_reused")
    # Another caller's key is their own, and does not read this one's link.
    other = live.server.user("auctioneer").post("/people", new, headers={"Idempotency-Key": "1"})
    refused(other, 409, "person_exists")


def test_racing_retries_make_one_token_and_the_database_cannot_read_it(live):
    browser, _ = joined(live)

    def make(_):
        return ok(User.request(browser, "POST", "/me/tokens", {"label": "Model"}, {"Idempotency-Key": "k"}))

    with ThreadPoolExecutor(4) as pool:
        [token] = {answer["token"] for answer in pool.map(make, range(4))}
    [made] = [each for each in ok(browser.get("/me/credentials"))["credentials"] if each["kind"] == "token"]
    live.server.run(write_backup(live.server.service.database, backup := io.BytesIO()))
    assert b"sealed_answer" in backup.getvalue()
    assert token.encode() not in backup.getvalue()
    for _ in range(2):
        ok(browser.request("DELETE", f"/me/credentials/{made['id']}", headers={"Idempotency-Key": "end"}))
    refused(User(live.server, token).get("units"), 401, "unauthenticated")
