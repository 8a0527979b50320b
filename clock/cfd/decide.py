"""What a command leads to in a CfD round."""

from datetime import datetime

from clock.cfd import applications
from clock.cfd.actions import Action, act
from clock.cfd.allocation import allocation
from clock.cfd.bids import PlaceSealedBids, place_bids
from clock.cfd.events import Event
from clock.cfd.longer_search import EndSearch, end_search
from clock.cfd.qualification import Dispute, dispute
from clock.cfd.state import CfdRound
from clock.cfd.windows import pass_time, recover
from clock.events import Outage, Tick
from clock.joint_lottery import Draw

Command = (
    PlaceSealedBids
    | applications.SubmitApplications
    | applications.WithdrawApplication
    | applications.VaryDates
    | Dispute
    | Tick
    | Outage
    | Draw
    | EndSearch
    | Action
)


def decide(state: CfdRound, command: Command, now: datetime) -> list[Event]:
    match command:
        case PlaceSealedBids():
            return [place_bids(state, command, now)]
        case applications.SubmitApplications():
            return [applications.submit(state, command, now)]
        case applications.WithdrawApplication():
            return [applications.withdraw(state, command, now)]
        case applications.VaryDates():
            return [applications.vary_dates(state, command, now)]
        case Dispute():
            return [dispute(state, command, now)]
        case Tick():
            return pass_time(state, now)
        case Draw():
            return [allocation(state)]
        case EndSearch():
            return [end_search(state, command)]
        case Outage():
            return recover(state, command.down_at, now)
    return act(state, command, now)
