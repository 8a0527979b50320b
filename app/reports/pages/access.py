"""The monitor's report on access and on two-person control, as parts of its page."""

from collections.abc import Iterator

from app.reports.monitor.access import Access
from app.reports.monitor.control import Asked, ControlReport
from app.reports.pages.layout import Aside, Block, Code, Facts, Table, table_or
from app.reports.words import some, spelt_out, when

_LOTTERY = {
    "servers_alone": "The monitor made no commitment before the bidding, so the seed is the server's alone",
    "awaiting_commitment": "The monitor's commitment has not been filed",
    "committed": "The monitor committed to a secret, which has not been needed",
    "awaiting_reveal": "The result waits for the monitor's secret",
    "revealed": "The seed mixes the server's secret and the monitor's",
}


def access_blocks(access: Access) -> Iterator[Block]:
    seats = [
        (
            seat.name + " (a command-line token)" * seat.is_command_line_token,
            spelt_out(seat.role),
            when(seat.since),
            when(seat.until) if seat.until else "Still",
            seat.added_by,
            f"{seat.last_link_by}, {when(seat.last_link_at)}" if seat.last_link_at else "–",
        )
        for seat in access.staff
    ]
    staff = Table(
        "Who could read bids", ("*Who", "Seat", "From", "Until", "Added by", "Last link made by"), seats
    )
    yield table_or("This bundle holds no record of access.", staff)
    yield Aside(
        "A monitor can read every bid that is not sealed. An auctioneer can read those in the result, and a"
        " telephone caller's. Whoever controls the running server can read them all, and is not recorded."
    )
    reads = [
        (each.by, spelt_out(each.role), each.what, when(each.first_at), when(each.last_at), f"{each.count:,}")
        for each in access.reads
    ]
    yield table_or(
        "No read of bids is recorded.",
        Table("Who read bids", ("*Who", "Seat", "What", "First", "Last", ">Reads"), reads),
    )
    changes = [
        (when(each.at), spelt_out(each.change), each.whose, each.company or "–", each.by)
        for each in access.changes.items
    ]
    headings = ("When", "Change", "*Whose", "Company", "By")
    listed = Table("Changes of access, the newest first", headings, changes, access.changes.count)
    yield table_or("No change of access is recorded since the creation.", listed)


def _outcome(asked: Asked) -> str:
    if asked.approved_by:
        return f"Approved by {asked.approved_by}"
    return f"Declined by {asked.declined_by}" if asked.declined_by else "Not approved"


def control_blocks(control: ControlReport | None) -> Iterator[Block]:
    if control is None:
        yield "This auction was not under two-person control, so one auctioneer could do everything alone."
        return
    waived = (
        control.attestation_waived and f"Both auctioneers went on without it: {control.attestation_waived}"
    )
    yield Facts(
        [
            ("Named auctioneers", some([each.name for each in control.auctioneers])),
            ("Monitor's key", Code(control.monitor_key) if control.monitor_key else "None"),
            ("Lottery", _LOTTERY[control.lottery]),
            ("Attestation", "Filed" if control.attestation else waived or "None"),
        ]
    )
    rows = [
        (f"{each.entry:,}", when(each.at), spelt_out(each.action), each.by, each.reason, _outcome(each))
        for each in control.requests
    ]
    headings = (">Entry", "When", "Action", "Asked by", "*Reason given", "Outcome")
    yield table_or("No action needed approval.", Table("Requests for approval", headings, rows))
