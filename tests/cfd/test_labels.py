"""Minima and maxima that name a label."""

import random

import pytest

from bidding.cfd.auction_file import clear_cfd_file, read_cfd_file
from clearing.documents import write
from tests.cfd.rounds import random_round
from tests.cfd.toy import document
from tests.support.play import refusal_of


def limit(name, technologies="a", label=None, mw=50):
    return {"id": name, "technologies": list(technologies), "label": label, "mw": mw}


def labelled(budget, labels, *maxima, **applications):
    file = document(budget, **applications)
    file["pots"][0]["maxima"] = list(maxima)
    for each in file["applications"]:
        each["labels"] = labels.get(each["id"], [])
    return file


def paid(file):
    result = clear_cfd_file(read_cfd_file(file))
    return {award.id: award.strike_price_mills // 1000 for award in (*result.awards, *result.late_awards)}


@pytest.mark.parametrize(("budget", "unlabelled"), [(2000, 40), (9000, 100)], ids=["general", "maximum-only"])
def test_two_maxima_inside_one_technology_each_have_their_own_price(budget, unlabelled):
    labels = {"a1": ["old"], "a2": ["old"], "a3": ["old"], "a4": ["new"], "a5": ["new"], "a7": ["old"]}
    bids = {"a1": "10x5", "a2": "12x5", "a3": "13x5", "a4": "30x10", "a5": "31x10", "a6": "40x10"}
    maxima = limit("O", label="old", mw=10), limit("N", "", label="new", mw=10)
    file = labelled(budget, labels, *maxima, **bids, a7="11x1; qualified_late")
    assert paid(file) == {"a1": 12, "a2": 12, "a4": 30, "a6": unlabelled, "a7": 12}


@pytest.mark.parametrize("rule_set", ["ar5", "2014"])
def test_a_label_on_every_application_of_some_technologies_is_the_same_as_naming_them(rule_set):
    for seed in range(40):
        file = random_round(random.Random(seed), rule_set)
        by_technology = write(clear_cfd_file(read_cfd_file(file)))
        for each in (*file["pots"][0]["minima"], *file["pots"][0]["maxima"]):
            each["label"], technologies = each["id"], each.pop("technologies")
            for application in file["applications"]:
                if application["technology"] in technologies:
                    application["labels"] = [each["label"]]
        by_label = write(clear_cfd_file(read_cfd_file(file)))
        assert by_label | {"awards": [each | {"labels": []} for each in by_label["awards"]]} == by_technology


@pytest.mark.parametrize(
    ("labels", "maxima", "code"),
    [
        (["old"], [], "unknown_label"),
        (["Old"], [limit("O", label="old")], "unknown_label"),
        (["old"], [limit("O", "b", label="old")], "unknown_label"),
        (["old", "old"], [limit("O", label="old")], "invalid_value"),
        (["old", "new"], [limit("O", label="old"), limit("N", label="new")], "application_in_two_limits"),
        (["old"], [limit("O", "", label="old"), limit("A")], "application_in_two_limits"),
        ([], [limit("O", label="old"), limit("A")], "technology_in_two_limits"),
        ([], [limit("O", label="old"), limit("P", "ab", label="old")], "technology_in_two_limits"),
        ([], [limit("O", label="old"), limit("P", "", label="old")], "technology_in_two_limits"),
        ([], [limit("O", "")], "invalid_value"),
        ([], [limit(str(number), label=str(number)) for number in range(101)], "limit_exceeded"),
    ],
)
def test_a_label_that_is_unknown_or_gives_two_prices_is_refused(labels, maxima, code):
    assert refusal_of(read_cfd_file, labelled(1, {"a1": labels}, *maxima, a1="1x1")).code == code


def test_one_label_can_have_a_limit_in_each_of_two_technologies():
    maxima = limit("A", label="old"), limit("B", "b", label="old")
    file = labelled(500, {"a1": ["old"], "b1": ["old"]}, *maxima, a1="10x10", b1="20x10")
    assert paid(file) == {"a1": 10, "b1": 20}
