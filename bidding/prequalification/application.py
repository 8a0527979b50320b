"""An application to prequalify one CMU (Rule 3.5)."""

from dataclasses import field, fields, replace
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from bidding.prequalification.categories import CATEGORIES, REFURBISHING, CategoryName
from bidding.prequalification.de_rating import DeRating, classes_of
from bidding.prequalification.requirements import Declaration
from clearing.dates import Day
from clearing.documents import IF_GIVEN, Identifier, Name, Text, record
from clearing.exact import Kilowatts, Pence, bad_value, megawatts
from clearing.refusal import Refusal, quoted, refuse_all

MOST_APPLICATIONS = 100_000


def _in_range(capacity_kw: int) -> int:
    if not 0 < capacity_kw <= 10**9:
        raise bad_value("invalid_value", "this must be above zero, and no more than 1,000,000 MW")
    return capacity_kw


Capacity = Annotated[Kilowatts, AfterValidator(_in_range)]
Declarations = Annotated[tuple[Declaration, ...], Field(max_length=50)]
Location = Literal["great_britain", "offshore_area", "elsewhere"]


@record
class Details:
    registration_number: Name | None = None
    registered_address: Text | None = None
    contact: Text | None = None
    agent: Name | None = None
    description: Text | None = None
    meters: Text | None = None
    portfolio_holder: Text | None = None
    portfolio_adjustment_payer: Name | None = None


@record
class Component:
    technology: Name
    connection_kw: Capacity
    # By this the register knows it again, when it is part of another CMU (Rule 3.3.3(a)).
    id: Annotated[Identifier | None, IF_GIVEN] = None


@record
class Application:
    cmu_id: Identifier
    category: CategoryName
    technology: Name
    # For DSR, its DSR capacity. For a refurbishing CMU, what it will be after the works.
    connection_kw: Capacity
    capex_gbp_per_kw_pence: Pence | None = None
    pre_refurbishment_connection_kw: Capacity | None = None
    # How the capacity divides, where the CMU has several classes.
    components: Annotated[tuple[Component, ...], Field(max_length=100)] = ()
    name: Name | None = None
    details: Details = field(default_factory=Details)
    declarations: Declarations = ()
    # The General Eligibility Criteria. Where one is not given, the applicant's declaration stands.
    location: Annotated[Location | None, IF_GIVEN] = None
    low_carbon_support_ends: Annotated[Day | None, IF_GIVEN] = None
    last_low_carbon_grant: Annotated[Day | None, IF_GIVEN] = None


def own_fields(application: Application) -> dict[str, Any]:
    """Without what a file or a form adds to it."""
    return {each.name: getattr(application, each.name) for each in fields(Application)}


def checked(table: DeRating, application: Application) -> Application:
    """The application in the register's spelling. One that cannot be de-rated is refused, key by key."""
    try:
        names = [each.name for each in classes_of(table, application.technology)]
    except Refusal as refusal:
        raise refuse_all([refusal.at("technology")]) from None
    try:
        components = _components(table, application, names)
    except Refusal as refusal:
        raise refuse_all([refusal.at("components")]) from None
    if application.pre_refurbishment_connection_kw and CATEGORIES[application.category] != REFURBISHING:
        detail = (
            "Only a refurbishing CMU has a pre-refurbishment capacity. Remove it, or change the category."
        )
        raise refuse_all(
            [Refusal("invalid_value", detail, "Rule 3.5.4").at("pre_refurbishment_connection_mw")]
        )
    names = list(dict.fromkeys([*names, *(each.technology for each in components)]))
    if len(technology := ", ".join(names)) > 200:
        raise refuse_all([Refusal("limit_exceeded", "This lists too many classes.").at("technology")])
    bare = Application(**own_fields(application))
    declarations = tuple(dict.fromkeys(application.declarations))
    return replace(bare, technology=technology, components=components, declarations=declarations)


def _components(table: DeRating, application: Application, names: list[str]) -> tuple[Component, ...]:
    if not application.components:
        return ()
    classes = [classes_of(table, each.technology) for each in application.components]
    components = tuple(
        replace(each, technology=own[0].name)
        for each, own in zip(application.components, classes, strict=True)
    )
    ids = [each.id.casefold() for each in components if each.id]
    if len(set(ids)) < len(ids):
        raise Refusal("invalid_value", "Two components have the same ID.", "Rule 3.5.5")
    # The register may name only a CMU's main class, so its components may add others.
    if any(len(own) > 1 for own in classes) or not {each.technology for each in components} >= set(names):
        detail = f"Give each component one class, and use all those in {quoted(application.technology)}."
        raise Refusal("invalid_value", detail, "Rule 3.5.5")
    if (total_kw := sum(each.connection_kw for each in components)) != application.connection_kw:
        detail = f"The components come to {megawatts(total_kw)}, not {megawatts(application.connection_kw)}."
        raise Refusal("invalid_value", detail, "Rule 3.5.5")
    return components
