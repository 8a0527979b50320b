"""Steps that the events which hold a capacity auction's CMUs, parameters or terms have in common."""

from clock.upcasts import in_turn, with_keys, within

UNITS_WITH_DE_RATED = within("units", with_keys(de_rated_mw=None))
TERMS_WITH_STEPS = with_keys(term_steps=[], **{f"termination_fee_{n}_per_mw": None for n in range(3, 10)})
PARAMETERS_WITH_STEPS = within(
    "parameters", in_turn(with_keys(excess_below_mw="0.000"), within("agreements", TERMS_WITH_STEPS))
)
