"""A live round with two maxima inside offshore wind."""

import html
import json

from app.api.digests import digest
from app.cfd.requests import read_applications
from clearing.documents import read
from clock.cfd.actions import ReviseBudget
from tests.support.files import ROOT
from tests.support.play import refusal_of
from tests.support.rounds import pass_deadline, phases, pots, seal
from tests.support.server import ok, refused
from tests.support.sheets import rows_of

REDUCED, NEW = "permitted reduction", "new project"
WIND = {"technology": "onshore_wind", "phases": phases("50")}


def with_maxima(*maxima):
    return [pots("13000000")[0] | {"maxima": [{"mw": "500", **each} for each in maxima]}]


def test_each_label_has_its_own_price_from_application_to_report(sqlite_server):
    file = json.loads((ROOT / "examples/cfd-labels.json").read_text()) | {"id": "ar5"}
    bids = {each["id"]: each.pop("bids") for each in file["applications"]}
    late = file["applications"].pop()
    auctioneer = sqlite_server.create(file)
    users = {
        each["id"]: sqlite_server.user("bidder", each["company"], "ar5") for each in file["applications"]
    }
    applicant = sqlite_server.user("bidder", late["company"], "ar5")
    form = {key: late[key] for key in ("technology", "phases", "labels")}
    misspelt = applicant.post("applications", {"applications": [form | {"labels": ["new projet"]}]})
    assert f"Give '{REDUCED}' or '{NEW}'" in refused(misspelt, 422, "unknown_label")["detail"]
    [receipted] = ok(applicant.post("applications", {"applications": [form]}))["applications"]
    key = receipted["id"]
    users[key], bids[key] = applicant, bids[late["id"]]
    [seen] = (each for each in ok(auctioneer.get("applications"))["applications"] if each["id"] == key)
    assert (receipted["labels"], seen["labels"], seen["checks"][-1]) == ([NEW], [NEW], "labels")

    pass_deadline(sqlite_server)
    ok(auctioneer.act("determine"))
    ok(auctioneer.act("start-allocation"))
    pass_deadline(sqlite_server)
    ok(auctioneer.act("issue-notice"))
    for each, user in users.items():
        ok(seal(user, each, *bids[each]))
    pass_deadline(sqlite_server)
    ok(auctioneer.act("finalise"))

    public, monitor = sqlite_server.public.at("ar5"), sqlite_server.user("monitor", auction_id="ar5")
    awards = ok(public.get("results"))["awards"]
    assert {(*each["labels"], each["strike_price"]) for each in awards} == {
        (REDUCED, "39.500"),
        (NEW, "42.750"),
    }
    assert {row[-1] for row in rows_of(public.get("sheets/awards.csv").content)} == {"Label", REDUCED, NEW}
    assert f"Offshore wind ({REDUCED})" in public.get("results-report").text
    assert "'reduced' price of £39.50 is Skerry Wind's bid" in html.unescape(monitor.get("report").text)
    prices = ok(monitor.get("comparison", params={"without": "Skerry Wind"}))["prices"]
    assert [(each["before"], each["after"]) for each in prices if "reduced" in each["name"]] == [
        ("39.500", "40.250")
    ]


def test_the_choice_of_label_is_checked_wherever_there_is_one(new_round):
    play = new_round(pots=with_maxima({"id": "R", "technologies": ["onshore_wind"], "label": REDUCED}))
    play.step()
    assert play.act("determine", applications=["A1"], failed=["labels"])[0].standing == "not_qualified"
    assert refusal_of(play.act, "determine", applications=["A2"], failed=["labels"]).code == "invalid_value"


def test_a_revised_budget_can_drop_a_label_but_not_invent_one_or_give_two_prices(new_round):
    reduced, whole = {"id": "R", "label": REDUCED}, {"id": "W", "technologies": ["onshore_wind"]}
    play = new_round(pots=with_maxima(reduced))
    play.submit("Damson", WIND | {"labels": [REDUCED]})
    play.to_wait()
    for maxima, code in (
        ([reduced | {"label": NEW}], "unknown_label"),
        ([reduced, whole], "application_in_two_limits"),
    ):
        assert refusal_of(play.act, "revise-budget", pots=with_maxima(*maxima)).code == code
    for maximum, exceeded in ((whole | {"mw": "249"}, "'W'"), (reduced | {"mw": "49"}, "'R'")):
        [revised] = play.act("revise-budget", pots=with_maxima(maximum))
        assert exceeded in revised.needs[0].detail


def test_a_request_with_no_label_has_the_digest_that_its_retry_across_an_upgrade_needs():
    revision = {"reason": "Because", "pots": with_maxima({"id": "W", "technologies": ["onshore_wind"]})}
    commands = read_applications("Damson", {"applications": [WIND]}), read(ReviseBudget, revision)
    assert [digest(command)[:16] for command in commands] == ["2fa8e84511354ad6", "2455aa271618a1e2"]
