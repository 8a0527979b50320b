"""What must hold of any auction."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from clearing.documents import write
from clearing.exact import decimal_text
from clock.capacity.auction_file import clear_capacity_file, read_capacity_file
from tests.support.cases import cut_to
from tests.support.files import PARAMETERS, capacity_file
from tests.support.play import Play

# Round figures are common, so that ties, exact matches and bids on a round's edge are too.
prices_pence = st.one_of(st.integers(0, 15).map(lambda n: n * 500), st.integers(0, 7500), st.just(5210))
capacities_kw = st.one_of(st.sampled_from([40_000, 100_000, 200_000]), st.integers(1, 400_000))


@st.composite
def auction_files(draw):
    units, exit_bids, amendments = [], [], []
    for number in range(draw(st.integers(5, 14))):
        cmu_id, maker, years = f"U{number}", draw(st.booleans()), draw(st.sampled_from([1, 3, 15]))
        unit = {"cmu_id": cmu_id, "company": f"C{number % 3}", "price_maker": maker, "years": years}
        units.append(unit | {"mw": decimal_text(draw(capacities_kw), 3)})
        highest_pence = 7500
        if years > 1 and (price_pence := draw(prices_pence)):
            switches, highest_pence = draw(st.booleans()), price_pence - 1
            if switches:
                maker = draw(st.booleans())
                units[-1]["pre_refurbishment"] = {
                    "mw": decimal_text(draw(capacities_kw), 3),
                    "price_maker": maker,
                }
            price = decimal_text(price_pence, 2)
            amendments.append(
                {"cmu_id": cmu_id, "price": price, "years": 1, "to_pre_refurbishment": switches}
            )
        if draw(st.integers(0, 3)):
            price_pence = min(draw(prices_pence), highest_pence, 7500 if maker else 2500)
            exit_bids.append({"cmu_id": cmu_id, "price": decimal_text(price_pence, 2)})
    rule = draw(st.sampled_from(["net_welfare", "no_overshoot", "marginal_welfare"]))
    return capacity_file(
        parameters=PARAMETERS | {"clearing_rule": rule},
        units=units,
        exit_bids=exit_bids,
        amendments=amendments,
        lottery_seed="seed",
    )


def clear(file):
    return clear_capacity_file(read_capacity_file(file))


def pence(price):
    return Fraction(price) * 100


@given(auction_files(), st.data())
def test_input_order_never_matters(file, data):
    shuffled = {key: data.draw(st.permutations(file[key])) for key in ("units", "exit_bids", "amendments")}
    assert clear(file | shuffled) == clear(file)


@settings(max_examples=300)
@given(auction_files())
def test_no_winner_bid_above_the_price_and_no_loser_below_it(file):
    result = clear(file)
    if not result.cleared:
        assert result.awards == ()
        return
    winners = {award.cmu_id for award in result.awards}
    exits = {bid["cmu_id"]: pence(bid["price"]) for bid in file["exit_bids"]}
    for unit in file["units"]:
        exit_pence = exits.get(unit["cmu_id"], 0)
        assert (
            exit_pence <= result.price_pence
            if unit["cmu_id"] in winners
            else exit_pence >= result.price_pence
        )
    assert result.calculation.floor_pence <= result.price_pence <= result.calculation.cap_pence
    assert sum(award.capacity_kw for award in result.awards) == result.capacity_kw


@given(auction_files(), st.randoms(use_true_random=False))
def test_live_and_offline_results_are_equal(file, draw):
    """Each CMU's bids are placed in any round up to the first in which one of them bites."""
    play = Play(file | {"exit_bids": [], "amendments": [], "lottery_seed": None}, seed="seed")
    changes = {unit["cmu_id"]: {"cmu_id": unit["cmu_id"], "amendments": []} for unit in file["units"]}
    for amendment in file["amendments"]:
        changes[amendment["cmu_id"]]["amendments"].append(
            {k: v for k, v in amendment.items() if k != "cmu_id"}
        )
    for bid in file["exit_bids"]:
        changes[bid["cmu_id"]]["exit_price"] = bid["price"]
    while play.life.deadline:
        play.step()
        floor_pence = play.life.parameters.floor_pence(play.life.round)
        for cmu_id, change in list(changes.items()):
            prices = [
                change.get("exit_price", 0),
                *(amendment["price"] for amendment in change["amendments"]),
            ]
            if max(map(pence, prices)) > floor_pence or draw.random() < 0.3:
                play.bid(cmu_id, "0.01")  # Second thoughts leave no trace.
                play.change({"exit_price": None, **changes.pop(cmu_id)})
        play.step()
    live = write(play.life.result)
    assert cut_to(live, write(clear(file))) == live
