"""Whether each bidder is ready for auction day (Guidelines Table 5), and what the auctioneer does next."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from app.accounts.person import FEWEST_ADVISED, Person, can_bid, has_second_factor
from app.reports.words import counted
from clearing.company_names import CompanyNames
from clearing.documents import record
from clearing.exact import Kilowatts, megawatts
from clock.capacity.entry import shortfall
from clock.capacity.state import CapacityAuction
from clock.moments import london_text

Standing = Literal["cannot_bid", "not_ready", "ready"]


class Preparations(NamedTuple):
    """What is known of the bidders outside the auction's log."""

    people: Sequence[Person]
    needs_second_factor: bool
    # By bidder, its API tokens that work in a real auction.
    tokens: Mapping[str, int]
    fetched_codes: Collection[str]
    attended: Collection[str]
    has_mock: bool
    has_support_telephone: bool
    failed_emails: int


@record
class BidderReadiness:
    bidder: str
    standing: Standing
    cmus: int
    capacity_kw: Kilowatts
    # All of it, if nobody could bid for it. It would stay in at any price.
    at_risk_kw: Kilowatts
    # Authorised Individuals alone, and not those who are disabled.
    people: int
    signed_up: int
    second_factors: int
    able_to_bid: int
    api_tokens: int
    codes_fetched: bool
    cmus_confirmed: int
    cmus_queried: int
    mock_attended: bool
    # A company with people whose name is almost this bidder's.
    similar_to: str | None
    emails: tuple[str, ...]
    reminder: str | None


@record
class Step:
    kind: Literal["shortfall", "support", "mail", "invite", "queries", "mock", "remind"]
    text: str


@record
class Readiness:
    bidders: tuple[BidderReadiness, ...]
    ready: int
    at_risk_kw: Kilowatts
    next_steps: tuple[Step, ...]


def readiness(auction: CapacityAuction, known: Preparations) -> Readiness:
    teams: defaultdict[str, list[Person]] = defaultdict(list)
    for person in known.people:
        if person["company"] and person["state"] != "disabled" and not person["view_only"]:
            teams[person["company"]].append(person)
    strays = CompanyNames(sorted(teams.keys() - auction.companies))
    left = (name for name in auction.entrants.bidders if not auction.entrants.is_disqualified(name))
    rows = [
        _bidder(auction, known, name, teams.get(name, ()), strays)
        for name in left
        if name not in auction.created.robots
    ]
    rows.sort(key=lambda row: (-row.at_risk_kw, row.standing == "ready", -row.capacity_kw))
    ready, at_risk_kw = sum(row.standing == "ready" for row in rows), sum(row.at_risk_kw for row in rows)
    return Readiness(tuple(rows), ready, at_risk_kw, tuple(_next_steps(auction, known, rows)))


def _bidder(
    auction: CapacityAuction, known: Preparations, name: str, team: Sequence[Person], strays: CompanyNames
) -> BidderReadiness:
    entrants, reviews = auction.entrants, auction.reviews
    ids = [cmu_id for cmu_id in entrants.watched_by[name] if not entrants.is_withdrawn(cmu_id)]
    queries = [reviews[cmu_id] for cmu_id in ids if cmu_id in reviews]
    signed_up = [person for person in team if person["state"] == "active"]
    able = sum(can_bid(person, needs_second_factor=known.needs_second_factor) for person in team)
    unchecked = 0 if auction.has_opened else len(ids) - len(queries)
    tasks = {
        "Follow the link in your invitation, and choose a password.": len(signed_up) < len(team),
        "Set up a passkey or an authenticator app on your account page.": able < len(signed_up),
        f"Name at least {FEWEST_ADVISED} Authorised Individuals.": len(team) < FEWEST_ADVISED,
        "Print your sheet of telephone codes.": name not in known.fetched_codes,
        f"Confirm or query the details of {counted(unchecked, 'CMU')}.": unchecked > 0,
        "Take part in a mock auction.": known.has_mock
        and name not in known.attended
        and not auction.has_opened,
    }
    to_do, tokens = [task for task, is_due in tasks.items() if is_due], known.tokens.get(name, 0)
    standing: Standing = "not_ready" if to_do or any(queries) else "ready"
    return BidderReadiness(
        bidder=name,
        standing=standing if able or tokens else "cannot_bid",
        cmus=len(ids),
        capacity_kw=entrants.capacity_kw(ids),
        at_risk_kw=0 if able or tokens else entrants.capacity_kw(ids),
        people=len(team),
        signed_up=len(signed_up),
        second_factors=sum(map(has_second_factor, team)),
        able_to_bid=able,
        api_tokens=tokens,
        codes_fetched=name in known.fetched_codes,
        cmus_confirmed=queries.count(None),
        cmus_queried=sum(map(bool, queries)),
        mock_attended=name in known.attended,
        similar_to=strays.near(name),
        emails=tuple(person["email"] for person in team),
        reminder=_reminder(auction, name, to_do) if to_do else None,
    )


def _reminder(auction: CapacityAuction, name: str, to_do: Iterable[str]) -> str:
    opens = f"Round 1 opens at {london_text(auction.windows[0].opens_at)}."
    lead = (
        f"{name} is not yet ready for {auction.created.name}. {'' if auction.has_opened else opens}".strip()
    )
    return "\n".join([lead, "", *(f"- {task}" for task in to_do)])


def _next_steps(
    auction: CapacityAuction, known: Preparations, rows: Sequence[BidderReadiness]
) -> Iterator[Step]:
    is_early = not auction.has_opened
    if is_early and (short := shortfall(auction)):
        yield Step("shortfall", short)
    if not known.has_support_telephone:
        yield Step("support", "Set the support telephone number, before bidders print their codes.")
    if known.failed_emails:
        yield Step("mail", f"Find out why {counted(known.failed_emails, 'email')} could not be sent.")
    if nobody := [row for row in rows if not row.people and not row.api_tokens]:
        size = megawatts(sum(row.capacity_kw for row in nobody))
        yield Step("invite", f"Invite people for {counted(len(nobody), 'bidder')} with nobody ({size}).")
    if is_early and (queried := sum(row.cmus_queried for row in rows)):
        yield Step("queries", f"Answer the queries about {counted(queried, 'CMU')}.")
    if is_early and not (known.has_mock or auction.created.mock):
        yield Step("mock", "Hold a mock auction.")
    if slow := [row for row in rows if row.people and row.reminder]:
        yield Step("remind", f"Remind {counted(len(slow), 'bidder')} of what is still to do.")
