"""A comparison from an auction file, or from an auction that has run."""

from app.reports.what_if.capacity import compare_capacity
from app.reports.what_if.cfd import compare_cfd
from app.reports.what_if.changes import Changes
from app.reports.what_if.comparison import Comparison
from bidding.capacity.filed_bids import filed_offers
from bidding.cfd.auction_file import CfdFile
from clearing.capacity.what_if import CapacityScenario
from clearing.cfd.what_if import CfdScenario
from clearing.refusal import Refusal
from clock.auction import AuctionFile
from clock.capacity.state import CapacityAuction
from clock.cfd.allocation import entrants
from clock.cfd.state import CfdRound
from clock.life_cycle import Life


def capacity_scenario(life: CapacityAuction) -> CapacityScenario:
    return CapacityScenario(life.parameters, life.book.offers(), life.created.lottery_seed)


def cfd_scenario(life: CfdRound) -> CfdScenario:
    return CfdScenario(life.notice, list(entrants(life)), life.created.lottery_seed)


def compare_file(file: AuctionFile, changes: Changes) -> Comparison:
    seed = file.lottery_seed or ""
    if isinstance(file, CfdFile):
        sealed = CfdScenario(file.notice, file.applications, seed)
        return compare_cfd(sealed, sealed.clear(), changes, {each.company for each in file.applications})
    offers = filed_offers(file.parameters, file.units, file.exit_bids, file.amendments)
    scenario = CapacityScenario(file.parameters, offers, seed)
    return compare_capacity(scenario, scenario.clear(), changes)


def compare_auction(life: Life, changes: Changes) -> Comparison:
    if isinstance(life, CfdRound) and life.result:
        return compare_cfd(cfd_scenario(life), life.result, changes, life.companies)
    if isinstance(life, CapacityAuction) and life.result:
        return compare_capacity(capacity_scenario(life), life.result, changes, life.book.disqualified)
    raise Refusal("no_results", "The auction has no result to compare with.", kind="conflict")
