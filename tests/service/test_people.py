"""Editing, moving and removing people, by the auctioneer and by a bidder's administrator."""

from tests.support.accounts import PASSWORD, Browser, accept, invite, joined
from tests.support.server import User, ok, refused
from tests.support.sheets import as_csv


def edit(live, person, **changes):
    return live.auctioneer.request("PATCH", f"/people/{person['id']}", changes)


def test_a_misspelt_company_no_longer_strands_an_address(live):
    assert (
        ok(live.auctioneer.get("/companies/similar", params={"name": "ALDER LTD"}))["similar_to"] == "Alder"
    )
    stray = ok(invite(live, company="ALDER LTD"))
    assert (stray["company"], stray["similar_to"]) == ("ALDER LTD", "Alder")
    refused(live.auctioneer.request("DELETE", "/companies?name=ALDER LTD"), 409, "company_in_use")
    assert "Did you mean" in refused(edit(live, stray, company="alder"), 422, "unknown_company")["detail"]
    moved = ok(edit(live, stray, company="Alder"))
    refused(
        live.public.post("/invitations/check", {"secret": stray["link"].partition("#")[2]}), 404, "link_spent"
    )
    assert ok(accept(live, moved).get("/me"))["company"] == "Alder"
    ok(live.auctioneer.request("DELETE", "/companies?name=ALDER LTD"))
    assert "ALDER LTD" not in live.auctioneer.get("/companies").text


def test_a_move_ends_the_old_access_and_a_full_company_changes_nothing(live):
    browser, _ = joined(live)
    me, token = (
        ok(browser.get("/me")),
        User(live.server, ok(browser.post("/me/tokens", {"label": "Mine"}))["token"]),
    )
    others = [ok(invite(live, number, company="Birch")) for number in range(2, 6)]
    refused(edit(live, me, company="Birch", name="Renamed"), 409, "company_full")
    refused(edit(live, me, email=others[0]["email"].upper()), 409, "person_exists")
    refused(edit(live, me, view_only=True, administrator=True), 422, "invalid_value")
    assert ok(token.bid("A1", "50"))["by"] == "Alder trader 1"
    ok(edit(live, me, view_only=True))
    refused(token.bid("A1", "51"), 403, "view_only")
    ok(edit(live, me, company="Birch"))
    refused(edit(live, me, view_only=False), 409, "company_full")
    for user in (browser, token):
        refused(user.get("units"), 401, "unauthenticated")


def test_a_removed_person_frees_their_address_and_stays_in_the_logs(live):
    browser, _ = joined(live)
    me = ok(browser.get("/me"))
    ok(browser.post("/me/tokens", {"label": "Mine"}, headers={"Idempotency-Key": "k"}))
    ok(browser.post("/me/recovery-codes", {}))
    ok(browser.bid("A1", "50"))
    ok(live.auctioneer.request("DELETE", f"/people/{me['id']}"))
    refused(browser.get("units"), 401, "unauthenticated")
    assert live.monitor.events("bids_accepted")[0]["by"] == "Alder trader 1"
    [last, *_] = ok(live.monitor.get("/access-changes"))["changes"]
    assert (last["change"], last["before"]["email"], last["actor"]["role"]) == (
        "removed",
        me["email"],
        "auctioneer",
    )
    assert ok(invite(live))["id"] != me["id"]


def test_five_thousand_people_are_invited_at_once_and_their_links_reissued(live):
    def preview(count):
        rows = [[f"p{n}@example.org", f"Person {n}", f"Company {n // 2}"] for n in range(count - 1)]
        sheet = [["Email", "Name", "Company"], ["b@example.org", "Last", "Birch Limited"], *rows]
        return live.auctioneer.post("/sheets/people/preview", content=as_csv(sheet))

    refused(preview(5001), 413, "limit_exceeded")
    found = ok(preview(5000))
    assert found["queries"] == [
        "'Birch' and 'Birch Limited' count as two companies. If they are one, spell them alike."
    ]
    first, second, *_ = ok(live.auctioneer.post("/sheets/people", found["request"]))["people"]
    accept(live, first)
    reissued = {each["id"]: each for each in ok(live.auctioneer.post("/invitations/reissue"))["people"]}
    assert (len(reissued), first["id"] in reissued) == (4999, False)
    refused(
        live.public.post("/invitations/check", {"secret": second["link"].partition("#")[2]}),
        404,
        "link_spent",
    )
    assert Browser(live.server).sign_in(PASSWORD, first["email"]).is_success


def test_an_administrator_invites_and_removes_only_their_own_people(live_once):
    live, new = live_once, {"email": "new@example.org", "name": "New"}
    administrator, stranger = (
        accept(live, ok(invite(live, administrator=True))),
        ok(invite(live, 2, company="Birch")),
    )
    refused(administrator.post("/me/colleagues", new), 403, "totp_required")
    administrator.enrol()
    refused(administrator.post("/me/colleagues", new | {"company": "Birch"}), 422, "unknown_key")
    added = ok(administrator.post("/me/colleagues", new))
    colleague = accept(live, ok(administrator.post(f"/me/colleagues/{added['id']}/reissue")))
    colleague.enrol()
    refused(administrator.post(f"/me/colleagues/{added['id']}/reissue"), 409, "not_invited")
    refused(colleague.post("/me/colleagues", new), 403, "forbidden")
    refused(administrator.post(f"/me/colleagues/{stranger['id']}/reissue"), 404, "no_such_person")
    refused(administrator.request("DELETE", f"/me/colleagues/{stranger['id']}"), 404, "no_such_person")
    ok(administrator.request("DELETE", f"/me/colleagues/{added['id']}"))
    refused(colleague.get("units"), 401, "unauthenticated")
