"""Complete applications, from which a test takes what it wants missing."""

from bidding.prequalification.application import Application, checked
from bidding.prequalification.assessment import assess
from bidding.prequalification.categories import CATEGORIES
from bidding.prequalification.requirements import DECLARATIONS, DETAILS, EVIDENCE, needed
from bidding.prequalification.terms import default_terms
from clearing.documents import read

EXISTING = {"category": "Existing Generating CMU", "technology": "CCGT", "connection_mw": "470"}
NEW_BUILD = EXISTING | {"category": "New Build Generating CMU", "capex_gbp_per_kw": "400"}
REFURBISHING = NEW_BUILD | {
    "category": "Refurbishing Generating CMU",
    "pre_refurbishment_connection_mw": "400",
}
PROVEN = {"category": "Proven DSR CMU", "technology": "DSR", "connection_mw": "11.848"}
UNPROVEN = PROVEN | {"category": "Unproven DSR CMU"}
LINK = {"category": "Existing Interconnector CMU", "technology": "NSL (Norway)", "connection_mw": "1400"}
NEW_LINK = LINK | {"category": "New Build Interconnector CMU", "capex_gbp_per_kw": "900"}


def ids(among, kind):
    return [each.id for each in needed(among, CATEGORIES[kind["category"]])]


def complete(kind, cmu_id="A1", **changes):
    filled = {"details": dict.fromkeys(DETAILS, "Stated"), "declarations": ids(DECLARATIONS, kind)}
    return {"cmu_id": cmu_id} | kind | filled | changes


def assessed(kind, *, auction="T-4", evidence=None, terms=None, **changes):
    terms = terms or default_terms()
    application = checked(terms.de_rating, read(Application, complete(kind, **changes)))
    return assess(terms, auction, application, ids(EVIDENCE, kind) if evidence is None else evidence)
