"""Numbers and times, as people write them."""

import datetime

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridelab.environment.tables import read_table
from ridelab.runtime.errors import InputError, InputWarning


def column(*cells):
    return read_table(pd.DataFrame({"a": cells}), ["a"])


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1.234"], [1.234]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1,234", "0,125"], [1.234, 0.125]),
        (["1.234.567,5", "1,234,567.5", "1 234,5", "1'234.5"], [1234567.5, 1234567.5, 1234.5, 1234.5]),
        (["−3", "+3", "$3.50", "3,50 €", "1e3", ".5"], [-3, 3, 3.5, 3.5, 1000, 0.5]),
    ],
)
def test_numbers(cells, numbers):
    assert column(*cells).numbers("a").tolist() == numbers


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("a;b\n1,234;1", 1.234),
        ("a;b\n1.234;2.5", 1.234),
        ("a\tb\n1,234\t2,5", 1.234),
        ('a,b\n"1,234",2.5', 1234),
        ("a;b\n1.234;1", None),
        ("a;b\n1.234;2,5", None),
        ("a\tb\n1,234\t1", None),
        ("a;b\n1,234;1\n1.5;1\n1,5;1", None),
    ],
)
def test_three_digits_after_a_mark_need_evidence(tmp_path, text, number):
    (tmp_path / "t").write_text(text)
    table = read_table(tmp_path / "t", ["a", "b"])
    if number is None:
        with pytest.raises(InputError, match=r"line 2.*thousands"):
            table.numbers("a")
    else:
        assert table.numbers("a")[0] == number


@pytest.mark.parametrize("cell", ["12 km", "1,23,4", "1_000", "0x10", "inf", "1e999", "nan", "5%", "1 2", "1$2"])
def test_what_is_no_number(cell):
    with pytest.raises(InputError, match="number"):
        column(cell).numbers("a")


@pytest.mark.parametrize(
    ("cell", "minutes"),
    {
        "7:30": 450,
        "07:30:30": 450.5,
        "7:30 PM": 1170,
        "7.30\u202fp.m.": 1170,
        "12:10 AM": 10,
        "12 pm": 720,
        "7h30": 450,
        "25:10": 1510,
        "-0:30": -30,
        "-12.5": -12.5,
        "2026-03-02T07:30:00+01:00": 450,
        "Mon, 2 Mar 2026 07:30": 450,
        "March 2, 2026 7:30 PM": 1170,
        "02/03/2026 07:30": 450,
    }.items(),
)
def test_times(cell, minutes):
    assert column(cell).times("a").minutes.tolist() == [minutes]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["7:30", "7:30", "7:75"], "row 3.*not a time of day"),
        (["13:00 PM"], "not a time of day"),
        (["7:30-12:00"], "not a time of day"),
        (["0730h"], "not a time of day"),
        (["7:30.50"], "not a time"),
        (["2026-03-02"], "not a time"),
        (["0730"], "could be a clock time"),
        (["7:30", "7.45"], "could be a clock time"),
        (["2026-02-30 7:30"], "does not exist"),
        (["02/03/2026 7:30", "03/03/2026 7:30"], "day or the month first"),
        (["13/03/2026 7:30", "03/14/2026 7:30"], "month first, but"),
    ],
)
def test_doubtful_times(cells, cause):
    with pytest.raises(InputError, match=cause):
        column(*cells).times("a")


def test_a_number_among_clocks_is_mentioned():
    with pytest.warns(InputWarning, match="'745' stands among clock times"):
        assert column("7:30", "745").times("a").minutes.tolist() == [450, 745]


@given(
    st.lists(st.datetimes(datetime.datetime(2000, 1, 1), datetime.datetime(2099, 1, 1)), max_size=4),
    st.sampled_from(["%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%d.%m.%Y, %H:%M", "%d-%b-%Y %H:%M"]),
)
def test_dates_read_back_as_python_wrote_them(moments, form):
    moments = [*moments, datetime.datetime(2026, 3, 31)]
    times = column(*(moment.strftime(form) for moment in moments)).times("a")
    assert times.date.tolist() == [moment.toordinal() for moment in moments]
    assert times.minutes.tolist() == [60 * moment.hour + moment.minute for moment in moments]


@given(st.lists(st.floats(-1e9, 1e9), max_size=5), st.sampled_from([",.", ".,", " ,", "'."]))
def test_numbers_read_back_as_python_wrote_them(numbers, marks):
    cells = [f"{number:,.3f}".translate(str.maketrans(",.", marks)) for number in [*numbers, 0.5]]
    assert column(*cells).numbers("a").tolist() == [round(number, 3) for number in [*numbers, 0.5]]
