"""Rules 20 and 21: later target dates after a delay. A re-run is the same allocation on the varied terms."""

from dataclasses import replace
from datetime import date

from bidding.cfd.rule_04_terms import terms_refusals
from clearing.cfd.application import Application, Bid, Phase
from clearing.cfd.corrections import VARIED_DATE_IN_DELIVERY_YEARS
from clearing.cfd.framework import Framework
from clearing.cfd.years import last_day
from clearing.dates import months_after
from clearing.refusal import Refusal

_DELAY_PERIOD_MONTHS = 6


def vary_target_dates(application: Application, phases: tuple[Phase, ...]) -> Application:
    """Rule 20.1. Bids already made keep the dates that they were made with (Rule 20.4)."""
    bids = tuple(Bid(bid.price_mills, application.phases_of(bid)) for bid in application.bids)
    return replace(application, varied_phases=phases, bids=bids)


def variation_refusals(
    framework: Framework, application: Application, phases: tuple[Phase, ...], revision: int
) -> list[Refusal]:
    if [phase.capacity_kw for phase in phases] != [phase.capacity_kw for phase in application.phases]:
        advice = "Only the dates can be varied. Keep each phase and its capacity."
        return [Refusal("capacity_varied", advice, "Rule 20.1")]
    if phases == application.phases or any(
        new.window_start < old.window_start or new.target_date < old.target_date
        for new, old in zip(phases, application.phases, strict=True)
    ):
        return [Refusal("dates_not_later", "Give dates later than those in the application.", "Rule 20.1")]
    technology = application.technology
    if framework.rule_set != "ar5":
        return terms_refusals(framework, technology, phases)
    if not VARIED_DATE_IN_DELIVERY_YEARS.is_in(revision):
        return terms_refusals(framework, technology, phases, delayed_to=last_day(framework.years[-1]))
    # Rule 20.2 needs a delivery year's price. The first phase sets it, so later ones may run on (Rule 12.1).
    last_year = framework.delivery_years(technology)[-1]
    if phases[0].target_date > last_day(last_year):
        subject = "the first phase a date" if len(phases) > 1 else "a date"
        advice = (
            f"A date cannot be varied past {last_year}, the last delivery year for {technology}."
            f" Give {subject} no later than {last_day(last_year)}."
        )
        return [Refusal("date_too_late", advice, "Rule 20.2")]
    return terms_refusals(framework, technology, phases)


def must_rerun(today: date, application_closing_date: date, variation_notice_due: date | None = None) -> bool:
    """Rule 21.1: more than six months have passed."""
    return today > months_after(variation_notice_due or application_closing_date, _DELAY_PERIOD_MONTHS)
