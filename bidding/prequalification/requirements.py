"""What an application of each category must state, declare and attach (Rules 3.3 to 3.11)."""

from collections.abc import Collection, Iterable
from typing import Annotated, NamedTuple

from pydantic import AfterValidator

from bidding.prequalification import categories as c
from bidding.prequalification.names import plain, suggestion
from clearing.documents import Name
from clearing.exact import bad_value
from clearing.refusal import quoted


class Requirement(NamedTuple):
    # Logs hold the ID and the rule, so neither changes. The words may.
    id: str
    rule: str
    # It completes "The applicant declares that", or names a detail or a document.
    words: str
    categories: tuple[c.Category, ...] = tuple(c.CATEGORIES.values())
    # Any of these declarations takes its place.
    unless: tuple[str, ...] = ()
    # It is needed only with this declaration. One that names itself is the applicant's choice.
    only_with: str | None = None


def _by_id(*requirements: Requirement) -> dict[str, Requirement]:
    return {each.id: each for each in requirements}


def _choice(key: str, rule: str, words: str, categories: tuple[c.Category, ...]) -> Requirement:
    return Requirement(key, rule, words, categories, only_with=key)


# The draft has no interconnectors, so they are asked for what a generator of the same age is.
_RUNNING = (c.EXISTING, c.REFURBISHING, c.EXISTING_LINK)
_TO_BUILD = (c.NEW_BUILD, c.REFURBISHING, c.NEW_LINK)
_CONNECTED = (*_RUNNING, c.NEW_BUILD, c.NEW_LINK)
_GENERATING = (c.EXISTING, c.NEW_BUILD, c.REFURBISHING)
OFFER_TO_FOLLOW, SUPPORT_EXPIRES, CO_FIRING = "connection_offer_to_follow", "low_carbon_expires", "co_firing"
LOW_CARBON = "declared_low_carbon"

DETAILS = _by_id(
    Requirement("registered_address", "3.5.1(c)", "the registered address"),
    Requirement("contact", "3.5.1(c)", "a contact, and how to reach them"),
    Requirement("description", "3.5.3(a)", "a description of the CMU and its location"),
    Requirement("meters", "3.5.3(a)", "the CMU's meters"),
    Requirement("portfolio_holder", "3.5.3(b)", "the portfolio holder"),
    Requirement("portfolio_adjustment_payer", "3.5.3(c)", "the portfolio adjustment payer"),
)
DECLARATIONS = _by_id(
    Requirement(
        "eligible", "3.3.3", "the CMU has no agreement for the year, and is not defaulting or excluded"
    ),
    Requirement("solvent", "3.5.6", "it and its portfolio adjustment payer are solvent"),
    Requirement(
        "no_low_carbon_support",
        "3.5.7(a)(i)",
        "the CMU has no low-carbon support, and will have none in the delivery year",
        unless=(SUPPORT_EXPIRES, CO_FIRING),
    ),
    _choice(
        SUPPORT_EXPIRES, "3.5.7(a)(ii)", "the CMU's low-carbon support ends before the year", _GENERATING
    ),
    _choice(CO_FIRING, "3.5.7(a)(iii)", "the CMU is supported biomass co-firing plant", _GENERATING),
    Requirement("no_low_carbon_grant", "3.5.7(b)", "no low-carbon grant falls in the year or the ten before"),
    Requirement("ethical_conduct", "3.5.8", "it has kept to competition, bribery and confidentiality rules"),
    Requirement(
        "grid_code", "3.6.2", "the CMU meets the Grid Code where it applies, or will in time", _RUNNING
    ),
    Requirement(
        "connection",
        "3.6.3 and 3.7.3",
        "the connection allows at least the de-rated capacity",
        _CONNECTED,
        unless=(OFFER_TO_FOLLOW,),
    ),
    _choice(
        OFFER_TO_FOLLOW,
        "3.7.3(b)(iii)",
        "it will hold a distribution connection offer 18 months before the delivery year",
        (c.NEW_BUILD,),
    ),
    # The draft has no such declaration. It bears only on the longest term.
    _choice(
        LOW_CARBON,
        "1.1",
        "the CMU is low carbon, and seeks any longer term that is open only to such CMUs",
        (c.NEW_BUILD, c.REFURBISHING, c.UNPROVEN_DSR),
    ),
    Requirement("planning_consents", "3.7.1", "it holds every planning consent", _TO_BUILD),
    Requirement("construction_plan", "3.7.2(e)", "the construction plan is a fair account", _TO_BUILD),
    Requirement("business_model", "3.8.2(b)", "the business model is a fair account", (c.PROVEN_DSR,)),
    Requirement("business_plan", "3.9.1(b)", "the business plan is a fair account", (c.UNPROVEN_DSR,)),
    Requirement("dsr_test", "3.9.2", "it will pass a DSR test before the delivery year", (c.UNPROVEN_DSR,)),
    Requirement("true_and_authorised", "3.11.1", "all of this is true, and its board has authorised it"),
)
EVIDENCE = _by_id(
    Requirement("bank_details", "3.5.1(d)", "bank details for capacity payments"),
    Requirement("legal_status", "3.5.2", "the applicant's constitution and legal status"),
    Requirement(
        "low_carbon_term", "3.5.7(c)", "proof of when the support ends", _GENERATING, (), SUPPORT_EXPIRES
    ),
    Requirement("transfer_notice", "3.5.7(d)", "a transfer notice", _GENERATING, (), CO_FIRING),
    Requirement("past_performance", "3.6.1", "three settlement periods at the de-rated capacity", _RUNNING),
    Requirement(
        "connection_agreement",
        "3.6.3 and 3.7.3",
        "the connection agreement or offer",
        _CONNECTED,
        unless=(OFFER_TO_FOLLOW,),
    ),
    Requirement("construction_plan", "3.7.2", "the construction plan", _TO_BUILD),
    Requirement("dsr_test_certificate", "3.8.1", "the DSR test certificate", (c.PROVEN_DSR,)),
    Requirement("business_model", "3.8.2(a)", "the business model", (c.PROVEN_DSR,)),
    Requirement("business_plan", "3.9.1(a)", "the business plan", (c.UNPROVEN_DSR,)),
    Requirement("prequalification_certificate", "3.11.2", "the directors' prequalification certificate"),
    Requirement("solvency_certificate", "3.11.2", "the solvency certificate"),
    # No application needs these.
    Requirement("opt_out_statement", "3.11.4", "the directors' statement for an opt-out", ()),
    Requirement("credit_cover_receipt", "4.6.1(c)", "the receipt for the credit cover", ()),
    Requirement("price_maker_receipt", "4.7.1(a)", "the receipt for the price-maker memorandum", ()),
    Requirement("price_maker_certificate", "4.7.1(b)", "the price-maker certificate", ()),
    Requirement("other", "12.3.3", "anything else", ()),
)


def needed(
    among: dict[str, Requirement], category: c.Category, declared: Collection[str] = ()
) -> list[Requirement]:
    """A declaration that is not open to the category takes the place of nothing."""
    valid = {key for key in declared if category in DECLARATIONS[key].categories}
    return [
        each
        for each in among.values()
        if category in each.categories and valid.isdisjoint(each.unless) and each.only_with in (None, *valid)
    ]


def _one_of(ids: Iterable[str], what: str) -> AfterValidator:
    known = {plain(key): key for key in ids}

    def check(typed: str) -> str:
        if plain(typed) not in known:
            raise bad_value("invalid_value", f"{quoted(typed)} is not {what}. {suggestion(typed, known)}")
        return known[plain(typed)]

    return AfterValidator(check)


Declaration = Annotated[Name, _one_of(DECLARATIONS, "a declaration")]
EvidenceKind = Annotated[Name, _one_of(EVIDENCE, "a kind of evidence")]
