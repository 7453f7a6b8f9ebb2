"""The columns of a trips file, and of an origin-destination table, that say how people travel."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

from ridelab.runtime.errors import InputError
from ridelab.simulation.scenario.demand import build_demand
from ridelab.simulation.scenario.files import load_scenario

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")

CITY = {"kind": "zones", "zones": pd.DataFrame({"zone": ["N", "S", "E"], "x": [0, 0, 3], "y": [4, 0, 0]})}
TRIPS = """origin,destination,earliest,usual_mode,car_available,bus_time,bus_fare,car_fare
N,S,7:30,car,yes,35.5,2.5,4.25
E,S,7:35,bus,no,30,1.75,0
E,N,7:40,,,,,
"""
TYPED = """Travel survey

Origin;Destination;Earliest;Usual mode;Car available;Bus time;Bus fare;Car fare
N;S;7:30; Car ;2;35,5;€2,50;4,25
E;S;7:35;BUS;Nein;30;1,75;0
E;N;7:40;n/a;-;NA;;
"""
CENSUS = "origin,destination,driver,passenger,bus,train\nN,S,10,3,4,1\nE,S,1,2,,6\n"
MODES = {"car": "driver", "passenger": "passenger", "bus": ["bus", "train"]}


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        (file := tmp_path / "table.csv").write_text(text, encoding="utf-8")
        source = {"kind": "commuters", "od": file} if "mode_columns" in keys else {"kind": "file", "path": file}
        tables = {"city": CITY, "costs": {"per_hour": 8}, "modes": {"bus": {}}, "choice": {}, "demand": source | keys}
        return build_demand(load_scenario(tables))

    return read


@pytest.mark.parametrize("text", [TRIPS, TYPED, TRIPS.replace(",no,", ",None,")])
def test_modes_cars_times_and_fares(read, text):
    demand = read(text)
    trips = demand.trips(1)
    assert (trips.usual_mode.tolist(), demand.people.car_available.tolist()) == (["car", "bus", ""], [1, 0, 1])
    expected = {"bus_time": [35.5, 30, np.nan], "bus_fare": [2.5, 1.75, np.nan], "car_fare": [4.25, 0, np.nan]}
    np.testing.assert_equal(dict(trips.values), expected)
    assert not demand.notes


@pytest.mark.parametrize(
    ("cell", "typed", "column"),
    [("no", "sometimes", "car_available"), ("no", "-1", "car_available"), ("1.75", "-2", "bus_fare")],
)
def test_a_cell_that_is_not_understood_is_named(read, cell, typed, column):
    with pytest.raises(InputError, match=f"line 3, column '{column}': '{typed}'"):
        read(TRIPS.replace(cell, typed))


def test_a_time_of_0_may_mean_that_there_is_no_bus(read):
    (note,) = read(TRIPS.replace(",30,", ",0,")).notes
    assert "line 3, column 'bus_time'" in note


@pytest.mark.parametrize("modes", [MODES, MODES | {"bus": "bus", "Bus": "train"}])
def test_a_census_gives_exactly_its_people(read, modes):
    demand = read(CENSUS, mode_columns=modes, people=27)
    trips = demand.trips(1)
    people = Counter(demand.city.names(trips.origin) + " " + trips.usual_mode)
    assert people == {"N car": 7, "N carpool": 6, "N bus": 5, "E carpool": 3, "E bus": 6}


@pytest.mark.parametrize(
    ("text", "modes", "message"),
    [
        (CENSUS, MODES | {"bus": "coach"}, "coach"),
        (CENSUS, MODES | {"bus": "driver"}, "'driver' twice"),
        (CENSUS.replace("10", "<5"), MODES, "line 2, column 'driver'"),
    ],
)
def test_a_census_that_cannot_be_read(read, text, modes, message):
    with pytest.raises(InputError, match=message):
        read(text, mode_columns=modes)
