"""What a CfD round has told the public, as it is signed. These keys never change."""

from clearing.documents import Document, write_only
from clock.cfd.state import CfdRound

_AWARD = ("id", "company", "pot", "technology", "mw", "strike_price", "delivery_year")


def publication(state: CfdRound) -> Document:
    reruns = {"reruns_after_opening": [at.isoformat() for at in state.reruns_after_opening]}
    if not (state.is_final and (result := state.result)):
        return {"stage": None, "results": None, **reruns}
    awards, late_awards = (
        [write_only(award, *_AWARD) for award in each] for each in (result.awards, result.late_awards)
    )
    return {
        "stage": "final",
        "results": write_only(result, "mw") | {"awards": awards, "late_awards": late_awards},
        **reruns,
    }
