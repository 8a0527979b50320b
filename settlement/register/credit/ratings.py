"""Long-term ratings, and those that Schedule 2, paragraph 7.1 asks of each form of credit."""

from typing import Annotated, Literal

from pydantic import AfterValidator

from clearing.documents import Name
from clearing.exact import bad_value
from clearing.refusal import quoted

Form = Literal[
    "letter_of_credit",
    "bank_bond",
    "company_bond",
    "guarantee",
    "insurance_policy",
    "insurance_bond",
    "security_arrangement",
    "cash_deposit",
    "escrow",
]
CASH: tuple[Form, ...] = ("cash_deposit", "escrow")
# Their issuer must meet "the Requirements", which reach its country and any credit watch.
UNDER_THE_REQUIREMENTS: tuple[Form, ...] = ("insurance_policy", "insurance_bond", "security_arrangement")
# A clearing or approved bank needs no rating, nor does a guarantor that has had an independent assessment.
MAY_BE_APPROVED: tuple[Form, ...] = ("letter_of_credit", "bank_bond", "guarantee")

_STANDARD_AND_POORS = "AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC+ CCC CCC- CC C SD D"
_MOODYS = "Aaa Aa1 Aa2 Aa3 A1 A2 A3 Baa1 Baa2 Baa3 Ba1 Ba2 Ba3 B1 B2 B3 Caa1 Caa2 Caa3 Ca C"
_RANKS = {name: rank for scale in (_MOODYS, _STANDARD_AND_POORS) for rank, name in enumerate(scale.split())}
_SPELLINGS = {name.casefold(): name for name in _RANKS}


def _rating(typed: str) -> str:
    key = "".join(typed.split()).replace("\u2212", "-").replace("\u2013", "-").casefold()
    if key not in _SPELLINGS:
        scales = "Standard and Poor's, such as A-, or Moody's, such as A3"
        raise bad_value("unknown_rating", f"{quoted(typed)} is not a long-term rating of {scales}")
    return _SPELLINGS[key]


Rating = Annotated[Name, AfterValidator(_rating)]


def rating_fault(
    form: Form, rating: str | None, sovereign_rating: str | None, *, approved: bool
) -> str | None:
    """Why the issuer does not qualify, if it does not. "Qualified Bank" is undefined, and is read as for a
    letter of credit."""
    if form in CASH or (approved and form in MAY_BE_APPROVED):
        return None
    needs = [("issuer", rating, "BB-", "Ba3") if form == "guarantee" else ("issuer", rating, "A-", "A3")]
    needs += [("issuer's country", sovereign_rating, "A", "A2")] if form in UNDER_THE_REQUIREMENTS else []
    for whose, given, least, moodys in needs:
        if given is None or _RANKS[given] > _RANKS[least]:
            has = f"is rated {given}" if given else "has no rating given"
            return f"The {whose} {has}, and needs at least {least} or {moodys}."
    return None
