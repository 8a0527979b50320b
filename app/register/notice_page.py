"""A Capacity Agreement Notice, to print (Rule 6.3)."""

from app.reports.pages.layout import Facts, Page, section
from clock.moments import london_text
from settlement.register.notice import Notice


def notice_page(notice: Notice) -> Page:
    about = f"Issue {notice.issue}, of {notice.issued_on.day} {notice.issued_on:%B %Y}"
    comments = (
        f"If a fact here is wrong, tell the operator by {london_text(notice.comments_by)} (Rule 6.3.3)."
    )
    sections = [
        section(
            f"part-{number}",
            part.title,
            [Facts([(each.label, each.value or "Not recorded") for each in part.items])],
        )
        for number, part in enumerate(notice.parts, 1)
    ]
    return Page(
        "Capacity Agreement Notice", notice.agreement_id, about, False, [notice.standing, comments], sections
    )
