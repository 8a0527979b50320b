"""What an applicant states about its project, for the CfD notification to repeat (Rule 22.1(c) to (n))."""

from typing import Literal

from pydantic import StrictBool

from clearing.cfd.quantities import Capacity
from clearing.documents import Text, record


@record
class Particulars:
    # Given only for a dual scheme unit: the capacity of the whole station.
    dual_scheme_station_kw: Capacity | None = None
    applicant_contact: Text | None = None
    notices_contact: Text | None = None
    process_agent: Text | None = None
    description: Text | None = None
    coordinates: Text | None = None
    contract_terms: Text | None = None
    connection: Literal["direct", "partial", "none"] | None = None
    connected_to: Literal["transmission", "distribution"] | None = None
    licence: Literal["licence_connected", "licence_exempt_embedded"] | None = None
    private_network: StrictBool = False
    leasing_round: Literal["round_2", "round_3_or_scottish_waters"] | None = None
    phase_details: Text | None = None
    phase_metering: Literal["separate", "apportioned"] | None = None
    # Where the diagram, chart or declaration of (l) to (n) is filed.
    documents: Text | None = None
