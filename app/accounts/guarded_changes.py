"""Which changes to the accounts need a second auctioneer, while an auction is under two-person control."""

from collections.abc import Collection, Mapping
from typing import Any, cast

from app.accounts.access_chain import RESETS, Change, Pair, actor_id_of, companies_in
from app.accounts.access_log import who
from app.accounts.person import Person
from clock.control import Control
from clock.control_decisions import UnderControl

# With any of these, an auctioneer could take a seat in someone else's name.
_WAYS_IN: tuple[Change, ...] = ("invited", "link_reissued", "edited", "enabled")
_VERBS = {
    "invited": "Invite",
    "link_reissued": "Give a new link to",
    "access_reset": "Reset the access of",
    "second_factors_reset": "Reset the second factors of",
    "edited": "Change",
    "enabled": "Enable",
    "removed": "Remove",
    "token_revoked": "Revoke the token",
    "group_changed": "Change the group",
}


def _is_guarded_for_staff(control: Control, change: Change, subject: Mapping[str, Any]) -> bool:
    actor_id = actor_id_of(subject)
    # Anyone can be disabled at once by one auctioneer, so one can also undo that for those who were named.
    if change == "enabled":
        return not control.names(actor_id)
    # Without them, nobody might be left to approve anything.
    if change == "removed" or (change == "token_revoked" and actor_id.startswith("token:")):
        return control.auctioneer(actor_id) is not None
    return change in (*RESETS, *_WAYS_IN)


def is_guarded(controlled: UnderControl, bidders: Collection[str], change: Change, pair: Pair) -> bool:
    """`bidders` are the auction's companies, and the groups that act for them."""
    if not (names := set(companies_in(pair))):
        return _is_guarded_for_staff(controlled.control, change, pair[1] or pair[0] or {})
    if not any(name in bidders for name in names):
        return False
    if change == "group_changed":
        return controlled.state.has_opened and controlled.life_cycle.groups_of is None
    # Before the bidding, hundreds of people are invited, and their colleagues have time to notice a stranger.
    return change in RESETS or (change in _WAYS_IN and controlled.state.has_opened)


def _named(side: Mapping[str, Any]) -> str:
    if "companies" in side:
        return f"{side['name']} ({', '.join(side['companies'])})"
    return who(cast(Person, side)) if "email" in side else f"{side['name']} ({side['id']})"


def in_words(change: Change, pair: Pair) -> str:
    """What the second auctioneer reads, and all that their approval covers."""
    names = [_named(side) if side else "nothing" for side in pair]
    if change in ("edited", "group_changed"):
        return f"{_VERBS[change]} from {names[0]} to {names[1]}"
    return f"{_VERBS[change]} {names[1] if pair[1] else names[0]}"
