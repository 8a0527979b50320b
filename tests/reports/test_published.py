import json

import pytest

from tests.support.eventful import capacity_play, cfd_play
from tests.support.files import capacity_file, shared_json
from tests.support.play import Play, refusal_of
from tests.support.reports import published_results, rendered


def published(play):
    return json.loads(rendered(published_results(play.life), "json"))


def groups(found, by):
    return {group["name"]: group["mw"] for group in found[f"by_{by}"]}


def fleet(technology, count, mw, **more):
    unit = {"mw": mw, "price_maker": True, "technology": technology, **more}
    return [{"cmu_id": f"{technology}-{n}", "company": f"Company {n % 4}", **unit} for n in range(count)]


def provisional(units, *leaving):
    play = Play(capacity_file(units=units)).step()
    for cmu_id in leaving:
        play.bid(cmu_id, "74.37")
    play.play_out()
    play.act("release-provisional")
    return play


UNITS = [
    *fleet("Gas", 20, "40.001"),
    *fleet("Battery", 12, "20.003", years=15),
    *fleet("Hydro", 10, "10.007"),
]


@pytest.mark.parametrize("make", [capacity_play, cfd_play])
def test_nothing_is_published_before_its_release_or_after_a_cancellation(make):
    play = make()
    assert refusal_of(published_results, play.life).code == "no_results"
    play.act("cancel")
    assert "cancelled" in refusal_of(published_results, play.life).detail


def test_provisional_totals_are_rounded_and_name_no_cmu_company_or_bid():
    play = provisional(UNITS, "Battery-0")
    found = published(play)
    assert play.life.result.capacity_kw == 1_120_123
    assert (found["stage"], found["price"], found["mw"]) == ("provisional", "55.00", "1120.000")
    assert (found["annual_cost"], found["total_rounding_mw"]) == ("61600000.00", "10.000")
    assert groups(found, "technology") == {"Gas": "800.000", "Battery": "220.000", "Hydro": "100.000"}
    assert groups(found, "term") == {"1 year": "900.000", "15 years": "220.000"}
    assert groups(found, "category") == {"Not stated": "1120.000"}
    told = json.dumps(found) + rendered(published_results(play.life), "file").decode()
    assert [secret for secret in ("Battery-", "Company ", "74.37", 'seed": "') if secret in told] == []
    assert {group["awards"] for group in found["by_technology"]} == {None}


def test_the_provisional_report_is_the_same_whichever_of_two_lone_cmus_won():
    units = [*UNITS, *fleet("Tidal", 1, "30.500"), *fleet("Wave", 1, "31.250")]
    one, other = provisional(units, "Tidal-0"), provisional(units, "Wave-0")
    assert one.life.result.capacity_kw != other.life.result.capacity_kw
    assert published(one) == published(other)
    # Hydro is pooled with them, or the total less the named groups would be their own figure.
    assert list(groups(published(one), "technology")) == ["Gas", "Battery", "All others"]


def test_a_group_of_one_company_or_of_one_giant_is_not_named():
    owned = [unit | {"company": "Sole"} for unit in fleet("Coal", 10, "1")]
    lopsided = fleet("Nuclear", 10, "1")
    lopsided[0]["mw"] = "10"
    found = published(provisional([*UNITS, *owned, *lopsided]))
    assert list(groups(found, "technology")) == ["Gas", "Battery", "Hydro", "All others"]


def test_a_small_auction_publishes_only_its_price_until_it_is_final():
    play = capacity_play()
    play.act("release-provisional")
    found = published(play)
    assert (found["price"], found["mw"], found["annual_cost"], found["by_term"]) == ("61.00", None, None, [])
    play.act("finalise")
    found = published(play)
    assert (found["mw"], found["annual_cost"], found["lottery_seed"]) == ("1150.000", "70150000.00", "seed")
    assert [award["cmu_id"] for award in found["awards"]] == ["A1", "A2", "B2", "C1"]
    assert groups(found, "term") == {"1 year": "850.000", "15 years": "300.000"}
    assert groups(found, "technology") == {"Not stated": "1150.000"}
    assert "£71.00" not in rendered(published_results(play.life), "file").decode()


def test_an_auction_that_does_not_clear_says_so():
    play = provisional(fleet("Gas", 20, "100"))
    assert "did not clear" in rendered(published_results(play.life), "page").decode()
    play.act("finalise")
    assert (published(play)["cleared"], published(play)["awards"]) == (False, [])


def test_the_real_t4_has_exact_provisional_totals():
    case = shared_json("cases/real/t4-2027-28.json")
    play = Play(capacity_file(units=case["units"], parameters=case["parameters"], mock=True)).step()
    for bid in case["exit_bids"]:
        play.bid(bid["cmu_id"], bid["price"])
    play.play_out()
    play.act("release-provisional")
    found = published(play)
    assert (found["price"], found["mw"], found["annual_cost"]) == ("65.00", "42830.829", "2784003885.00")


def test_a_cfd_round_publishes_its_awards_and_no_bid():
    play = cfd_play()
    play.act("finalise")
    found = published(play)
    assert {a["id"]: a["strike_price"] for a in found["awards"]} == {
        "A1": "48.000",
        "A2": "47.000",
        "C1": "47.000",
    }
    assert groups(found, "technology") == {"onshore_wind": "100.000", "solar_pv": "70.000"}
    assert (found["mw"], found["budget_impact_gbp"]["2029/30"]) == ("170.00", "8499302.72")
    told = json.dumps(found) + rendered(published_results(play.life), "file").decode()
    assert [secret for secret in ("46.00", "B1", "Birch") if secret in told] == []


def test_provisional_results_do_not_tell_of_a_switch_to_the_pre_refurbishment_state():
    before = {"mw": "60", "price_maker": True}
    works = fleet("Works", 10, "60", category="Refurbishing Generating CMU", pre_refurbishment=before)
    small = [unit | {"category": f"Kind {n}"} for n, unit in enumerate(fleet("Small", 10, "1"))]

    def told(*switching):
        play = Play(capacity_file(units=[*fleet("Gas", 12, "40"), *works, *small])).step()
        for cmu_id in switching:
            play.amend(cmu_id, ("74", 1, True))
        play.play_out()
        play.act("release-provisional")
        provisional_groups = groups(published(play), "category")
        play.act("finalise")
        return provisional_groups, groups(published(play), "category").get("Pre-Refurbishment CMU")

    unswitched, _ = told()
    assert unswitched["All others"] == "10.000"
    assert told("Works-7") == (unswitched, "60.000")
