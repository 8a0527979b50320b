"""The sentences that explain a clearing."""

from clearing.sentences import Wording

_LOWER, _UPPER = "{ql_mw:mw} at {pl:pounds}", "{qh_mw:mw} at {ph:pounds}"
_SUMS = f"Going from {_LOWER} to {_UPPER} adds {{benefit:pounds}} of benefit and {{cost:pounds}} of cost."

EXPLANATIONS = Wording(
    {
        "exact_match": "Supply equals demand: {mw:mw} at {price:pounds}.",
        "net_welfare_off": f"Net welfare is off, so the auction clears short of demand: {_LOWER}.",
        "upper_point": f"{_SUMS} The benefit is greater, so the extra capacity is bought.",
        "lower_point": f"{_SUMS} The benefit is no greater, so the extra capacity is not bought.",
        "not_cleared": (
            "At £0.00 there remain {remaining_mw:mw} against a demand of {demand_mw:mw},"
            " so the auction does not clear and no agreement is awarded."
        ),
    }
)
