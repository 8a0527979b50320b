"""Why an application is rejected, or is accepted only on a condition."""

from typing import Annotated

from bidding.prequalification.wording import REASONS
from clearing.documents import record

# The code of the one bar that leaves a CMU free to qualify as it stands (Rule 3.3.3(d)).
REFURBISHMENT_REDUCED = "refurbishment_reduced"


@record
class Reason:
    code: str
    # The reason for an override is in the operator's own words.
    detail: Annotated[str, REASONS.or_own_words()]
    rule: str


@record
class Barred:
    """What the register holds against a CMU (Rules 3.3.3 and 4.3.1(c))."""

    cmu_id: str
    reasons: tuple[Reason, ...]


def reason(code: str, rule: str, /, **figures: object) -> Reason:
    return Reason(code, REASONS.say(code, **figures), rule)
