from datetime import date, datetime, time

import polars as pl
import pytest
from babel.dates import format_date
from hypothesis import given
from hypothesis import strategies as st

from wearout.flows.errors import RefusedError
from wearout.flows.tabular import clock
from wearout.flows.tabular.dates import DateColumn


def column(cells):
    return DateColumn.of(pl.Series(cells, dtype=pl.String), "When")


def parse(*cells, order=None):
    rows = column(cells).parse(order).select("day", "seconds", "unreadable").rows()
    return ["unreadable" if bad else (day, seconds) for day, seconds, bad in rows]


def seconds_of(moment):
    return moment.hour * 3600 + moment.minute * 60 + moment.second


MOMENTS = st.datetimes(datetime(1975, 1, 1), datetime(2060, 1, 1)).map(
    lambda each: each.replace(microsecond=0)
)
DAY_FORMATS = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%d %b %Y",
    "%B %d, %Y",
    "%d-%b-%y",
    "%a, %d %b %Y",
]
TIME_FORMATS = [" %H:%M:%S", " %I:%M:%S %p", ", %H.%M.%S", "T%H:%M:%S.000"]


@given(st.lists(MOMENTS, max_size=8), st.sampled_from(DAY_FORMATS), st.sampled_from(TIME_FORMATS))
@pytest.mark.slow
def test_what_strftime_writes_is_read_back(moments, day_format, time_format):
    moments.append(datetime(2020, 3, 25, 1, 2, 3))  # settles the order
    cells = [moment.strftime(day_format + time_format) for moment in moments]
    assert parse(*cells) == [(moment.date(), seconds_of(moment)) for moment in moments]


@pytest.mark.parametrize("language", ["en", "id", "de", "es", "pt"])
@pytest.mark.parametrize("pattern", ["long", "full", "d MMM y"])
def test_month_names_as_babel_writes_them(language, pattern):
    days = [date(2025, month, month + 2) for month in range(1, 13)]
    assert parse(*(format_date(day, pattern, locale=language) for day in days)) == [
        (day, None) for day in days
    ]


@given(st.lists(st.text(max_size=25) | st.from_regex(r"\A[0-9:./ TZ+apm-]{1,25}\Z"), min_size=1, max_size=10))
@pytest.mark.slow
def test_any_text_gets_a_verdict_for_every_row(cells):
    assert len(parse(*cells, order="day-first")) == clock.times(pl.Series(cells)).height == len(cells)


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        ("20250314", None),
        ("20250314083000", 30600),
        ("20250314T083000Z", 30600),
        ("45730", None),
        ("45730.3541666667", 30600),
        ("45730,5", 43200),
        ("1741941000", 30600),
        ("14 Maret 2025 pukul 08.30 WIB", 30600),
        ("14-MAR-25 08.30.00.000000 AM", 30600),
        ("March 14th, 2025 at 8:30 p.m.", 73800),
        ("14/03/2025 08h30", 30600),
        ("14/03/2025 - 08:30", 30600),
        ("Fr 14.03.25", None),
        ("2025年3月14日 8:30", 30600),
        ("２０２５-０３-１４", None),
        ("2025-03-14 24:00:00", 86400),
        ("2025-03-14 07:59:59.997", 28800),
    ],
)
def test_other_spellings_of_14_march_2025(cell, seconds):
    assert parse(cell) == [(date(2025, 3, 14), seconds)]


@pytest.mark.parametrize(
    "cell",
    [
        "31 November 2006",
        "2025-02-29",
        "0-Jan-1900",
        "9999-12-31",
        "March 2025",
        "14/03",
        "2025-03-14 25:00",
        "soon",
        "14/03/202",
    ],
)
def test_what_is_no_date_is_never_guessed(cell):
    assert parse(cell) == ["unreadable"]


def test_an_exports_word_for_no_date_is_blank():
    assert parse("", " ", "00.00.0000", "0000-00-00", "-", "NULL") == [(None, None)] * 6


def test_offsets():
    cells = [
        "2025-03-14T08:30:00" + zone for zone in ("Z", "+07:00", "-0330", "+02", " UTC", " GMT+7", " CET", "")
    ]
    assert column(cells).rows["offset"].to_list() == [0, 25200, -12600, 7200, 0, 25200, None, None]


def test_one_value_settles_the_order_of_its_column():
    assert parse("03/04/2025", "13/04/2025")[0] == (date(2025, 4, 3), None)
    assert parse("03/04/2025", "04/13/2025")[0] == (date(2025, 3, 4), None)
    assert parse("04/04/2025") == [(date(2025, 4, 4), None)]


def test_another_column_settles_the_order():
    assert column(["03/04/2025"]).parse(None, [column(["03/15/2025"])])["day"][0] == date(2025, 3, 4)


def test_one_slip_among_many_does_not_parse():
    cells = [f"{day}/{month}/2025" for day in range(13, 29) for month in range(1, 13)]
    assert parse("04/13/2025", "03/04/2025", *cells)[:2] == ["unreadable", (date(2025, 4, 3), None)]


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        (["03/04/2025", "05/06/2025"], "date_order"),
        (["03.04.2025"], "date_order"),
        (["13/04/2025", "04/13/2025"], "mixed_date_order"),
        (["25-03-14", "25-03-18", "25-04-02"], "year_position"),
        (
            ["2025-01-03", "2025-05-03", "2025-09-03", "14/03/2025", "20/03/2025", "28/03/2025"],
            "half_converted",
        ),
    ],
)
def test_what_stays_ambiguous_is_refused(cells, code):
    with pytest.raises(RefusedError, match=r'"When".*\n?(.*\n)*.*date_order') as refusal:
        parse(*cells)
    assert refusal.value.code == code


def test_a_stated_order_is_obeyed():
    assert parse("25-03-14", order="year-first") == [(date(2025, 3, 14), None)]
    assert parse("03/04/2025", "13/04/2025", order="month-first") == [(date(2025, 3, 4), None), "unreadable"]


@given(
    st.lists(st.times().map(lambda each: time(each.hour, each.minute)), max_size=8),
    st.sampled_from(["%H:%M", "%H.%M", "%I:%M %p", "%H%M", "%Hh%M", "%H%M%S"]),
)
@pytest.mark.slow
def test_times_that_strftime_writes_are_read_back(times, pattern):
    times.append(time(14, 5))
    assert clock.times(pl.Series([each.strftime(pattern) for each in times]))["seconds"].to_list() == list(
        map(seconds_of, times)
    )


@pytest.mark.parametrize(
    ("cells", "minutes"),
    [
        (["6.3", "10", "10.45", "24.00", "0.3"], [390, 600, 645, 1440, 30]),
        (["6,30", "7,05"], [390, 425]),
        (["0.25", "0.354166667", "1"], [360, 510, 1440]),
        (["6.75", "7.5", "8"], [405, 450, 480]),
        (["630", "1400", "15", "5"], [390, 840, 15, 5]),
        (["1899-12-31 14:00:00", "1900-01-01 00:00:00"], [840, 1440]),
        (["12:05 AM", "12:05 PM", "7 pm"], [5, 725, 1140]),
        (["25.00", "10:61", "24:01", "noon", "8.15"], [None, None, None, None, 495]),
    ],
)
def test_a_column_of_times_is_read_by_its_habit(cells, minutes):
    assert (clock.times(pl.Series(cells))["seconds"] / 60).to_list() == minutes
