import datetime

import pytest

from ridelab.runtime.errors import InputError
from ridelab.tests.environment.demand.files import by_day, read

NIGHT = {"earliest": ["2026-03-30 23:55", "2026-03-31 00:45", "2026-03-31 08:00"]}


def test_a_day_begins_at_the_earliest_hour_that_fewest_trips_span():
    demand, notes = read(NIGHT)  # under way until 0:25 and from 0:45 to 1:15
    assert by_day(demand) == [[1435, 1485], [480]]
    assert "begins at 2:00" in notes


def test_a_quiet_midnight_stays():
    demand, notes = read({"earliest": ["2026-03-30 23:30", "2026-03-31 00:00", "2026-03-31 23:55"]})
    assert (by_day(demand), notes) == ([[1410], [0, 1435]], "")


@pytest.mark.parametrize(
    ("starts", "days"),
    [
        ("0:00", [[1435], [45, 480]]),
        (datetime.time(9), [[1435, 1485, 1920]]),
        ("never", [[1435, 1485, 1920]]),
        ("23:59", [[2875], [1485, 1920]]),
    ],
)
def test_a_stated_start(starts, days):
    assert by_day(read(NIGHT, day_starts=starts)[0]) == days


def test_a_start_with_no_dates_has_no_effect():
    assert "no effect" in read({"earliest": [450]}, day_starts="4:00")[1]


def test_rides_that_last_into_the_next_day():
    times = {"earliest": ["2026-03-30 23:55", "2026-03-31 00:05"]}
    assert "1 of the trips may still be under way" in read(times, day_starts="0:00")[1]
    assert "may still be under way" not in read(times)[1]


def test_part_of_a_file():
    times = ["2026-03-01 8:00", "2026-03-03 8:01", "2026-03-04 8:02", "2026-03-04 9:00", "2026-03-05 8:03"]
    trips = {"earliest": times, "destination_x": [10, 10, 10, "x", "y"]}
    demand, _ = read(trips, dates=[datetime.date(2026, 3, 2), "2026-03-04"], bad_rows="skip")
    assert (by_day(demand), by_day(demand, "id")) == ([[481], [482]], [["2"], ["3"]])
    assert (demand.skipped.line.tolist(), len(demand.people)) == ([4], 2)
    assert by_day(read(trips, dates=["2026-03-03", "2026-03-03"])[0]) == [[481]]
    for date in ("2026-03-02", "2027-01-01"):
        with pytest.raises(InputError, match="the file runs from 2026-03-01 to 2026-03-05"):
            read(trips, dates=[date, date])
    with pytest.raises(InputError, match="have no dates"):
        read({"earliest": [450]}, dates=["2026-03-02", "2026-03-02"])


def test_stray_dates():
    times = ["2026-03-02 8:00", "2025-03-02 8:00", "2026-03-03 8:00"]
    assert "row 2: the date 2025-03-02 adds 364 days with no trips" in read({"earliest": times})[1]
    demand, _ = read({"earliest": [times[0], "1900-01-01 0:00", times[2]]}, bad_rows="skip")
    assert (demand.days, demand.skipped.line.tolist()) == (2, [2])


def test_all_dates_on_one_day():
    times = {"id": "a", "earliest": ["2016-01-05T08:00-06:00", "2026-07-05T08:05-05:00"], "latest_arrival": "9:00"}
    demand, notes = read(times, one_day=True, timezone="America/Chicago")
    assert (by_day(demand), by_day(demand, "latest_arrival"), notes) == ([[480, 485]], [[540, 540]], "")
    assert demand.people.name.tolist() == ["1", "2"]
