import numpy as np
import pandas as pd
import pytest

from ridelab.environment.cities.zones import ZonesSettings
from ridelab.environment.cities.zones import matrix as matrix_file
from ridelab.runtime.errors import InputError, InputWarning

LONG = "origin,destination,distance\nA,B,10\nB,A,14\nB,B,2\n"


@pytest.fixture
def zones(tmp_path):
    def zones(**tables):
        for key, text in tables.items():
            (tmp_path / key).write_text(text)
        return ZonesSettings(speed=120, **{key: tmp_path / key for key in tables}).build()

    return zones


@pytest.mark.parametrize(
    "matrix",
    [
        LONG,
        ",A,B\nA,,10\nB,14,2\n",
        "Distances\n\nfrom;b;a\nA;10;-\nB;2,0;14\n",
        "origin,A,B,Total\nA,0,10,10\nB,14,2,16",
    ],
)
def test_long_and_square_matrices_agree(zones, matrix):
    city = zones(matrix=matrix)
    assert city.place_names.tolist() == ["A", "B"]
    assert city.metric.distance.tolist() == [[0, 10], [14, 2]]
    assert city.metric.time.tolist() == [[0, 5], [7, 1]]


def test_a_square_dataframe():
    city = ZonesSettings(matrix=pd.DataFrame([[0, 10], [14, 2]])).build()
    assert city.travel(*city.named(np.array(["1", "0"], object))) == (14, 28)


def test_times_and_pairs_with_no_way(zones):
    city = zones(matrix="origin,destination,distance,time\nA,B,10,3\nB,A,inf,\n")
    assert (city.travel(0, 1), city.travel(1, 0)) == ((10, 3), (np.inf, np.inf))


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (LONG.replace("B,A,14\n", ""), "no distance from 'B' to 'A'"),
        (",A,B\nA,0,10\nB,,0\n", "no distance from 'B' to 'A'"),
        (",A,B\nA,0,10\n", "'B' has a column but no row"),
        (LONG + "A,B,11\n", "line 5.*already has a row from this origin, on line 2"),
        (LONG.replace("14", "-1"), "line 3.*below 0"),
        (LONG + "A,A,inf\n", "no way from 'A' to 'A'"),
        ("origin,destination,distance,time\nA,B,1,3\nB,A,1,\n", "line 3, column 'time': the cell is empty"),
        (LONG + "C,D,1\n", "4 zones, and the limit is 3"),
    ],
)
def test_faulty_matrices(zones, matrix, cause, monkeypatch):
    monkeypatch.setattr(matrix_file, "MOST_ZONES", 3)
    with pytest.raises(InputError, match=cause):
        zones(matrix=matrix)


def test_a_time_column_under_another_name_is_mentioned(zones):
    with pytest.warns(InputWarning, match="'Travel time' is not read"):
        zones(matrix="origin,destination,distance,Travel time\nA,B,1,3\nB,A,1,3\n")


def test_positions(zones):
    city = zones(matrix=LONG, zones="Zone,Latitude,Longitude\nB,-37,145\nC,0,0\nA,-38,144\n")
    assert city.lonlat
    assert city.place_points.tolist() == [144 - 38j, 145 - 37j]
    with pytest.warns(InputWarning, match="'B', have no position"):
        zones(matrix=LONG, zones="zone,x,y\nA,1,2\n")
    with pytest.raises(InputError, match="swapped"):
        zones(matrix=LONG, zones="zone,lon,lat\nA,-38,144\n")
