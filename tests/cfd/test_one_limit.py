"""Ties across technologies, where only the final year's budget binds."""

from random import Random

import pytest

from bidding.cfd.auction_file import clear_cfd_file, read_cfd_file
from clearing.cfd.tiebreak import effort
from clearing.cfd.tiebreak.revision_1 import one_limit
from tests.cfd.rounds import TECHNOLOGIES, YEARS


@pytest.mark.parametrize("sample_sizes", [(), (1, 3, 5)])
def test_the_closest_sum_of_revision_1_equals_brute_force(monkeypatch, sample_sizes):
    monkeypatch.setattr(one_limit, "_SAMPLE_SIZES", sample_sizes)
    random = Random(19)
    for _ in range(400):
        rates = [random.randint(1, random.choice([6, 900])) for _ in range(random.randint(1, 5))]
        groups = [sorted(rate * random.randint(1, 30) for _ in range(random.randint(1, 3))) for rate in rates]
        sums = {0}
        for value in (value for group in groups for value in group):
            sums |= {each + value for each in sums}
        room = random.choice([random.randint(0, max(sums) + 5), random.choice(sorted(sums))])
        floor = random.choice([0, max(0, room - 1), random.randint(0, room)])
        best = max(floor, *(each for each in sums if each <= room))
        assert one_limit.closest_sum(groups, room, floor, effort.Effort()) == best


@pytest.mark.parametrize("technology_count", [3, 5])
def test_19_5_b_sixty_bids_across_technologies_fill_the_budget_to_the_penny(technology_count):
    random = Random(60)
    applications = [
        {
            "id": f"A{number}",
            "company": "C",
            "technology": TECHNOLOGIES[number % technology_count],
            "phases": [{"mw": f"{random.randint(501, 4999) / 100:.2f}", "window_start": "2027-04-01"}],
            "bids": [{"price": "44.00"}],
        }
        for number in range(60)
    ]
    pot = {"id": "1", "technologies": TECHNOLOGIES, "budget_gbp": dict.fromkeys(YEARS, "40000000")}
    file = read_cfd_file({"type": "cfd", "framework": "ar5", "pots": [pot], "applications": applications})
    assert clear_cfd_file(file).impact_pence["1"][YEARS[-1]] == 40_000_000_00
