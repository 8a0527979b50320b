"""What the rules make of an application: its figures, and a decision with every reason (Rules 4.4 to 4.6)."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import Literal

from bidding.prequalification.application import Application
from bidding.prequalification.categories import CATEGORIES, REFURBISHING
from bidding.prequalification.de_rating import WHOLE_BP, DeRating, classes_of
from bidding.prequalification.requirements import DECLARATIONS, DETAILS, EVIDENCE, OFFER_TO_FOLLOW, needed
from bidding.prequalification.terms import Auction, Terms
from clearing.documents import record
from clearing.exact import Kilowatts, Pence, pounds, round_half_up

Decision = Literal["prequalified", "conditional", "rejected"]


@record
class Reason:
    code: str
    detail: str
    rule: str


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


def assess(terms: Terms, auction: Auction, application: Application, evidence: Collection[str]) -> Assessment:
    """`application` has been `checked`. The figures are given whatever the decision."""
    factor = _factor(terms.de_rating, application)
    capacity_kw = round_half_up(application.connection_kw * factor)
    before_kw = application.pre_refurbishment_connection_kw
    pre_kw = None if before_kw is None else round_half_up(before_kw * factor)
    cover_pence = credit_cover_pence(terms, application, capacity_kw)
    failings = (*_unsound(terms, auction, application), *_missing(application, evidence))
    if 0 in (capacity_kw, pre_kw):
        failings += (Reason("no_capacity", "The de-rated capacity is less than a kW.", "Rule 3.5.5"),)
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
        reasons=failings or conditions(cover_pence),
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
        auction == "T-1"
        or capex_pence is None
        or not category.prospective
        or category.kind == "interconnector"
    ):
        return 1
    if capex_pence >= terms.fifteen_year_threshold_pence:
        return 15
    return 3 if capex_pence >= terms.three_year_threshold_pence else 1


def credit_cover_pence(terms: Terms, application: Application, de_rated_kw: int) -> int:
    """Rule 4.6.1(a). A bid bond goes by the capacity before de-rating."""
    match CATEGORIES[application.category].cover:
        case "performance collateral":
            return round_half_up(Fraction(terms.new_build_cover_per_mw_pence * de_rated_kw, 1000))
        case "bid bond":
            return round_half_up(
                Fraction(terms.unproven_dsr_cover_per_mw_pence * application.connection_kw, 1000)
            )
    return 0


def conditions(cover_pence: int) -> tuple[Reason, ...]:
    detail = f"Credit cover of {pounds(cover_pence)} must be lodged after results day."
    return (Reason("credit_cover_due", detail, "Rule 4.6.1"),) if cover_pence else ()


def _unsound(terms: Terms, auction: Auction, application: Application) -> Iterator[Reason]:
    category, classes = CATEGORIES[application.category], classes_of(terms.de_rating, application.technology)
    for each in classes:
        if each.kind != category.kind:
            detail = f"The class {each.name} does not belong in the category {category.name}."
            yield Reason("wrong_category", detail, "Rule 3.5.4")
    if not application.components and len({each.factor_bp for each in classes}) > 1:
        detail = "Give components, with each class's capacity. Until then the lowest factor is used for all."
        yield Reason("missing_components", detail, "Rule 3.5.5")
    if category == REFURBISHING and application.pre_refurbishment_connection_kw is None:
        detail = "The connection capacity before refurbishment is not given."
        yield Reason("missing_detail", detail, "Rule 3.5.4(b)")
    if category.prospective and category.kind == "generating" and application.capex_gbp_per_kw_pence is None:
        yield Reason("missing_detail", "The capital expenditure per kW is not given.", "Rule 3.7.2(d)")
    if auction == "T-1" and OFFER_TO_FOLLOW in application.declarations:
        detail = "A connection offer cannot follow later in a T-1 auction."
        yield Reason("connection_deferred", detail, "Rule 3.7.3(c)")


def _missing(application: Application, evidence: Collection[str]) -> Iterator[Reason]:
    category, declared = CATEGORIES[application.category], application.declarations
    stated = [key for key in DETAILS if getattr(application.details, key)]
    for among, given, code, lead in (
        (DETAILS, stated, "missing_detail", "Not given:"),
        (DECLARATIONS, declared, "missing_declaration", "The applicant has not declared that"),
        (EVIDENCE, evidence, "missing_evidence", "Not attached:"),
    ):
        for each in needed(among, category, declared):
            if each.id not in given:
                yield Reason(code, f"{lead} {each.words} ({each.id}).", f"Rule {each.rule}")
