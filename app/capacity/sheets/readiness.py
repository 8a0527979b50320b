"""The bidders' readiness, as a sheet."""

from app.sheets.kinds import MW, TEXT, WHOLE, YES_NO
from app.sheets.sheet import Column, Sheet
from app.sheets.writer import Format, write_table
from clearing.documents import Document

_READINESS = Sheet(
    "readiness",
    (
        Column("bidder", "Bidder", TEXT),
        Column("standing", "Standing", TEXT),
        Column("mw", "MW", MW),
        Column("at_risk_mw", "MW at risk", MW),
        Column("people", "Authorised Individuals", WHOLE),
        Column("signed_up", "With a password", WHOLE),
        Column("second_factors", "With a second factor", WHOLE),
        Column("able_to_bid", "Able to bid", WHOLE),
        Column("api_tokens", "API tokens", WHOLE),
        Column("codes_fetched", "Codes fetched", YES_NO),
        Column("cmus", "CMUs", WHOLE),
        Column("cmus_confirmed", "CMUs confirmed", WHOLE),
        Column("cmus_queried", "CMUs queried", WHOLE),
        Column("mock_attended", "Mock attended", YES_NO),
        Column("similar_to", "People under a similar name", TEXT),
        Column("emails", "Email addresses", TEXT),
        Column("reminder", "Reminder", TEXT),
    ),
)


def readiness_table(readiness: Document, file_format: Format) -> bytes:
    """`readiness` is the answer to GET /auctions/{id}/readiness."""
    rows = (
        row | {"standing": row["standing"].replace("_", " "), "emails": "; ".join(row["emails"])}
        for row in readiness["bidders"]
    )
    return write_table(_READINESS, rows, file_format)
