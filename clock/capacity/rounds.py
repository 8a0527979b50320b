"""Rounds open and close as time passes (Guidelines 3.6.4 to 3.6.6), and stop for an outage (Rule 5.7.3)."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from clearing.capacity.clear import conclude
from clearing.capacity.demand_curve import demand_kw
from clearing.capacity.offer import Offer
from clearing.capacity.parameters import CapacityParameters
from clearing.capacity.rounds import RoundEnd, end_of_round
from clearing.capacity.supply_curve import SupplyCurve
from clock.capacity import events
from clock.capacity.state import CapacityAuction, apply
from clock.capacity.timetable import knock_on
from clock.events import TOLERATED_OUTAGE, Suspended, outage_reason
from clock.joint_lottery import LotteryAwaited

_TOLERATED_LATENESS = timedelta(seconds=1)


def announcement(parameters: CapacityParameters, number: int, excess_kw: int | None) -> events.RoundAnnounced:
    floor_pence = parameters.floor_pence(number)
    sought_kw = demand_kw(parameters.demand_curve, floor_pence)
    below_kw = parameters.excess_below_kw if number > 1 and excess_kw is None else None
    return events.RoundAnnounced(
        number, parameters.cap_pence(number), floor_pence, sought_kw, excess_kw, below_kw
    )


def pass_time(auction: CapacityAuction, now: datetime) -> list[events.Event]:
    happened: list[events.Event] = []
    while (deadline := auction.deadline) and deadline.at <= now:
        for event in _close(auction) if deadline.closes_window else _open(auction, now):
            happened.append(event)
            auction = apply(auction, event)
    return happened


def _open(auction: CapacityAuction, now: datetime) -> list[events.Event]:
    window, delay, outage = auction.window, [], auction.outage
    if outage and window.opens_at <= outage.back_at:
        return [
            Suspended(outage_reason(outage.down_at, outage.back_at), outage=True, stopped_at=outage.down_at)
        ]
    # A late wake-up must neither skip a round nor cut it short.
    if now - window.opens_at > min(_TOLERATED_LATENESS, (window.closes_at - window.opens_at) / 2):
        window = window.moved_to(now)
        delay = [
            events.RoundDelayed(
                window.number, knock_on(auction.rules.calendar, auction.timetable, auction.windows, window)
            )
        ]
    return [*delay, events.RoundOpened(window.number, window.opens_at, window.closes_at)]


def _close(auction: CapacityAuction) -> list[events.Event]:
    parameters, offers = auction.parameters, auction.offers()
    supply = SupplyCurve(offers)
    end = end_of_round(parameters, supply, auction.round)
    closed = events.RoundClosed(end.number, auction.window.closes_at, end.remaining_kw, end.demand_kw)
    if not end.is_last:
        return [closed, announcement(parameters, end.number + 1, end.announced_excess_kw)]
    return [closed, _outcome(auction, offers, supply, end)]


def draw(auction: CapacityAuction) -> events.Event:
    supply = SupplyCurve(offers := auction.offers())
    return _outcome(auction, offers, supply, end_of_round(auction.parameters, supply, auction.round))


def _outcome(
    auction: CapacityAuction, offers: Sequence[Offer], supply: SupplyCurve, end: RoundEnd
) -> events.Ended | LotteryAwaited:
    announced_kw = tuple(said.excess_kw for said in auction.announcements if said.round > 1)
    result = conclude(auction.parameters, offers, supply, end, announced_kw, auction.lottery_seed)
    # Tied bids are alike in all that counts, so whether the lottery decides is the same for every seed.
    if auction.lottery.lacks_secret and result.calculation.lottery_decided:
        return LotteryAwaited()
    return events.Ended(result)


def recover(auction: CapacityAuction, down_at: datetime, now: datetime) -> list[events.Event]:
    """Bidders lose no more than a moment of a window: the auction waits for them.

    It closes no round, because bids that were stamped in time may still be waiting their turn.
    """
    window = auction.window
    stopped_at = max(down_at, window.opens_at)
    if auction.status == "open" and min(now, window.closes_at) - stopped_at > TOLERATED_OUTAGE:
        return [Suspended(outage_reason(down_at, now), outage=True, stopped_at=stopped_at)]
    return []
