import json

import pytest

from app.auction_types import read_auction_file
from app.files.json_text import parse_json
from app.reports.what_if.changes import Changes
from clearing.documents import write
from tests.support.eventful import capacity_play, cfd_play
from tests.support.files import ROOT
from tests.support.logs import Log
from tests.support.play import Play, refusal_of
from tests.support.reports import compare_auction, compare_file
from tests.support.rounds import RoundPlay, pots

EXAMPLE = ROOT / "examples/cfd-ar5.json"


def what_if(play, **changes):
    return write(compare_auction(play.life, Changes(**changes)))


def fates(found):
    return {winner["id"]: winner["change"] for winner in found["winners"]}


def warnings(found):
    return [warning["code"] for warning in found["warnings"]]


def test_another_clearing_rule_takes_the_lower_point():
    found = what_if(capacity_play(), clearing_rule="no_overshoot")
    assert (found["before"]["price"], found["after"]["price"], found["after"]["mw"]) == (
        "61.00",
        "60.00",
        "900.000",
    )
    assert found["difference"] == {"price": "-1.00", "mw": "-250.000", "annual_cost": "-16150000.00"}
    assert (fates(found), warnings(found)) == ({"B2": "lost"}, [])


def test_without_a_winner_a_loser_can_gain_an_agreement():
    found = what_if(capacity_play(), without=["Alder"])
    assert fates(found) == {"B1": "gained", "A1": "lost", "A2": "lost"}
    assert (found["after"]["price"], found["after"]["mw"]) == ("71.00", "700.000")


def test_less_demand_needs_rounds_that_never_ran():
    found = what_if(capacity_play(), shift_mw="-300")
    assert found["changes"] == ["Demand is 300.000 MW less at every price."]
    assert (found["after"]["round"], found["after"]["price"]) == (5, "50.00")
    assert "rounds 4 to 5, which never ran" in found["warnings"][0]["detail"]
    assert what_if(capacity_play(), demand_curve="700:75, 900:50, 1100:0")["after"] == found["after"]
    never = what_if(capacity_play(), demand_curve="100:75,200:0")
    assert (never["after"]["cleared"], never["difference"]["price"], len(never["winners"])) == (
        False,
        None,
        4,
    )


def test_the_same_terms_change_nothing_unless_a_bidder_was_disqualified_on_the_way():
    found = what_if(capacity_play(), shift_mw="0")
    assert (found["after"], found["winners"], found["warnings"]) == (found["before"], [], [])
    play = Play().step(5)
    play.act("disqualify", company="Birch")
    play.play_out()
    assert "disqualified_bidder" in warnings(what_if(play, shift_mw="0"))


def test_a_larger_budget_needs_no_auction():
    found = what_if(cfd_play(), budget=["90000000"])
    assert found["prices"] == [{"pot": "1", "name": "general", "before": "48.000", "after": None}]
    assert (fates(found), found["difference"]["mw"], warnings(found)) == (
        {"B1": "gained", "A1": "altered"},
        "100.000",
        [],
    )
    assert found["winners"][1]["after"]["strike_price"] == "53.000"


def test_a_smaller_budget_needs_bids_that_were_never_invited():
    play = RoundPlay(pots=pots("90000000")).to_wait()
    found = what_if(play, budget=["1:2029/30=13000000"])
    assert warnings(found) == ["bids_never_invited"]
    assert "4 applications: A1, A2, B1 and C1" in found["warnings"][0]["detail"]
    assert what_if(play, budget=["2029/30=13000000"]) == found
    assert warnings(what_if(play, without=["Birch"])) == []


def test_a_changed_file_clears_as_the_what_if_says():
    document = parse_json(EXAMPLE.read_bytes())
    found = compare_file(
        read_auction_file(document), Changes(budget=["1=20000000"], without=["Example Tides"])
    )
    document["pots"][0]["budget_gbp"] = dict.fromkeys(document["pots"][0]["budget_gbp"], "20000000")
    document["applications"] = [a for a in document["applications"] if a["company"] != "Example Tides"]
    edited = compare_file(read_auction_file(document), Changes(budget=["1=20000000"]))
    assert found.before != found.after == edited.before
    assert refusal_of(compare_file, read_auction_file(document), Changes(budget=["5"])).code == "unknown_pot"


@pytest.mark.parametrize(
    ("make", "changes", "code", "said"),
    [
        (capacity_play, {"without": ["birch"]}, "unknown_company", "Did you mean 'Birch'?"),
        (capacity_play, {"demand_curve": "1,000:75,2,000:0"}, "invalid_value", "no commas inside"),
        (capacity_play, {"demand_curve": "1000:70,2000:0"}, "invalid_demand_curve", "price cap"),
        (capacity_play, {"shift_mw": "-1001"}, "negative_number", "below zero"),
        (capacity_play, {"shift_mw": "0.0001"}, "too_precise", "The shift"),
        (capacity_play, {"clearing_rule": "best"}, "invalid_value", "no_overshoot"),
        (capacity_play, {"budget": ["5"]}, "invalid_value", "no budget"),
        (cfd_play, {"shift_mw": "5"}, "invalid_value", "no demand curve"),
        (cfd_play, {"budget": ["9=5"]}, "unknown_pot", "'9' is not a pot"),
        (cfd_play, {"budget": ["1:1999=5"]}, "unknown_year", "2025/26"),
        (cfd_play, {"budget": ["£5m"]}, "not_a_number", "The budget"),
        (Play, {"shift_mw": "5"}, "no_results", "no result"),
    ],
)
def test_a_bad_change_is_refused_with_its_cause(make, changes, code, said):
    refusal = refusal_of(what_if, make(), **changes)
    assert (refusal.code, said in refusal.detail) == (code, True), refusal.detail


def test_the_command(tmp_path, clockfall):
    said = clockfall("compare", ROOT / "examples/t4-small.json", "--shift-mw", "-1500").out
    for part in ("Warning: This answer needs bids from round 6", "-£7.10", "lost    CEDAR-BATTERY"):
        assert part in said
    assert "Give a change" in clockfall("compare", EXAMPLE, status=2).err

    play, bundle = cfd_play(), tmp_path / "audit.jsonl"
    lines = Log(play.steps).lines()
    bundle.write_text("\r\n".join(lines), encoding="utf-16")
    found = json.loads(clockfall("compare", bundle, "--without", "Alder", "--json").out)
    assert found == what_if(play, without=["Alder"])
    bundle.write_text("\n".join(lines).replace("48.000", "47.000"))
    assert "nothing is compared" in clockfall("compare", bundle, "--without", "Alder", status=1).out
