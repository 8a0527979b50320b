"""Checks that the awards in the register's log are those that the auctions' own logs give."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from app.proofs.findings import Check, Failure, Verification
from app.proofs.held import Held
from app.proofs.verify import verify
from app.store.entries import LogEntry
from clearing.documents import read, write
from clearing.exact import megawatts, pounds
from clearing.refusal import Refusal
from clock.auction import Auction, LifeCycles
from clock.capacity.state import CapacityAuction
from clock.events import Finalised
from settlement.register.awards import Bidder, CreateAgreements, from_auction
from settlement.register.life_cycle import Instructed, KeptRegister


def verify_against_auctions(
    life_cycles: LifeCycles, lines: Iterable[str], auctions: Mapping[str, Iterable[str]], held: Held
) -> Verification:
    """`auctions` are bundles by name. Each is verified too, with the same trusted keys."""
    entered: dict[str, tuple[LogEntry, CreateAgreements]] = {}

    def observe(entry: LogEntry, _: Auction) -> None:
        if isinstance(entry.event, Instructed) and entry.event.command == "create-agreements":
            command = read(CreateAgreements, entry.event.given)
            entered.setdefault(command.auction_id, (entry, command))

    found = verify(life_cycles, lines, held, observe)
    if not found.ok:
        return found
    if found.type != KeptRegister.type:
        raise Refusal("wrong_auction_type", "--auction goes with the register's bundle, and this is another.")
    checked, failure = set(), None
    for name, own_lines in auctions.items():
        outcome = _compared(life_cycles, name, own_lines, Held(held.keys), entered)
        if isinstance(outcome, Failure):
            failure = outcome
            break
        checked.add(outcome)
    if failure:
        check = Check("awards", "failed", failure.detail)
    elif rest := sorted(entered.keys() - checked):
        detail = f"Those of {', '.join(sorted(checked))} match. No bundle was given for {', '.join(rest)}."
        check = Check("awards", "not_established", detail)
    else:
        check = Check("awards", "passed", "The awards of every auction are those that its own log gives.")
    return replace(found, ok=failure is None, failure=failure, checks=(*found.checks, check))


def _compared(
    life_cycles: LifeCycles,
    name: str,
    lines: Iterable[str],
    held: Held,
    entered: Mapping[str, tuple[LogEntry, CreateAgreements]],
) -> str | Failure:
    """The auction's ID, if its awards are in the register."""
    finals: list[tuple[LogEntry, CapacityAuction]] = []

    def observe(entry: LogEntry, auction: Auction) -> None:
        if isinstance(entry.event, Finalised) and isinstance(auction.state, CapacityAuction):
            finals.append((entry, auction.state))

    if broken := verify(life_cycles, lines, held, observe).failure:
        return Failure("awards", None, None, f"{name} does not hold. {broken.detail}")
    if not finals:
        raise Refusal("no_results", f"{name} is not the bundle of a capacity auction that is final.")
    (final, state), auction_id = finals[0], finals[0][1].created.id
    if auction_id not in entered:
        if state.created.mock or state.result is None or state.result.price_pence is None:
            raise Refusal("no_results", f"{name} is of a mock, or did not clear, so it gives no agreements.")
        return Failure("awards", None, None, f"The register lacks the awards of {auction_id}, or is older.")
    entry, logged = entered[auction_id]
    # The operator gives the terms of an auction whose parameters have none.
    due = from_auction(state, final.received_at, logged.terms)
    difference = next(_differences(due, logged), None) if due else "It gives no agreements."
    if difference:
        return Failure(
            "awards", entry.sequence, entry.type, f"The register departs from {name}. {difference}"
        )
    return auction_id


def _award_words(award: Bidder | None) -> str:
    return (
        f"{megawatts(award.capacity_kw)} to {award.company} for {award.years} years" if award else "nothing"
    )


def _differences(due: CreateAgreements, logged: CreateAgreements) -> Iterator[str]:
    """What decides the money. How a CMU's class is named has changed between releases, and is left out."""
    if due.price_pence != logged.price_pence:
        yield f"The price was {pounds(due.price_pence)}, not {pounds(logged.price_pence)}."
    if due.results_day != logged.results_day:
        yield f"Results day was {due.results_day}, not {logged.results_day}."
    one, other = write(due.terms), write(logged.terms)
    for key in one | other:
        if one.get(key) != other.get(key):
            yield f"Its terms have {key} as {one.get(key)}, not {other.get(key)}."
    won, registered = ({each.cmu_id: each for each in command.awards} for command in (due, logged))
    for cmu_id in sorted(won.keys() | registered.keys()):
        if (words := _award_words(won.get(cmu_id))) != (other_words := _award_words(registered.get(cmu_id))):
            yield f"For {cmu_id} it awarded {words}, not {other_words}."
