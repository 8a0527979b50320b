"""The checks on one application that can be computed. Files and the live round both come through here."""

from bidding.cfd.label_checks import label_refusals
from bidding.cfd.rule_04_terms import terms_refusals
from bidding.cfd.rule_20_delays import variation_refusals
from clearing.cfd.application import Application
from clearing.cfd.budget_notice import BudgetNotice
from clearing.cfd.corrections import LATEST_REVISION
from clearing.refusal import Fault, Refusal, quoted


def application_faults(
    notice: BudgetNotice, application: Application, prefix: str = "", revision: int = LATEST_REVISION
) -> list[Fault]:
    """Leaves the application's bids to `bid_faults`."""
    framework, technology = notice.framework, application.technology
    if technology not in framework.administrative_strike_prices_mills:
        advice = f"{quoted(technology)} is not a technology of this round. Give one of: "
        rule = framework.cite("6.2, Schedule 2", "1.8")
        key, refusals = (
            "technology",
            [Refusal("unknown_technology", f"{advice}{', '.join(framework.technologies)}.", rule)],
        )
    elif notice.pot_of(technology) is None:
        advice = f"No pot of this round takes {technology}."
        key, refusals = "technology", [Refusal("technology_in_no_pot", advice, framework.cite("6.5", "1.7"))]
    elif refusals := label_refusals(notice, application):
        key = "labels"
    else:
        key, refusals = "phases", terms_refusals(framework, technology, application.phases)
        if not refusals and application.varied_phases is not None:
            key, refusals = (
                "varied_phases",
                variation_refusals(framework, application, application.varied_phases, revision),
            )
    return [
        Fault(prefix + key, each.code, f"{application.id}: {each.detail}", each.rule) for each in refusals
    ]
