"""What a command leads to in prequalification."""

from datetime import datetime

from clearing.refusal import Refusal
from clock.events import Outage, Tick
from clock.prequalification import applications, documents
from clock.prequalification.actions import Action, act
from clock.prequalification.decisions import LookedUp, applications_in
from clock.prequalification.drafts import SaveDrafts, save_drafts
from clock.prequalification.entries import ConfirmEntries, confirm
from clock.prequalification.events import Event
from clock.prequalification.lodgings import Lodge, lodge
from clock.prequalification.state import Prequalification
from clock.prequalification.windows import pass_time, recover

Command = (
    SaveDrafts
    | applications.SubmitApplications
    | applications.WithdrawApplication
    | applications.NotifyOptOut
    | documents.AttachDocument
    | documents.RemoveDocument
    | Lodge
    | ConfirmEntries
    | Tick
    | Outage
    | Action
    | LookedUp
)


def decide(state: Prequalification, command: Command, now: datetime) -> list[Event]:
    match command:
        case SaveDrafts():
            return [save_drafts(state, command)]
        case applications.SubmitApplications():
            return [applications.submit(state, command, now)]
        case applications.WithdrawApplication():
            return [applications.withdraw(state, command, now)]
        case applications.NotifyOptOut():
            return [applications.opt_out(state, command, now)]
        case documents.AttachDocument():
            return [documents.attach(state, command, now)]
        case documents.RemoveDocument():
            return [documents.remove(state, command, now)]
        case Lodge():
            return [lodge(state, command, now)]
        case ConfirmEntries():
            return [confirm(state, command, now)]
        case LookedUp():
            effects = act(state, command.action, now, command.barred)
            if command.applications not in (None, applications_in(state)):
                detail = "An application arrived while the register was being read. Give the decision again."
                raise Refusal("applications_changed", detail, kind="conflict")
            return effects
        case Tick():
            return pass_time(state, now)
        case Outage():
            return recover(state, command.down_at, now)
    return act(state, command, now)
