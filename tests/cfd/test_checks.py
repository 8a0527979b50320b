"""Bad files, applications and bids, under the AR5 framework."""

import pytest

from bidding.cfd.auction_file import read_cfd_file
from bidding.cfd.rule_11_sealed_bids import standing_bids
from clearing.cfd.application import Application, Bid
from clearing.documents import read
from clearing.refusal import Refusal
from tests.cfd.toy import document, framework

POT = {
    "id": "1",
    "technologies": ["solar_pv", "offshore_wind", "hydro"],
    "budget_gbp": {"2027/28": "1000000"},
}


def phase(mw, window_start="2026-06-01", **more):
    return {"mw": mw, "window_start": window_start, **more}


def bid(price, *phases):
    return {"price": price, **({"phases": list(phases)} if phases else {})}


def application(*phases, technology="solar_pv", **more):
    return {
        "id": "A",
        "company": "C",
        "technology": technology,
        "phases": list(phases) or [phase(20)],
        **more,
    }


def offshore(*phases, **more):
    return application(*phases, technology="offshore_wind", **more)


def file(*applications, **more):
    return {"type": "cfd", "framework": "ar5", "pots": [POT], "applications": list(applications), **more}


def refusal(document):
    with pytest.raises(Refusal) as caught:
        read_cfd_file(document)
    return caught.value


LATER, PHASED = "2027-06-01", (phase(400), phase(400, "2027-06-01"))


@pytest.mark.parametrize(
    ("bids", "code", "rule"),
    [
        ([bid("47.01")], "price_above_administrative_strike_price", "11.1(c)(i)"),
        ([bid("40"), bid("41", phase(20))], "repeated_original_terms", "11.2"),
        ([bid("40.001")], "lowest_bid_not_whole_pence", "11.4"),
        ([bid("40"), bid("40.001", phase(20, LATER))], "lowest_bid_not_whole_pence", "11.4"),
        ([bid(40 + n, phase(10 + n)) for n in range(5)], "too_many_bids", "11.5"),
        ([bid(40 + n, phase(10 + n)) for n in range(3)], "too_many_bids_in_year", "11.5"),
        ([bid("40"), bid("40.00", phase(10))], "repeated_price", "11.6(a)"),
        ([bid("40"), bid("40.0001", phase(10))], "too_precise", "11.6(b)"),
        ([bid("40", phase(20, "2026-05-31"))], "date_before_application", "11.6(c)"),
        ([bid("40", phase("20.01"))], "capacity_above_application", "11.6(d)"),
        ([bid("40", phase(5))], "capacity_out_of_range", "6.2, Schedule 2"),
        ([bid("40", phase("10.001"))], "too_precise", "6.2, Schedule 2"),
        ([bid("40", phase(10), phase(10))], "phasing_not_allowed", "12.1"),
    ],
)
def test_a_bad_bid_is_refused_by_its_rule(bids, code, rule):
    found = refusal(file(application(bids=bids)))
    assert (found.code, found.rule) == (code, f"Rule {rule}")


@pytest.mark.parametrize(
    ("given", "code", "rule"),
    [
        (application(technology="coal"), "unknown_technology", "Rule 6.2, Schedule 2"),
        (application(technology="wave"), "technology_in_no_pot", "Rule 6.5"),
        (application(phase(50), technology="hydro"), "capacity_out_of_range", "Rule 6.2, Schedule 2"),
        (application(phase(10), phase(10)), "phasing_not_allowed", "Rule 4.1(a)"),
        (application(phase(10, "2025-01-01")), "date_too_early", "Schedule 6"),
        (
            application(phase(10, "2025-02-01", commissioning_date="2025-03-31")),
            "date_too_early",
            "Schedule 1",
        ),
        (application(phase(10, "2028-04-01")), "date_too_late", "Schedule 1"),
        (application(phase(10, commissioning_date="2026-09-01")), "date_outside_window", "Schedule 6"),
        (
            application(phase(10, "2027-01-31", commissioning_date="2027-05-01")),
            "date_outside_window",
            "Schedule 6",
        ),
        (
            application(phase(10, "2027-01-30", commissioning_date="2027-04-30")),
            "date_outside_window",
            "Schedule 6",
        ),
        (
            application(varied_phases=[phase(20, LATER)], bids=[bid(40), bid(41)]),
            "repeated_original_terms",
            "Rule 11.2",
        ),
        (application(bids=[bid(40, phase(20, "2028-04-01"))]), "date_too_late", "Schedule 1"),
        (
            application(varied_phases=[phase(20, "2028-03-31")], bids=[bid(40, phase(20, "2028-04-01"))]),
            "date_too_late",
            "Schedule 1",
        ),
        (application(varied_phases=[phase(20, "2028-04-01")]), "date_too_late", "Rule 20.2"),
        (
            application(varied_phases=[phase(20, "2028-03-31", commissioning_date="2028-04-01")]),
            "date_too_late",
            "Rule 20.2",
        ),
        (
            offshore(*PHASED, varied_phases=[phase(400, "2028-04-01"), phase(400, "2029-06-01")]),
            "date_too_late",
            "Rule 20.2",
        ),
        (application(phase(10, "2026-02-30")), "invalid_value", None),
        (application(phases=[]), "no_phases", None),
        (application(bids=[{"price": "40", "phases": []}]), "no_phases", None),
        (application(bids=[bid("-1")]), "negative_number", None),
        (offshore(phase(750), phase("750.01")), "phased_capacity_too_large", "Rule 4.1(a)(i)"),
        (offshore(phase(100), phase("300.01")), "first_phase_too_small", "Rule 4.1(a)(ii)"),
        (offshore(phase(9, "2028-04-01"), phase(9, "2028-05-01")), "date_too_late", "Rule 4.1(a)(iii)"),
        (offshore(phase(9), phase(9, "2028-06-02")), "final_phase_too_late", "Rule 4.1(a)(iv)"),
        (offshore(phase(9, LATER), phase(9)), "phases_out_of_order", "Rule 12.1(b)"),
        (
            offshore(*PHASED, bids=[bid(40, phase(400, "2026-05-31"))]),
            "date_before_application",
            "Rule 12.2(a)(i)",
        ),
        (offshore(*PHASED, bids=[bid(40, phase(401))]), "capacity_above_application", "Rule 12.2(a)(ii)"),
        (
            offshore(*PHASED, bids=[bid(40, phase(400), phase(1101))]),
            "phased_capacity_too_large",
            "Rule 4.1(a)(i)",
        ),
    ],
)
def test_a_bad_application_is_refused_by_its_rule(given, code, rule):
    found = refusal(file(given))
    assert (found.code, found.rule) == (code, rule)


@pytest.mark.parametrize(
    "given",
    [
        application(phase("5.01", "2025-01-02"), bids=[bid("47")]),
        application(phase(10, "2028-03-31", commissioning_date="2028-03-31")),
        application(phase(10, "2027-01-31", commissioning_date="2027-04-30")),
        application(phase(10, "2026-11-29", commissioning_date="2027-02-28")),
        application(varied_phases=[phase(20, "2028-03-31")], bids=[bid(40), bid(41, phase(20))]),
        offshore(*PHASED, varied_phases=[phase(400, "2028-03-31"), phase(400, "2029-06-01")], bids=[bid(40)]),
        offshore(phase(375), phase(1125, "2028-06-01")),
        offshore(*PHASED, bids=[bid(40, phase(400), phase(1100, "2026-07-01"))]),  # Rule 12.2(b)
    ],
)
def test_terms_on_the_boundary_are_allowed(given):
    assert len(read_cfd_file(file(given)).applications) == 1


def limit(name="L", technologies=("hydro",), **size):
    return {"id": name, "technologies": list(technologies), **(size or {"mw": 5})}


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"framework": "ar9"}, "unknown_framework"),
        ({"framework": framework(load_factors={})}, "invalid_framework"),
        ({"framework": framework(days={})}, "invalid_framework"),
        ({"framework": framework(applicable_reference_prices={})}, "invalid_framework"),
        ({"framework": framework(most_bids_by_technology={"coal": 1})}, "invalid_framework"),
        ({"framework": framework(most_bids_by_technology={"a": 0})}, "invalid_value"),
        ({"budget_inflator": "0"}, "invalid_value"),
        ({"budget": 1}, "unknown_key"),
        ({"pots": []}, "no_single_budget"),
        ({"overall_budget": {"budget_gbp": {"2027/28": 1}}}, "no_single_budget"),
        ({"pots": [POT, POT | {"id": "2"}]}, "technology_in_two_pots"),
        ({"pots": [POT, POT | {"technologies": ["wave"]}]}, "duplicate_id"),
        ({"pots": [POT | {"technologies": ["coal"]}]}, "unknown_technology"),
        ({"pots": [POT | {"budget_gbp": {"2031/32": 1}}]}, "unknown_year"),
        ({"pots": [POT | {"minima": [limit(gbp=1, soft=True)]}]}, "soft_monetary_limit"),
        ({"pots": [POT | {"minima": [limit(gbp=1, mw=1)]}]}, "invalid_value"),
        ({"pots": [POT | {"minima": [limit(technologies=["wave"])]}]}, "technology_not_in_pot"),
        ({"pots": [POT | {"minima": [limit()], "maxima": [limit("M")]}]}, "technology_in_two_limits"),
        ({"applications": [application(), application()]}, "duplicate_id"),
        ({"applications": [{}] * 100_001}, "limit_exceeded"),
    ],
)
def test_a_bad_file_is_refused(changes, code):
    assert refusal(file(**changes)).code == code


def test_11_5_a_technology_can_have_its_own_number_of_bids():
    rules = framework(most_bids=2, most_bids_by_technology={"a": 1, "b": 3})
    read_cfd_file(document(1, rules=rules, a1="1x9", b1="1x9 2x8 3x7", m1="1x9 2x8"))
    over = document(1, rules=rules, a1="1x9 2x8", b1="1x9 2x8 3x7 4x6", m1="1x9 2x8 3x7")
    assert [fault.detail.partition("Give ")[2] for fault in refusal(over).faults] == [
        "at most 1 for a.",
        "at most 3 for b.",
        "at most 2.",
    ]


def test_every_fault_is_listed_with_its_place():
    found = refusal(
        file(application(technology="coal"), application(id="B", bids=[bid(40), bid(48, phase(21))]))
    )
    assert [fault.where for fault in found.faults] == ["applications[0].technology"] + [
        "applications[1].bids[1]"
    ] * 2


def test_bids_stand_lowest_first_and_each_with_its_phases():
    given = read(Application, application())
    high, low = read(Bid, bid("40.001", phase(10))), read(Bid, bid("40"))
    assert standing_bids(given, [high, low]) == (Bid(40_000, given.phases), high)
