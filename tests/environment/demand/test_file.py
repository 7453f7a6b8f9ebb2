import numpy as np
import pandas as pd
import pytest

from ridelab.environment.cities.grid import GridSettings
from ridelab.environment.cities.plane import PlaneSettings
from ridelab.environment.cities.zones import ZonesSettings
from ridelab.environment.demand.file.settings import FileSettings
from ridelab.environment.demand.trips import DRIVER, RIDER
from ridelab.runtime.errors import InputError, InputWarning
from ridelab.runtime.streams import Streams
from ridelab.tests.worked import run, trip

PLANE = PlaneSettings(speed=60).build()
OUT = {"origin_x": 0, "origin_y": 0, "destination_x": 10, "destination_y": 0}


def demand(settings=None, city=PLANE, ends=OUT, **columns):
    frame = pd.DataFrame({**ends, **columns})
    return FileSettings(path=frame, **settings or {}).build(city, Streams(0))


@pytest.mark.filterwarnings("ignore::ridelab.InputWarning")
def test_a_european_spreadsheet_runs(tmp_path):
    text = (
        "Staff survey;;\r\nID;Role;Origin X;Origin Y;Destination X;Destination Y;Earliest;Latest arrival\r\n"
        "Zoë;Driver;0;0;12,5;0;07:30;\r\nRené;RIDER;2,5;0;10;0;07:35;\r\nhasty;rider;0;0;12;0;7:30;7:35\r\n"
    )
    (tmp_path / "trips.csv").write_bytes(text.encode("cp1252"))
    city, file = {"kind": "plane", "speed": 60}, {"kind": "file", "path": tmp_path / "trips.csv"}
    result = run({"city": city, "demand": file, "centre": {"horizon": "static"}})
    assert trip(result, "René")[["vehicle", "pickup", "dropoff"]].tolist() == ["Zoë", 455, 462.5]
    assert trip(result, "hasty")["reason"] == "too little time for the trip"


def test_what_is_absent_is_filled_in():
    read = demand({"lead": 5}, earliest=[450, None], announce=[None, 460], value=[3, None], busy_from=["9:00", None])
    trips = read.trips(7)
    assert (read.days, trips.id.tolist(), trips.role.tolist()) == (1, ["1", "2"], [RIDER, RIDER])
    assert [trips.announce.tolist(), trips.earliest.tolist()] == [[445, 460], [450, 460]]
    assert trips.latest_arrival.tolist() == [480, 490]
    np.testing.assert_equal(trips.values, {"value": [3, np.nan], "busy_from": [540, np.nan]})


def test_seconds_apply_to_numbers_and_not_to_clocks():
    trips = demand({"time_unit": "s"}, announce=[90], earliest=["0:05"]).trips(1)
    assert (trips.announce[0], trips.earliest[0]) == (1.5, 5)


@pytest.mark.parametrize(
    "drivers",
    [{"column": "Cars", "below": 2}, {"column": "cars", "equals": 1.0}, {"column": "word", "equals": "yes"}],
)
def test_drivers_by_a_column(drivers):
    read = demand({"drivers": drivers}, earliest=[1, 2, 3], cars=[1, 2, 3], word=["Yes", "no", None])
    assert read.trips(1).role.tolist() == [DRIVER, RIDER, RIDER]
    assert read.people.has_car.tolist() == [True, False, False]


def test_the_id_or_an_own_role_column_may_tell_the_drivers():
    trips = demand({"drivers": {"column": "ID", "below": 100}}, id=[7, 107], earliest=1).trips(1)
    assert (trips.id.tolist(), trips.role.tolist()) == (["7", "107"], [DRIVER, RIDER])
    trips = demand({"drivers": {"column": "role", "equals": "D"}}, role=["P", "D"], earliest=1).trips(1)
    assert trips.role.tolist() == [RIDER, DRIVER]


@pytest.mark.filterwarnings("error")
def test_headers_that_mean_something_else():
    read = demand({"ignore": ["role", "DAY", "Date"]}, earliest=[450], Role="Nurse", Day="Monday", date="soon")
    assert read.trips(1).role.tolist() == [RIDER]


def test_a_share_of_people_drive_both_ways():
    role = demand({"drivers": {"share": 0.25}}, person=np.repeat(range(8), 2), earliest=[450, 900] * 8).trips(1).role
    assert (role[::2] == role[1::2]).all()
    assert (role == DRIVER).sum() == 4


@pytest.mark.parametrize(
    "columns",
    [
        {"day": [3, 1], "earliest": [450, 460]},
        {"day": ["2026-03-04", "2026-03-02"], "earliest": ["7:30", "7:40"]},
        {"earliest": ["2026-03-30 07:30+02:00", "2026-03-28 07:40+01:00"]},
    ],
)
@pytest.mark.filterwarnings("ignore:.*demand.timezone")
def test_days(columns):
    read = demand(id=["a", "a"], **columns)
    assert (read.days, len(read.people)) == (3, 1)
    assert [read.trips(day).earliest.tolist() for day in (1, 2, 3, 4)] == [[460], [], [450], []]


@pytest.mark.parametrize(
    "times",
    [
        {"announce": ["23:00"], "earliest": ["23:50"], "latest_arrival": ["0:20"]},
        {"announce": ["2026-03-02 23:00"], "earliest": ["2026-03-02 23:50"], "latest_arrival": ["2026-03-03 00:20"]},
        {"announce": ["2026-03-02T22:00Z"], "earliest": ["2026-03-02T23:50+01:00"], "latest_arrival": ["0:20"]},
    ],
)
@pytest.mark.filterwarnings("ignore:.*demand.timezone")
def test_a_trip_over_midnight(times):
    trips = demand(**times).trips(1)
    assert (trips.announce[0], trips.earliest[0], trips.latest_arrival[0]) == (1380, 1430, 1460)


THERE_AND_BACK = {"origin_x": [0, 10] * 2, "origin_y": 0, "destination_x": [10, 0] * 2, "destination_y": 0}


def test_a_night_shift_belongs_to_the_day_on_which_it_began():
    nights = ["2026-03-02 22:00", "2026-03-03 06:00", "2026-03-03 22:00", "2026-03-04 06:00"]
    with pytest.warns(InputWarning, match="after midnight"):
        read = demand(ends=THERE_AND_BACK, person="a", earliest=nights)
    assert [read.trips(day + 1).earliest.tolist() for day in range(read.days)] == [[1320, 1800]] * 2


def test_an_early_start_after_a_late_return_is_a_new_day():
    days = ["2026-03-02 06:00", "2026-03-02 22:00", "2026-03-03 06:00", "2026-03-03 22:00"]
    read = demand(ends=THERE_AND_BACK, person="a", earliest=days)
    assert [read.trips(day + 1).earliest.tolist() for day in range(read.days)] == [[360, 1320]] * 2


def test_a_row_with_a_return_is_two_trips():
    read = demand(
        {"lead": 10},
        id=["day", "once", "night"],
        earliest=["7:30", "8:00", "18:00"],
        latest_arrival=["8:15", None, None],
        return_earliest=["17:00", None, "7:00"],
    )
    trips = read.trips(1)
    assert trips.id.tolist() == ["day-out", "day-home", "once", "night-out", "night-home"]
    assert read.people.name[trips.person].tolist() == ["day", "day", "once", "night", "night"]
    assert (trips.origin.tolist(), trips.destination.tolist()) == ([0, 10, 0, 0, 10], [10, 0, 10, 10, 0])
    assert trips.announce.tolist() == [440, 1010, 470, 1070, 1850]
    assert trips.latest_arrival.tolist() == [495, 1050, 510, 1110, 1890]


def lonlat(*numbers):
    names = "origin_lon", "origin_lat", "destination_lon", "destination_lat"
    return {"ends": dict(zip(names, numbers, strict=True)), "earliest": [450]}


def test_a_degree_of_latitude():
    assert demand(**lonlat(11, 48, 11, 49)).trips(1).distance[0] == pytest.approx(111.195, abs=1e-3)


def test_points_snap_to_zones():
    matrix = pd.DataFrame({"origin": ["A", "B"], "destination": ["B", "A"], "distance": [7, 9]})
    zones = pd.DataFrame({"zone": ["A", "B"], "lon": [11.5, 11.6], "lat": [48.1, 48.1]})
    city = ZonesSettings(matrix=matrix, zones=zones).build()
    assert demand(city=city, **lonlat(11.59, 48.11, 11.51, 48.09)).trips(1).distance[0] == 9
    with pytest.warns(InputWarning, match="0, 0"):
        assert demand(city=city, **lonlat(0, 0, 11.51, 48.09)).trips(1).distance[0] == np.inf
    with pytest.raises(InputError, match="swapped"):
        demand(city=city, **lonlat(48.11, 11.59, 48.09, 11.51))
    with pytest.raises(InputError, match="row 1, column 'destination': the city has no zone 'C'"):
        demand(city=city, ends={"origin": "A", "destination": "C"}, earliest=[1])


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"ends": {"origin_x": 0, "origin_y": 0, "destination_x": 1}}, "no column 'destination_y'"),
        ({"id": ["twin", "twin"]}, "row 2, column 'id': 'twin' is already the id of the trip on row 1"),
        ({"id": ["a", "centre"]}, "name of the centre"),
        ({"person": ["a", "centre"]}, "name of the centre"),
        ({"ends": {"id": ["a", "Total"], **OUT}}, "row of totals"),
        ({"id": ["a", "a-out"], "return_earliest": [900, None]}, "'a-out' is both"),
        ({"return_earliest": [400, None]}, "not after the trip out"),
        ({"role": ["driver", "pilot"]}, "'pilot' is not a role"),
        ({"role": "rider", "settings": {"drivers": {"share": 0.5}}}, "has a role column"),
        ({"earliest": [450, "soonish"]}, "column 'earliest': 'soonish' is not a time"),
        ({"earliest": [450, None]}, "the cell is empty"),
        ({"earliest": [450, 1.7e9]}, "time_unit"),
        ({"earliest": [46083.31, 46083.32]}, "count of days"),
        ({"earliest": ["2026-03-02 7:30", "7:30"]}, "has no date"),
        ({"earliest": ["1926-03-02 7:30", "2026-03-02 7:30"]}, "limit"),
        ({"day": [1, 1.5]}, "whole number"),
        ({"value": [1, -1]}, "below 0"),
        ({"settings": {"columns": {"earliest": "erliest"}}}, "did you mean 'earliest'"),
        ({"city": GridSettings(width=5).build()}, "column 'destination_x'.*outside the grid"),
        (lonlat(-37.8, 145, -37.9, 145.1), "swapped"),
        (lonlat(11.5, 48.1, 48.2, 11.6), "swapped"),
    ],
)
def test_what_cannot_be_understood(columns, cause):
    with pytest.raises(InputError, match=cause):
        demand(**{"earliest": [450, 455]} | columns)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"latest_arival": 500}, "meant as 'latest_arrival'"),
        ({"Date": ["2026-03-02", "2026-03-03"]}, "meant as 'day'"),
        ({"earliest": [0.3125, 0.32]}, "fractions of a day"),
        ({"earliest": []}, "no trips"),
        ({"car": "no", "settings": {"drivers": {"column": "car", "equals": "y"}}}, "nobody drives"),
    ],
)
def test_what_is_probably_not_meant(columns, cause):
    with pytest.warns(InputWarning, match=cause):
        demand(**{"earliest": [450, 455]} | columns)


@pytest.mark.parametrize(
    ("columns", "announce"),
    [
        ({"announce": ["2/28/2026 20:00"], "earliest": ["3/1/2026 7:30"]}, -240),
        ({"announce": ["28/2/2026 20:00"], "earliest": ["1/3/2026 7:30"]}, -240),
        ({"announce": ["3/1/2026 7:00"], "earliest": ["3/1/2026 7:30"]}, 420),
        ({"day": ["2026-03-01"], "earliest": ["3/1/2026 7:30"]}, 450),
        ({"day": ["3/1/2026"], "earliest": ["2026-03-01 7:30"]}, 450),
    ],
)
def test_day_and_month_have_one_order_in_all_columns(columns, announce):
    trips = demand(**columns).trips(1)
    assert (trips.announce[0], trips.earliest[0]) == (announce, 450)


def test_dates_that_are_a_night_or_a_month_apart_are_refused():
    with pytest.raises(InputError, match="could have the day or the month first"):
        demand(earliest=["3/4/2026 23:50"], latest_arrival=["3/5/2026 0:20"])
