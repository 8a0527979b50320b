"""A comparison from an auction file, or from an auction that has run."""

from app.files.auction_files import AuctionFile
from app.reports.what_if.capacity import compare_capacity
from app.reports.what_if.cfd import compare_cfd
from app.reports.what_if.changes import Changes
from app.reports.what_if.comparison import Comparison
from bidding.capacity.filed_bids import filed_offers
from bidding.cfd.auction_file import CfdFile
from clearing.capacity.what_if import CapacityScenario
from clearing.cfd.what_if import CfdScenario
from clearing.refusal import Refusal
from clock.capacity.state import CapacityAuction
from clock.cfd.allocation import entrants
from clock.cfd.state import CfdRound
from clock.life_cycle import AuctionState


def capacity_scenario(state: CapacityAuction) -> CapacityScenario:
    return CapacityScenario(state.parameters, state.book.offers(), state.created.lottery_seed)


def cfd_scenario(state: CfdRound) -> CfdScenario:
    return CfdScenario(state.notice, list(entrants(state)), state.created.lottery_seed)


def compare_file(file: AuctionFile, changes: Changes) -> Comparison:
    seed = file.lottery_seed or ""
    if isinstance(file, CfdFile):
        sealed = CfdScenario(file.notice, file.applications, seed)
        return compare_cfd(sealed, sealed.clear(), changes, {each.company for each in file.applications})
    offers = filed_offers(file.parameters, file.units, file.exit_bids, file.amendments)
    scenario = CapacityScenario(file.parameters, offers, seed)
    return compare_capacity(scenario, scenario.clear(), changes)


def compare_auction(state: AuctionState, changes: Changes) -> Comparison:
    if isinstance(state, CfdRound) and state.result:
        return compare_cfd(cfd_scenario(state), state.result, changes, state.companies)
    if isinstance(state, CapacityAuction) and state.result:
        return compare_capacity(capacity_scenario(state), state.result, changes, state.book.disqualified)
    raise Refusal("no_results", "The auction has no result to compare with.", kind="conflict")
