"""What the monitor signs on their own machine, and the auctioneer files. Their seat stays read-only."""

from typing import Literal

from clearing.documents import Document, Hex32Bytes, Identifier, Name, record
from clearing.signed import canonical, sha256


@record
class _Signed:
    version: Literal[1]
    auction: Identifier
    # It ties the document to one creation of the auction, since an ID can be used again on another server.
    lottery_seed_sha256: Hex32Bytes
    public_key: Hex32Bytes
    signature: Name


@record
class LotteryCommitment(_Signed):
    kind: Literal["lottery_commitment"]
    secret_sha256: Hex32Bytes


@record
class LotteryReveal(_Signed):
    kind: Literal["lottery_reveal"]
    secret: Hex32Bytes


@record
class Attestation(_Signed):
    """Guidelines 3.5.3. It holds no count of entries, which would tell of the bidding."""

    kind: Literal["attestation"]
    # The last entry of the log that the monitor verified, and the last link of the record of access.
    head: Hex32Bytes
    access_head: Hex32Bytes | None
    result: dict[Name, Name | bool | int | None]
    results_sha256: Hex32Bytes


MonitorDocument = LotteryCommitment | LotteryReveal | Attestation
BY_KIND: dict[str, type[MonitorDocument]] = {
    "lottery_commitment": LotteryCommitment,
    "lottery_reveal": LotteryReveal,
    "attestation": Attestation,
}


def attested(final_results: Document) -> Document:
    """What an attestation says of the `results` that will be signed and published."""
    figures = {key: value for key, value in final_results.items() if not isinstance(value, list)}
    return {"result": figures, "results_sha256": sha256(canonical(final_results))}
