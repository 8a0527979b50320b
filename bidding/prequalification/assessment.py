"""What the rules make of an application: its figures, and a decision with every reason (Rules 4.4 to 4.6)."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Literal, NamedTuple

from bidding.prequalification.application import Application
from bidding.prequalification.categories import CATEGORIES, EXISTING, REFURBISHING
from bidding.prequalification.corrections import LATEST_REVISION, REFURBISHMENT_NEEDS_CAPITAL
from bidding.prequalification.de_rating import WHOLE_BP, DeRating, classes_of
from bidding.prequalification.eligibility import ineligible
from bidding.prequalification.reasons import REFURBISHMENT_REDUCED, Reason, reason
from bidding.prequalification.requirements import (
    DECLARATIONS,
    DETAILS,
    EVIDENCE,
    LOW_CARBON,
    OFFER_TO_FOLLOW,
    needed,
)
from bidding.prequalification.terms import Auction, Terms, is_one_year_ahead
from bidding.prequalification.wording import say
from clearing.capacity.agreement_terms import TRANSITIONAL
from clearing.capacity.term_steps import longest_term_years, steps_of
from clearing.documents import record
from clearing.exact import Kilowatts, Pence, round_half_up

Decision = Literal["prequalified", "conditional", "rejected"]


@record
class Assessment:
    cmu_id: str
    category: str
    technology: str
    # De-rated.
    capacity_kw: Kilowatts
    pre_refurbishment_kw: Kilowatts | None
    price_maker: bool
    max_years: int
    credit_cover_pence: Pence
    decision: Decision
    reasons: tuple[Reason, ...]


class Setting(NamedTuple):
    """What an assessment rests on, beside the application and the terms."""

    delivery_year: str | None = None
    bars: Sequence[Reason] = ()
    revision: int = LATEST_REVISION


_ALONE = Setting()


def assess(
    terms: Terms,
    auction: Auction,
    application: Application,
    evidence: Collection[str],
    setting: Setting = _ALONE,
) -> Assessment:
    """`application` has been `checked`. The figures are given whatever the decision."""
    factor = _factor(terms.de_rating, application)
    failings = tuple(_unsound(terms, auction, application))
    if remarks := tuple(_not_refurbishing(terms, application, setting)):
        application = _as_it_stands(application)
    capacity_kw = round_half_up(application.connection_kw * factor)
    before_kw = application.pre_refurbishment_connection_kw
    pre_kw = None if before_kw is None else round_half_up(before_kw * factor)
    cover_pence = credit_cover_pence(terms, auction, application, capacity_kw)
    failings += (*_missing(application, evidence),)
    if 0 in (capacity_kw, pre_kw):
        failings += (reason("no_capacity", "Rule 3.5.5"),)
    failings += (*ineligible(terms, auction, application, setting.delivery_year),)
    failings += tuple(each for each in setting.bars if each.code != REFURBISHMENT_REDUCED)
    return Assessment(
        cmu_id=application.cmu_id,
        category=application.category,
        technology=application.technology,
        capacity_kw=capacity_kw,
        pre_refurbishment_kw=pre_kw,
        price_maker=CATEGORIES[application.category].price_maker,
        max_years=_max_years(terms, auction, application),
        credit_cover_pence=cover_pence,
        decision="rejected" if failings else "conditional" if cover_pence else "prequalified",
        reasons=(*(failings or conditions(cover_pence)), *remarks),
    )


def _not_refurbishing(terms: Terms, application: Application, setting: Setting) -> Iterator[Reason]:
    """Rule 1.1, "Refurbishing CMU". Otherwise any plant could escape the price taker threshold."""
    if CATEGORIES[application.category] != REFURBISHING:
        return
    yield from (each for each in setting.bars if each.code == REFURBISHMENT_REDUCED)
    steps = [step for step in steps_of(terms) if step.years > 1 and not step.low_carbon]
    least_pence = min((step.threshold_pence for step in steps), default=0)
    is_too_little = (application.capex_gbp_per_kw_pence or 0) < least_pence
    if is_too_little and REFURBISHMENT_NEEDS_CAPITAL.is_in(setting.revision):
        yield reason("not_refurbishing", "Rule 1.1", threshold_pence=least_pence)


def _as_it_stands(application: Application) -> Application:
    return replace(
        application,
        category=EXISTING.name,
        connection_kw=application.pre_refurbishment_connection_kw or application.connection_kw,
        pre_refurbishment_connection_kw=None,
    )


def _factor(table: DeRating, application: Application) -> Fraction:
    """Exact, so that several classes are rounded once. With no split, only the lowest factor is sure."""
    if not application.components:
        return Fraction(min(each.factor_bp for each in classes_of(table, application.technology)), WHOLE_BP)
    weighted = sum(
        each.connection_kw * classes_of(table, each.technology)[0].factor_bp
        for each in application.components
    )
    return Fraction(weighted, application.connection_kw * WHOLE_BP)


def _max_years(terms: Terms, auction: Auction, application: Application) -> int:
    """Rule 1.1, "Maximum Obligation Period", with the thresholds of Guidelines Table 2."""
    category, capex_pence = CATEGORIES[application.category], application.capex_gbp_per_kw_pence
    if (
        is_one_year_ahead(auction)
        or capex_pence is None
        or not category.prospective
        or category.kind == "interconnector"
    ):
        return 1
    return longest_term_years(steps_of(terms), capex_pence, low_carbon=LOW_CARBON in application.declarations)


def credit_cover_pence(terms: Terms, auction: Auction, application: Application, de_rated_kw: int) -> int:
    """Rules 4.6.1(a) and 10.4.2(b)."""
    match CATEGORIES[application.category].cover:
        case "performance collateral":
            per_mw_pence = terms.new_build_cover_per_mw_pence
        case "bid bond" if auction == TRANSITIONAL:
            per_mw_pence = terms.transitional_bond_per_mw_pence
        case "bid bond":
            per_mw_pence = terms.unproven_dsr_cover_per_mw_pence
        case _:
            return 0
    return round_half_up(Fraction(per_mw_pence * covered_kw(terms, auction, application, de_rated_kw), 1000))


def covered_kw(terms: Terms, auction: Auction, application: Application, de_rated_kw: int) -> int:
    """The draft's bid bonds, the transitional one among them, go by the capacity before de-rating."""
    is_as_drafted = auction == TRANSITIONAL or terms.unproven_dsr_cover_on == "connection"
    is_bond = CATEGORIES[application.category].cover == "bid bond"
    return application.connection_kw if is_bond and is_as_drafted else de_rated_kw


def conditions(cover_pence: int) -> tuple[Reason, ...]:
    if not cover_pence:
        return ()
    return (reason("credit_cover_due", "Rule 4.6.1", cover_pence=cover_pence),)


def _unsound(terms: Terms, auction: Auction, application: Application) -> Iterator[Reason]:
    category, classes = CATEGORIES[application.category], classes_of(terms.de_rating, application.technology)
    for each in classes:
        if each.kind != category.kind:
            detail = say("wrong_category", technology=each.name, category=category.name)
            yield Reason("wrong_category", detail, "Rule 3.5.4")
    if not application.components and len({each.factor_bp for each in classes}) > 1:
        yield reason("missing_components", "Rule 3.5.5")
    if category == REFURBISHING and application.pre_refurbishment_connection_kw is None:
        yield Reason("missing_detail", say("missing_pre_refurbishment"), "Rule 3.5.4(b)")
    if category.prospective and category.kind == "generating" and application.capex_gbp_per_kw_pence is None:
        yield Reason("missing_detail", say("missing_capex"), "Rule 3.7.2(d)")
    if is_one_year_ahead(auction) and OFFER_TO_FOLLOW in application.declarations:
        yield reason("connection_deferred", "Rule 3.7.3(c)")


def _missing(application: Application, evidence: Collection[str]) -> Iterator[Reason]:
    category, declared = CATEGORIES[application.category], application.declarations
    stated = [key for key in DETAILS if getattr(application.details, key)]
    for among, given, code in (
        (DETAILS, stated, "missing_detail"),
        (DECLARATIONS, declared, "missing_declaration"),
        (EVIDENCE, evidence, "missing_evidence"),
    ):
        for each in needed(among, category, declared):
            if each.id not in given:
                yield reason(code, f"Rule {each.rule}", requirement=each.id)
