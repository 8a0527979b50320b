"""The T-4 auction for 2027/28: its real entrants' bids, and its published result."""

from collections import defaultdict

from tests.support.files import shared_json


def real_units():
    return shared_json("cases/real/t4-2027-28.json")["units"]


def real_bids():
    """By CMU. Those that will take any price say so, and so every entrant bids."""
    case, bids = shared_json("cases/real/t4-2027-28.json"), defaultdict(dict)
    for amendment in case.get("amendments", []):
        terms = {key: value for key, value in amendment.items() if key != "cmu_id"}
        bids[amendment["cmu_id"]].setdefault("amendments", []).append(terms)
    for bid in case["exit_bids"]:
        bids[bid["cmu_id"]]["exit_price"] = bid["price"]
    return {unit["cmu_id"]: bids.get(unit["cmu_id"], {"exit_price": "0.00"}) for unit in case["units"]}


def check_as_published(result):
    expected = shared_json("cases/real/t4-2027-28.expected.json")
    assert (result["round"], result["price"], result["mw"]) == (2, "65.00", "42830.829")
    assert len(result["awards"]) == 540
    won = [{key: award[key] for key in ("cmu_id", "mw", "years")} for award in result["awards"]]
    assert won == sorted(expected["awards"], key=lambda award: award["cmu_id"])
    assert result["announced_excess_mw"] == expected["announced_excess_mw"]
