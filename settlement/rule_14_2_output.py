"""Rule 14.2: the output, E, by which a CMU is judged. That of DSR comes from its baseline."""

from settlement.phrases import Label, Phrase
from settlement.quantities import Exact, mwh
from settlement.stress import MeterRow
from settlement.working import Inputs, Working

_RULE = "Rule 14.2.1"


def _is_held_to_its_notification(row: MeterRow) -> bool:
    return row.notified_wh is not None and row.transmission_connected is not False


def output_wh(row: MeterRow) -> int:
    """A net import counts as nothing delivered."""
    if _is_held_to_its_notification(row):  # (b)
        return max(min(row.delivered_wh, (row.notified_wh or 0) + (row.instructed_wh or 0)), 0)
    return max(row.delivered_wh, 0)


def output(subject: Label, row: MeterRow) -> Working | Exact:
    """The same, with its working where it is not simply the meter's reading."""
    inputs: Inputs = {Phrase("metered"): mwh(row.delivered_wh)}
    if _is_held_to_its_notification(row):
        formula = Phrase("notified_output")
        inputs = {
            **inputs,
            Phrase("notified"): mwh(row.notified_wh or 0),
            Phrase("instructed"): mwh(row.instructed_wh or 0),
        }
    elif row.delivered_wh < 0:
        formula = Phrase("net_import")
    else:
        return mwh(row.delivered_wh)
    return Working(Phrase("output"), subject, mwh(output_wh(row)), "MWh", formula, inputs, _RULE)
