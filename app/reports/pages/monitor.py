"""The monitor's report as a page (Rules 5.9.3 and 5.12)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from app.proofs.findings import Verification
from app.reports.monitor.conduct import Conduct, Happening
from app.reports.monitor.looks import Topic
from app.reports.monitor.report import Lottery, MonitorReport
from app.reports.pages.access import access_blocks, control_blocks
from app.reports.pages.layout import (
    Aside,
    Block,
    Cell,
    Code,
    Facts,
    Heading,
    Notice,
    Page,
    Points,
    Table,
    Tag,
    section,
    table_or,
)
from app.reports.rules_found import rules_found_lines
from app.reports.type_reports import TypeReports
from app.reports.words import counted, length, some, spelt_out, when

_KIND = "Auction monitor's report"
_LOOKS_SHOWN = 10
_MARKS = {
    "passed": Tag("Passed", "good"),
    "failed": Tag("Failed", "bad"),
    "not_established": Tag("Not established", "warn"),
}
_BY_THE_OPERATOR = (
    "The operator's own server made this report. To rely on it, download the audit bundle and run"
    " clockfall report on your own machine, with the keys and commitments that you kept."
)


def monitor_page(by_type: Mapping[str, TypeReports], report: MonitorReport, *, by_the_server: bool) -> Page:
    found, auction, conduct = report.verification, report.auction, report.conduct
    checks = section("checks", "Checks", _checks(report))
    lead: list[Block] = [_verdict(found), *([Aside(_BY_THE_OPERATOR)] if by_the_server else [])]
    if auction is None or report.lottery is None:
        return Page(_KIND, found.auction or "An unreadable bundle", "No entry passed.", False, lead, [checks])
    reports = by_type[auction.type]
    own = reports.monitor_blocks(getattr(report, auction.type))
    lead += own.figures if found.ok else []
    doubt = [] if found.ok else [Notice("warn", "Not verified.", "This part is from a bundle that failed.")]
    sections = [
        checks,
        section("look", "Worth a look", _looks(report.worth_a_look)),
        section(
            "timetable",
            "Timetable",
            [*own.timetable, *_actions("The auctioneer's routine steps", conduct.steps)],
        ),
        section("interventions", "Interventions and outages", _interventions(conduct)),
        section("access", "Access", access_blocks(report.access)),
        section("control", "Two-person control", control_blocks(report.control)),
        section("telephone", "Telephone bids", _telephone(conduct)),
        section("refusals", "Refusals", _refusals(conduct)),
        section("irregularities", "Irregularity notes", _irregularities(conduct)),
        section("clearing", "Clearing calculation", [*doubt, *own.calculation]),
        section("lottery", "Lottery", _lottery(report.lottery, own.lottery_use)),
    ]
    about = (
        f"{reports.title} {auction.id}, with {counted(auction.entrants, reports.entrant)} from"
        f" {counted(auction.companies, 'company', 'companies')}. {spelt_out(auction.status)},"
        f" {'final' if auction.final else 'not final'}, as at {when(auction.as_at)}."
        " Confidential: it holds bids."
    )
    return Page(
        _KIND, auction.name, about, auction.mock, [*lead, _summary(report, own.timetable_verdict)], sections
    )


def _verdict(found: Verification) -> Notice:
    entries = counted(found.entries, "entry", "entries")
    if failure := found.failure:
        where = (
            f"Entry {failure.sequence:,}{f' ({failure.type})' if failure.type else ''}: "
            if failure.sequence
            else ""
        )
        rest = f"Do not rely on the result. This report covers only the {entries} before the failure."
        return Notice("bad", "Verification failed", f"{where}{failure.detail} {rest}")
    unknown = [check.name.replace("_", " ") for check in found.checks if check.outcome != "passed"]
    text = f"The auction was run again from its {entries}, and each is what the rules give."
    text += f" Not established: {some(unknown)}." if unknown else ""
    return Notice("good", "Verification passed.", text)


def _summary(report: MonitorReport, kept: Cell) -> Facts:
    conduct = report.conduct
    channels = ", ".join(
        f"{count:,} by {name.replace('api', 'API')}" for name, count in conduct.accepted.items()
    )
    accepted = f"{sum(conduct.accepted.values()):,} accepted" + (f" ({channels})" if channels else "")
    interventions = counted(len(conduct.interventions), "intervention")
    return Facts(
        [
            ("Timetable", kept),
            (
                "Interventions and outages",
                f"{interventions}, {counted(len(conduct.outages), 'outage')}",
            ),
            (
                "Bidders' requests",
                f"{accepted}, {conduct.refusals.count:,} refused",
            ),
            ("Irregularity notes", f"{len(conduct.irregularities):,}"),
            ("Worth a look", counted(sum(topic.found.count for topic in report.worth_a_look), "item")),
        ]
    )


def _checks(report: MonitorReport) -> Iterator[Block]:
    found = report.verification
    rows = [(spelt_out(check.name), _MARKS[check.outcome], check.detail) for check in found.checks]
    yield Table("Each check's outcome", ("Check", "Outcome", "*Detail"), rows)
    if found.rules:
        yield from rules_found_lines(found.rules)
    if report.auction:
        keys = [("Signed by", Code(key)) for key in found.public_keys]
        yield Facts([*keys, (f"Hash of entry {found.entries:,}", Code(report.auction.head))])


def _looks(topics: Sequence[Topic]) -> Iterator[Block]:
    yield "These are facts from the log. Each can have an ordinary cause, and none is an accusation."
    for topic in (topic for topic in topics if topic.found.count):
        shown = topic.found.items[:_LOOKS_SHOWN]
        more = f"the first {len(shown)} of " if topic.found.count > len(shown) else ""
        yield Heading(f"{topic.title} ({more}{topic.found.count:,})")
        if topic.scope:
            yield Aside(topic.scope)
        yield Points([look.fact + (f" (Entry {look.entry:,})" if look.entry else "") for look in shown])
    if absent := [topic for topic in topics if not topic.found.count]:
        yield Heading("Looked for, and not found")
        yield Points([f"{topic.title}. {topic.scope or ''}" for topic in absent])


def _stamp(each: Happening) -> tuple[str, str]:
    return f"{each.entry:,}", when(each.at)


def _actions(caption: str, actions: Sequence[Happening]) -> Iterator[Block]:
    if rows := [(*_stamp(each), each.by, each.what, each.reason or "") for each in actions]:
        yield Table(caption, (">Entry", "When", "By", "Action", "*Reason given"), rows)


_CAUSES = {
    "service": "No server was running the auction",
    "database": "A server could not reach the database",
    "server": "A server stalled or vanished",
    "reading": "Requests that had arrived could not be read",
}


def _interventions(conduct: Conduct) -> Iterator[Block]:
    yield from (
        _actions("Interventions", conduct.interventions)
        if conduct.interventions
        else ["The auctioneer did not intervene."]
    )
    rows = [
        (
            *(f"{each.entry:,}", when(each.down_at), when(each.back_at), length(each.back_at - each.down_at)),
            _CAUSES[each.cause],
            "The auction was suspended" if each.suspended else "The auction went on",
        )
        for each in conduct.outages
    ]
    outages = Table("Outages", (">Entry", "Down", "Back", ">Length", "Cause", "Effect"), rows)
    yield table_or("The log records no outage that touched a window.", outages)


def _telephone(conduct: Conduct) -> Iterator[Block]:
    bids, wrong = conduct.telephone_bids, conduct.wrong_codes
    checked = f"{counted(conduct.calls, 'call')} with a right code, {wrong.count:,} with a wrong one"
    yield f"{checked}, and {counted(bids.count, 'bid')} by telephone."
    if rows := [(*_stamp(each), each.company or "", each.by, each.what) for each in bids.items]:
        yield Table(
            "Bids entered for a caller", (">Entry", "When", "Company", "Entered by", "*Bid"), rows, bids.count
        )
    if calls := [(*_stamp(each), each.company or "", each.by) for each in wrong.items]:
        yield Table("Wrong codes", (">Entry", "When", "In the name of", "Taken by"), calls, wrong.count)


def _refusals(conduct: Conduct) -> Iterator[Block]:
    if not conduct.refusals.count:
        yield "No bidder's request was refused."
        return
    counts = [(each.company, spelt_out(each.code), f"{each.count:,}") for each in conduct.refusal_counts]
    yield Table("Refusals by company and cause", ("Company", "Cause", ">Requests"), counts)
    rows = [(*_stamp(each), each.company or "", each.reason or "") for each in conduct.refusals.items]
    yield Table(
        "Each refusal", (">Entry", "When", "Company", "*What it was told"), rows, conduct.refusals.count
    )


def _irregularities(conduct: Conduct) -> Iterator[Block]:
    rows = [(*_stamp(each), each.by, each.company or "–", each.what) for each in conduct.irregularities]
    notes = Table("Notes by the auctioneer", (">Entry", "When", "By", "Company", "*Note"), rows)
    yield table_or("The auctioneer noted no irregularity.", notes)
    if rows:
        yield Aside(
            "Clockfall passes a note to nobody else. In a CfD round, Rule 24 has the delivery body"
            " tell the Authority and the Secretary of State."
        )


def _lottery(lottery: Lottery, use: Iterable[Block]) -> Iterator[Block]:
    yield from use if lottery.decided else ["The lottery decided nothing."]
    seed = Code(lottery.seed) if lottery.seed else "Revealed with the final results"
    yield Facts([("SHA-256 published at creation", Code(lottery.seed_sha256)), ("Seed", seed)])
    if lottery.monitor_secret:
        yield Facts([("The monitor's secret, mixed with it", Code(lottery.monitor_secret))])
