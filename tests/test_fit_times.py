"""Time labels map to consecutive periods, which differences and lags follow."""

from datetime import date, datetime, timedelta

import pytest
from fit_support import changed, figures, fit_json, make_rows, refusal, with_cell

# Every unit lacks period 9, so a calendar that hid gaps, or made some up, would change the result.
ROWS = [row for row in make_rows() if row[1] != "1999"]
OPTIONS = ["--diff", "--se", "hac", "--knots", "1"]


def month(t):
    return date(1999 + (t + 6) // 12, (t + 6) % 12 + 1, 1)


def quarter(pattern):
    return lambda t: pattern.format(year=1990 + t // 4, part=t % 4 + 1)


def week(t):
    return date(2020, 11, 6) + timedelta(weeks=t)


def labelled(label):
    return changed(ROWS, "time", lambda year: str(label(int(year) - 1990)))


CALENDARS = {
    "negative": (lambda t: t - 12, "1"),
    "every five years": (lambda t: 1900 + 5 * t, "5"),
    "tenths": (lambda t: t / 10, "0.1"),
    "years with a comma": (lambda t: f"{990 + t:,}", "1"),
    "World Bank": (lambda t: f"{1990 + t} [YR{1990 + t}]", "1"),
    "waves": (lambda t: f"wave {t}", "1"),
    "fiscal years": (lambda t: f"{1990 + t}/{(91 + t) % 100:02}", "1 year"),
    "1990Q1": (quarter("{year}Q{part}"), "1 quarter"),
    "1990q1": (quarter("{year}q{part}"), "1 quarter"),
    "1990-Q1": (quarter("{year}-Q{part}"), "1 quarter"),
    "Q1 1990": (quarter("Q{part} {year}"), "1 quarter"),
    "1990:1": (quarter("{year}:{part}"), "1 quarter"),
    "1990.1": (quarter("{year}.{part}"), "1 quarter"),
    "19901": (quarter("{year}{part}"), "1 quarter"),
    "1990.25": (lambda t: 1990 + t / 4, "3 months"),
    "1990h1": (lambda t: f"{1990 + t // 2}h{t % 2 + 1}", "1 half-year"),
    "1990m1": (lambda t: f"{month(t).year}m{month(t).month}", "1 month"),
    "1990M01": (lambda t: f"{month(t):%YM%m}", "1 month"),
    "1990-01": (lambda t: f"{month(t):%Y-%m}", "1 month"),
    "199001": (lambda t: f"{month(t):%Y%m}", "1 month"),
    "1990.01": (lambda t: f"{month(t):%Y.%m}", "1 month"),
    "1990.083": (lambda t: f"{1990 + t / 12:.3f}", "1 month"),
    "Jan 1990": (lambda t: f"{month(t):%b %Y}", "1 month"),
    "firsts of months": (month, "1 month"),
    "ends of quarters": (lambda t: month(3 * t) - timedelta(1), "3 months"),
    "19900101": (lambda t: f"{month(t):%Y%m%d}", "1 month"),
    "01jan1990": (lambda t: f"{month(t):%d%b%Y}".lower(), "1 month"),
    "January 1, 1990": (lambda t: f"{month(t):%B} 1, {month(t).year}", "1 month"),
    "01.02.1990": (lambda t: f"{month(t):%d.%m.%Y}", "1 month"),
    "31/01/1990": (lambda t: f"{month(t) - timedelta(1):%d/%m/%Y}", "1 month"),
    "01/31/1990": (lambda t: f"{month(t) - timedelta(1):%m/%d/%Y}", "1 month"),
    "one day a year": (lambda t: f"7/1/{1990 + t}", "12 months"),
    "midnight": (lambda t: f"{month(t)} 00:00:00", "1 month"),
    "spreadsheet serials": (lambda t: (month(t) - date(1899, 12, 30)).days, "1 month"),
    "weeks": (week, "7 days"),
    "ISO weeks": (lambda t: f"{week(t):%G-W%V}", "1 week"),
    "Stata's weeks": (lambda t: f"{1990 + (t + 40) // 52}w{(t + 40) % 52 + 1}", "1 week"),
    "days over a leap day": (lambda t: date(2000, 2, 15) + timedelta(t), "1 day"),
    "weekdays": (lambda t: date(2024, 1, 1) + timedelta(t // 5 * 7 + t % 5), "1 weekday"),
    "hours": (lambda t: f"{datetime(2024, 1, 1, 9) + timedelta(hours=t):%FT%TZ}", "3600 seconds"),
}


@pytest.fixture(scope="module")
def yearly():
    return figures(fit_json(ROWS, *OPTIONS))


@pytest.mark.parametrize("calendar", CALENDARS)
def test_calendars(calendar, yearly):
    label, step = CALENDARS[calendar]
    report = fit_json(labelled(label), *OPTIONS)
    assert figures(report) == yearly
    assert report["data"]["step"] == step
    assert report["data"]["last_period"] == str(label(23))


def test_differences_follow_the_time_index():
    rows = ROWS[:4] + ROWS[5:]
    values = {(row[0], int(row[1])): [float(cell) for cell in row[2:]] for row in rows}
    by_hand = [
        [unit, str(time)] + [repr(a - b) for a, b in zip(now, values[unit, time - 1])]
        for (unit, time), now in values.items() if (unit, time - 1) in values
    ]
    report = fit_json(rows[::-1], "--diff")
    assert figures(report) == figures(fit_json(by_hand))
    assert "Differencing dropped each unit's first row (6) and 7 rows after a gap." in report["notes"]


def test_gaps_are_reported_and_stop_the_adf_test():
    report = fit_json(ROWS)
    assert "With a step of 1, the data skip 1 period, first after 1998." in report["notes"]
    assert [average["adf"]["statistic"] for average in report["averages"]] == [None] * 3


@pytest.mark.parametrize("pattern, order", [("%d/%m/%Y", "dmy"), ("%m/%d/%Y", "mdy")])
def test_dates_that_read_two_ways_need_an_option(pattern, order, yearly):
    rows = labelled(lambda t: month(t).strftime(pattern))
    assert "may have the day or the month first; say which with --dates" in refusal(rows)
    assert figures(fit_json(rows, "--dates", order, *OPTIONS)) == yearly


def test_the_option_overrides_the_usual_order_of_dates_with_points(yearly):
    rows = labelled(lambda t: f"{month(t):%m.%d.%Y}")
    assert figures(fit_json(rows, "--dates", "mdy", *OPTIONS)) == yearly


@pytest.mark.parametrize("calendar, cell, cause", [
    ("negative", "Total", "is not a time such as"),
    ("negative", "1990Q1", "is another kind of time than the earlier '-12'"),
    ("negative", "0.123456789", "has too many digits to show the step"),
    ("1990Q1", "1990Q5", "is not one of a year's 4 quarters"),
    ("Jan 1990", "Jan-90", "has no four-digit year"),
    ("firsts of months", "2001-02-29", "is not a date"),
    ("31/01/1990", "01/31/1990", "is not a date with the day first"),
    ("ISO weeks", "2021-W53", "is not a week of that year"),
    ("hours", "2024-01-01T25:00:00", "has a time of day unlike 09:30"),
])
def test_bad_times(calendar, cell, cause):
    rows = with_cell(labelled(CALENDARS[calendar][0]), 30, "time", cell)
    assert f"line 30: column 'time' has '{cell}', which {cause}" in refusal(rows)


def test_two_spellings_of_one_quarter_are_one_period():
    rows = labelled(CALENDARS["1990Q1"][0])
    assert "line 3: duplicate of the unit and time on line 2" in refusal(
        with_cell(rows, 3, "time", "1990q1"))


def test_differences_need_consecutive_periods():
    rows = changed(make_rows(), "time", lambda year: str(5 * int(year) + int(year) % 2))
    assert "--diff leaves no rows" in refusal(rows, "--diff")
