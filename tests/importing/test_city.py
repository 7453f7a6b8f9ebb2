import numpy as np
import pytest

from ridelab.environment.cities import CITIES
from ridelab.importing.city import guess_city
from ridelab.runtime.errors import InputError
from ridelab.tests.environment.cities.maps import DEGREE, box, leg, osm_xml, write_gis, write_omx

pytestmark = pytest.mark.filterwarnings("error::ridelab.runtime.errors.InputWarning")


def guessed(path, names=()):
    keys, remarks = guess_city(path, names)
    assert remarks
    return CITIES.find(keys["kind"])(**keys).build()


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"edges.csv": "from_node,to_node,distance,travel_time\n1,2,25,3\n2,1,25,3\n"}, (0.025, 0.05)),
        ({"skim.csv": "o_taz,d_taz,dist_miles,minutes\n1,2,1,3\n2,1,1,3\n"}, (1.609344, 3)),
        ({"square.csv": ",1,2\n1,0,4000\n2,4000,0\n"}, (4, 8)),
        ({"zones.csv": "TAZ,Longitude,Latitude\n1,0,0\n2,0.1,0\n"}, (0.13 * DEGREE, 0.26 * DEGREE)),
        ({"map": osm_xml({1: (0, 0), 2: (0.1, 0)}, ([1, 2], {}))}, (0.1 * DEGREE, 0.2 * DEGREE)),
        (
            {"a_links.csv": "u,v,length\n1,2,5000\n2,1,5000\n", "a_nodes.csv": "id,lon,lat\n1,0,0\n2,0.012,0\n"},
            (1.524, 3.048),
        ),
    ],
    ids=range(6),
)
def test_a_guess_builds_the_city_in_the_right_units(tmp_path, files, expected):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert leg(guessed(tmp_path / next(iter(files))), 1, 2) == pytest.approx(expected)


def test_the_trips_show_which_field_names_the_zones(tmp_path):
    path = write_gis(tmp_path / "zones.gpkg", [("a", box(0, 0, 1, 1)), ("b", box(1, 0, 2, 1))], "EPSG:4326")
    assert guessed(path, ["a", "b"]).place_names.tolist() == ["a", "b"]


def test_of_many_skims_those_of_cars_in_the_morning(tmp_path):
    names = ["DISTWALK", "SOV_DIST__PM", "SOV_DIST__AM", "BUS_TIME__AM", "SOV_TIME__AM"]
    keys, _ = guess_city(write_omx(tmp_path / "skims.omx", **dict.fromkeys(names, np.ones((2, 2)))))
    assert keys["columns"] == {"distance": "SOV_DIST__AM", "time": "SOV_TIME__AM"}


def test_a_table_that_is_no_city(tmp_path):
    (tmp_path / "prices.csv").write_text("fruit,price\napple,1\n")
    with pytest.raises(InputError, match="there is no column of a network"):
        guess_city(tmp_path / "prices.csv")


def test_a_city_says_what_looks_wrong(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,length\n1,2,1\n2,1,1\n2,3,1\n")
    assert "1 of the 3 nodes lie outside the largest" in guessed(tmp_path / "links.csv").problems()[0]
    (tmp_path / "matrix.csv").write_text(",a,b,c\na,0,0,5\nb,4,0,9999\nc,5,5,0\n")
    zeros, stand_in = guessed(tmp_path / "matrix.csv").problems()
    assert ("no distance apart" in zeros, "9,999" in stand_in) == (True, True)
    (tmp_path / "matrix.csv").write_text(",a,b\na,0,5\nb,4,0\n")
    assert guessed(tmp_path / "matrix.csv").problems() == []
