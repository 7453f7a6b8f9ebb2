import datetime
from zoneinfo import ZoneInfo

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridelab.runtime.errors import InputError
from ridelab.runtime.limits import MOST_MINUTES
from ridelab.tests.environment.demand.files import by_day, read

EIGHT_UTC = 1_774_944_000  # 31 March 2026


@pytest.mark.parametrize(
    "written",
    [
        EIGHT_UTC,
        EIGHT_UTC * 1000,
        EIGHT_UTC * 10**9,
        "2026-03-31T08:00Z",
        "2026-03-30 23:00-09:00",
        pd.Timestamp("2026-03-31 08:00", tz="UTC"),
    ],
)
def test_times_are_converted_or_get_a_note(written):
    demand, notes = read({"earliest": [written]}, timezone="Europe/Berlin")
    assert (by_day(demand), notes) == ([[600]], "")
    assert "set demand.timezone" in read({"earliest": [written]})[1]


@settings(max_examples=40)
@given(st.integers(10**9, 2 * 10**9), st.sampled_from(["America/New_York", "Asia/Kathmandu", "Australia/Lord_Howe"]))
def test_conversion_agrees_with_the_standard_library(seconds, zone):
    local = datetime.datetime.fromtimestamp(seconds, ZoneInfo(zone))
    date = local.date().isoformat()
    demand, _ = read({"earliest": [seconds]}, timezone=zone, dates=(date, date))
    assert by_day(demand) == [[pytest.approx(60 * local.hour + local.minute + local.second / 60)]]


def test_times_without_an_offset():
    times = {"earliest": ["2026-03-29 00:30", "2026-03-30 06:00"]}
    assert by_day(read(times, timezone="Europe/Berlin", source_timezone="UTC")[0]) == [[90], [480]]
    assert by_day(read(times, timezone="UTC", source_timezone="Europe/Berlin")[0]) == [[1410], [], [240]]
    assert "converts nothing" in read(times, timezone="Europe/Berlin")[1]


def test_the_order_of_dates():
    times = {"earliest": ["02/03/2019 11:45:00 AM", "02/04/2019 11:45:00 AM"]}
    assert [read(times, date_order=order)[0].days for order in ("mdy", "dmy")] == [2, 32]
    with pytest.raises(InputError, match=r"demand\.date_order"):
        read(times, bad_rows="skip")


@pytest.mark.parametrize(
    ("announce", "minutes", "is_noted"), [("18:00", -360, True), ("11:51", -729, True), ("11:50", 710, False)]
)
def test_a_late_clock_time_of_announcement(announce, minutes, is_noted):
    demand, notes = read({"earliest": ["7:30"], "announce": announce})
    assert (by_day(demand, "announce"), "the day before" in notes) == ([[minutes]], is_noted)


def test_a_booking_made_months_ahead():
    demand, _ = read({"earliest": ["2026-03-31 08:00"], "announce": "2026-01-05 18:00"})
    assert by_day(demand, "announce") == [[-MOST_MINUTES]]


@pytest.mark.parametrize(
    ("times", "hint"), [([28800], '"s"'), ([0, 0.3125, 0.75], "fractions of a day"), ([7.5, 8.25] * 10, '"h"')]
)
def test_numbers_in_another_unit(times, hint):
    assert hint in read({"earliest": times})[1]


def test_hours():
    assert by_day(read({"earliest": [7.5]}, time_unit="h")[0]) == [[450]]


def test_an_arrival_alone():
    demand, _ = read({"latest_arrival": ["2026-03-02 9:00", "2026-03-04 8:00"], "earliest_arrival": ["8:45", None]})
    assert by_day(demand) == [[510], [], [450]]
    assert demand.trips(1).earliest_arrival.tolist() == [525]


def test_clock_times_without_a_colon():
    assert by_day(read({"earliest": ["0730", "1745", "5", "930"]}, time_unit="hhmm")[0]) == [[450, 1065, 5, 570]]
