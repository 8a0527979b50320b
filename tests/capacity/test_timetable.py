from datetime import date, datetime, timedelta

import pytest

from clock.capacity.timetable import Timetable, plan
from clock.moments import LONDON, read_moment
from clock.working_days import latest_calendar
from tests.support.play import Play

APPENDIX_A = """
    27 75-70 09:00 10:00 | 27 70-65 10:15 10:45 | 27 65-60 11:00 11:30 | 27 60-55 11:45 12:15
  | 27 55-50 12:30 13:00 | 27 50-45 13:15 13:45 | 27 45-40 14:00 14:30 | 27 40-35 14:45 15:15
  | 27 35-30 15:30 16:00 | 27 30-25 16:15 16:45 | 28 25-20 09:00 10:00 | 28 20-15 10:15 10:45
  | 28 15-10 11:00 11:30 | 28 10-5  11:45 12:15 | 28 5-0   12:30 13:00
"""


def test_all_15_rows_of_appendix_a_are_played():
    play, rows = Play(), []
    while play.life.deadline:
        said = play.life.announcements[-1]
        opened, closed = play.step().now.astimezone(LONDON), play.step().now.astimezone(LONDON)
        spread = f"{said.cap_pence // 100}-{said.floor_pence // 100}"
        rows.append([f"{opened:%d}", spread, f"{opened:%H:%M}", f"{closed:%H:%M}"])
    assert rows == [row.split() for row in APPENDIX_A.split("|")]


@pytest.mark.parametrize(
    ("start", "second_day"),
    [
        ("2024-03-01T09:00:00+00:00", "2024-03-04T09:00:00+00:00"),  # A weekend
        ("2024-03-28T09:00:00+00:00", "2024-04-02T08:00:00+00:00"),  # Easter, and the clocks go forward
        ("2024-10-25T09:00:00+01:00", "2024-10-28T09:00:00+00:00"),  # The clocks go back
        ("2026-12-24T09:00:00+00:00", "2026-12-29T09:00:00+00:00"),  # Boxing Day's substitute
        ("2024-08-02T09:00:00+01:00", "2024-08-05T08:00:00+00:00"),  # A holiday in Scotland only
        ("2024-03-02T23:30:00+00:00", "2024-03-04T23:30:00+00:00"),  # Any hour of any day
        ("2024-06-03T19:30:00-04:00", "2024-06-04T23:30:00+00:00"),  # London's date, not the file's
    ],
)
def test_the_next_day_is_the_next_working_day_at_the_same_london_time(start, second_day):
    windows = plan(latest_calendar(), Timetable(read_moment(start)), 15)
    assert windows[0].opens_at == datetime.fromisoformat(start)
    assert (windows[10].day, windows[10].opens_at.isoformat()) == (2, second_day)


@pytest.mark.parametrize("start", ["2024-03-31T00:30:00+00:00", "2024-10-27T01:30:00+01:00"])
def test_a_window_across_a_clock_change_keeps_its_length(start):
    first = plan(latest_calendar(), Timetable(read_moment(start)), 1)[0]
    assert first.closes_at.timestamp() - first.opens_at.timestamp() == 3600


def test_a_day_of_rounds_that_outlasts_the_day_does_not_overlap_the_next():
    windows = plan(
        latest_calendar(), Timetable(read_moment("2024-02-27T09:00:00Z"), 86_400, 86_400, 900, 2), 3
    )
    assert windows[2].opens_at - windows[1].closes_at > timedelta(minutes=15)


def test_counting_working_days_passes_over_holidays():
    assert latest_calendar().working_days_after(date(2023, 5, 5), 5) == date(2023, 5, 15)
