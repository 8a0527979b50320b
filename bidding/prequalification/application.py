"""An application to prequalify one CMU (Rule 3.5)."""

from dataclasses import field, fields, replace
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from bidding.prequalification.categories import CATEGORIES, REFURBISHING, CategoryName
from bidding.prequalification.de_rating import DeRating, classes_of
from bidding.prequalification.requirements import Declaration
from clearing.documents import Identifier, Name, Text, record
from clearing.exact import Kilowatts, Pence, bad_value, megawatts
from clearing.refusal import Refusal, quoted, refuse_all

MOST_APPLICATIONS = 100_000


def _in_range(capacity_kw: int) -> int:
    if not 0 < capacity_kw <= 10**9:
        raise bad_value("invalid_value", "this must be above zero, and no more than 1,000,000 MW")
    return capacity_kw


Capacity = Annotated[Kilowatts, AfterValidator(_in_range)]
Declarations = Annotated[tuple[Declaration, ...], Field(max_length=50)]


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


@record
class Application:
    cmu_id: Identifier
    category: CategoryName
    technology: Name
    # For DSR, its DSR capacity. For a refurbishing CMU, what it will be after the works.
    connection_kw: Capacity
    capex_gbp_per_kw_pence: Pence | None = None
    pre_refurbishment_connection_kw: Capacity | None = None
    # How the capacity divides, where `technology` lists several classes.
    components: Annotated[tuple[Component, ...], Field(max_length=100)] = ()
    name: Name | None = None
    details: Details = field(default_factory=Details)
    declarations: Declarations = ()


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
    if len(technology := ", ".join(names)) > 200:
        raise refuse_all([Refusal("limit_exceeded", "This lists too many classes.").at("technology")])
    bare = Application(**own_fields(application))
    declarations = tuple(dict.fromkeys(application.declarations))
    return replace(bare, technology=technology, components=components, declarations=declarations)


def _components(table: DeRating, application: Application, names: list[str]) -> tuple[Component, ...]:
    if not application.components:
        return ()
    components = tuple(
        Component(", ".join(rated.name for rated in classes_of(table, each.technology)), each.connection_kw)
        for each in application.components
    )
    if {each.technology for each in components} != set(names):
        detail = f"Give each component one class, and use all those in {quoted(application.technology)}."
        raise Refusal("invalid_value", detail, "Rule 3.5.5")
    if (total_kw := sum(each.connection_kw for each in components)) != application.connection_kw:
        detail = f"The components come to {megawatts(total_kw)}, not {megawatts(application.connection_kw)}."
        raise Refusal("invalid_value", detail, "Rule 3.5.5")
    return components
