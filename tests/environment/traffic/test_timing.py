from typing import Literal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridelab
from ridelab.environment.cities import CITIES, CitySettings, PlaneSettings
from ridelab.environment.traffic.timing import Timing
from ridelab.tests.worked import BLOCKS, run_trips

RUSH = Timing(0, {"7:00": 0.5, "7:20": 1.0})


def test_a_leg_through_the_rush_hour():
    assert RUSH.arrive(410, 25) == 445
    assert RUSH.leave_by(445, 25) == 410
    assert RUSH.base_minutes(410, 445) == 25
    assert RUSH.arrive(410 + 1440, 25) == 445 + 1440
    assert [RUSH.factor(moment) for moment in (-1, 419, 420, 440)] == [1, 1, 0.5, 1]


def test_the_last_factor_holds_round_the_clock():
    assert Timing(0, {"22:00": 2.0, "6:00": 1.0}).arrive(350, 30) == 370


def test_no_road_and_no_deadline_stay_infinite():
    found = RUSH.arrive_many(np.array([0, np.inf, -np.inf, np.nan]), np.array([np.inf, 1, 1, 1]))
    np.testing.assert_array_equal(found, [np.inf, np.inf, -np.inf, np.nan])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.dictionaries(st.integers(0, 23), st.floats(0.1, 3), min_size=1, max_size=5),
    st.integers(-2000, 3000),
    st.integers(0, 4000),
)
def test_arrival_is_where_the_factor_adds_up_to_the_base_minutes(by_hour, leave, taken):
    timing = Timing(0, {f"{hour}:00": factor for hour, factor in by_hour.items()})
    hours = [minute // 60 % 24 for minute in range(leave, leave + taken)]
    base = sum(by_hour[max((start for start in by_hour if start <= hour), default=max(by_hour))] for hour in hours)
    assert timing.arrive(leave, base) == pytest.approx(leave + taken, abs=1e-6)
    assert timing.leave_by(leave + taken, base) == pytest.approx(leave, abs=1e-6)
    assert timing.base_minutes(leave, leave + taken) == pytest.approx(base, abs=1e-6)


@pytest.mark.parametrize(
    ("leg", "ready", "stop_time", "expected"),
    [((0, 0), 10, 1, (10, 12)), ((0, 0), 10, 5, (10, 15)), ((0, 0), 11, 1, (12, 13)), ((3, 3), 0, 1, (15, 16))],
)
def test_a_stop_is_shared_by_those_who_are_there_when_it_begins(leg, ready, stop_time, expected):
    assert Timing().next_stop(10, 12, leg, ready, stop_time) == expected


@pytest.mark.parametrize(
    ("speeds", "cause"),
    [({"7:00": 0}, "factor at 7:00 is 0"), ({"25:00": 1}, "not a time of day"), ({"7:00": 1, "07:00": 2}, "twice")],
)
def test_wrong_speeds_are_refused_by_key(speeds, cause):
    with pytest.raises(ridelab.InputError, match=f"city.speed_by_time.*{cause}"):
        ridelab.run({"city": {"speed_by_time": speeds}})


class OwnCity(CitySettings):
    kind: Literal["own-plane"] = "own-plane"

    def build(self):
        return PlaneSettings(speed=60).build()  # and so knows nothing of the keys that it has inherited


def test_a_users_own_city_has_stops_and_speeds(monkeypatch):
    monkeypatch.setitem(CITIES.registered, "own-plane", OwnCity)
    city = {"kind": "own-plane", "stop_time": 1, "speed_by_time": {"0:00": 0.5}}
    trips = "id role ox oy dx dy earliest\nd driver 0 0 9 0 420\nr rider 0 0 9 0 420"
    assert list(run_trips(trips, BLOCKS | {"city": city}).trips["dropoff"]) == [440, 439]
