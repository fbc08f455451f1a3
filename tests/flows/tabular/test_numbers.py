from decimal import Decimal

import polars as pl
import pytest
from babel.numbers import format_currency, format_decimal
from hypothesis import given
from hypothesis import strategies as st

from wearout.flows.errors import RefusedError
from wearout.flows.tabular import numbers


def amounts(*cells, mark=None, others=()):
    rows = numbers.amounts(
        pl.Series(cells, dtype=pl.String), "Cost", mark, [pl.Series(each) for each in others]
    )
    return ["unreadable" if bad else number for number, bad in rows.select("number", "unreadable").rows()]


SUMS = st.lists(st.decimals(-(10**10), 10**10, places=2), max_size=8)
LOCALES = st.sampled_from(["en_US", "de_DE", "id_ID", "es_ES", "pt_BR", "fr_FR", "de_CH", "en_IN"])


@given(SUMS, LOCALES)
def test_numbers_that_babel_writes_are_read_back(values, locale):
    values.append(Decimal("0.25"))  # settles the mark
    assert amounts(*(format_decimal(value, locale=locale) for value in values)) == [
        float(value) for value in values
    ]


@given(
    SUMS, LOCALES, st.sampled_from(["USD", "EUR", "BRL", "AUD"]), st.sampled_from(["standard", "accounting"])
)
def test_money_that_babel_writes_is_read_back(values, locale, currency, style):
    cells = [format_currency(value, currency, locale=locale, format_type=style) for value in values]
    assert amounts(*cells) == [float(value) for value in values]


@given(st.lists(st.text(max_size=12) | st.from_regex(r"\A[0-9.,:eh ()$-]{1,14}\Z"), min_size=1, max_size=10))
def test_any_text_gets_a_verdict_for_every_row(cells):
    assert (
        len(amounts(*cells, mark="."))
        == numbers.durations(pl.Series(cells), "Down", ".").height
        == len(cells)
    )


def test_spellings_of_amounts():
    cells = ["1.000,00-", "(12)", "Rp 1.250.000", "Rp. 5.000,-", "1,5E+03", ",5", "-", "Rp -", "", "n/a"]
    assert amounts(*cells) == [-1000, -12, 1_250_000, 5000, 1500, 0.5, None, None, None, None]


@pytest.mark.parametrize(
    "cell", ["PM01", "12 or 13", "1,5 jt", "1.2.3", "10-20", "12 34", "#REF!", "inf", "1e999", "12%"]
)
def test_what_is_no_amount_is_never_guessed(cell):
    assert amounts(cell, "7") == ["unreadable", 7]


def test_the_mark_is_settled_by_the_column_then_its_neighbours_or_the_setting():
    assert amounts("1.250", "3,5")[0] == 1250
    assert amounts("1.250", "3.5")[0] == 1.25
    assert amounts("1,250", "1,000,000")[0] == 1250
    assert amounts("Rp 1.250")[0] == 1250
    assert amounts("1.250", others=[["2,75"]])[0] == 1250
    assert amounts("1.250", mark=".")[0] == 1.25


@pytest.mark.parametrize("cells", [["1.250", "300"], ["1,250"], ["1.250", "3,5", "3.5"]])
def test_a_mark_that_stays_open_is_refused(cells):
    with pytest.raises(RefusedError, match=r'"Cost", the mark in "1.250"(.*\n)*decimal_mark'):
        amounts(*cells)


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("1:30", 1.5),
        ("26:30:00", 26.5),
        ("1900-01-01 02:30:00", 26.5),
        ("1900-03-10 12:00:00", 70.5 * 24),
        ("1899-12-31 00:45:00", 0.75),
        ("2 days 04:30:00.000000000", 52.5),
        ("90 min", 1.5),
        ("2,5 Std.", 2.5),
        ("1 jam 30 menit", 1.5),
        ("1h30", 1.5),
        ("PT1H30M", 1.5),
        ("2 días", 48),
    ],
)
def test_durations_that_show_their_unit(cell, hours):
    assert numbers.durations(pl.Series([cell]), "Down").row(0) == (pytest.approx(hours), None, False)


def test_a_bare_duration_waits_for_its_unit():
    rows = numbers.durations(pl.Series(["90", "long", "-3", ""]), "Down").rows()
    assert rows == [(None, 90, False), (None, None, True), (None, None, True), (None, None, False)]


def test_units_in_headers():
    headers = [
        "Downtime (Menit)",
        "Jam henti [min]",
        "DowntimeHours",
        "agedays",
        "Duration (hh:mm)",
        "Duration",
    ]
    assert [numbers.unit_in(header) for header in headers] == [
        "minutes",
        "minutes",
        "hours",
        "days",
        None,
        None,
    ]
