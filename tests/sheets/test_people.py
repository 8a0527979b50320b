import pytest

from app.sheets.people import MOST_ADDED, read_people
from tests.support.files import ROOT
from tests.support.server import ok, refused
from tests.support.sheets import FORMS, faults_of, refusal_of, rows_of

EXAMPLE = (ROOT / "examples/people.csv").read_bytes()


def preview(user, data):
    return ok(user.post("/sheets/people/preview", content=data))


def emails(user):
    return sorted(person["email"] for person in ok(user.get("/people"))["people"])


@pytest.mark.parametrize("form", FORMS)
def test_people_in_every_form(form):
    request = read_people(FORMS[form](rows_of(EXAMPLE)), [], []).request
    assert request.companies == ("Example Gas", "Example Hydro")
    assert [(person.role, person.company) for person in request.people] == [
        ("bidder", "Example Gas"),
        ("bidder", "Example Gas"),
        ("monitor", None),
    ]


def test_people_are_previewed_then_added_and_their_sheet_is_no_change(server):
    auctioneer = server.create()
    seen = preview(auctioneer, EXAMPLE)
    assert (len(seen["differences"]), emails(auctioneer)) == (5, [])
    added = ok(auctioneer.post("/sheets/people", seen["request"]))["people"]
    assert emails(auctioneer) == ["cover@gas.example", "desk@gas.example", "monitor@audit.example"]
    assert len({person["link"].partition("/welcome#")[2] for person in added}) == 3
    for file_format in ("csv", "xlsx"):
        template = auctioneer.get(f"/sheets/people.{file_format}").content
        assert preview(auctioneer, template) == {
            "request": None,
            "differences": [],
            "notes": [],
            "queries": [],
        }
    refused(server.user("bidder", "Alder").get("/sheets/people.csv"), 403, "forbidden")


def test_people_are_added_whole_or_not_at_all(server):
    auctioneer = server.user("auctioneer")
    request = preview(auctioneer, EXAMPLE)["request"]
    ok(auctioneer.post("/people", request["people"][-1]))
    refused(auctioneer.post("/sheets/people", request), 409, "person_exists")
    assert (emails(auctioneer), ok(auctioneer.get("/companies"))["companies"]) == (
        ["monitor@audit.example"],
        [],
    )


def test_every_faulty_person_is_named():
    standing = [{"email": "old@a.example", "name": "Desk", "role": "bidder", "company": "Alder"}]
    rows = [
        "Email,Name,Role,Company",
        "OLD@a.example,Desk,bidder,Birch",
        "no-role@a.example,Desk,,",
        "nowhere,Desk,,Alder",
        "case@a.example,Desk,,ALDER",
        *(f"{number}@a.example,Desk,,Alder" for number in range(4)),
    ]
    assert faults_of(read_people, "\n".join(rows).encode(), [], standing) == [
        ("D2", "person_exists"),
        ("C3", "missing_value"),
        ("A4", "invalid_value"),
        ("D5", "similar_company"),
        ("D9", "company_full"),
    ]


def test_a_sheet_adds_no_more_than_its_limit():
    data = "Company\n" + "".join(f"Company {number}\n" for number in range(MOST_ADDED + 1))
    assert refusal_of(read_people, data.encode(), [], []).kind == "too_large"
