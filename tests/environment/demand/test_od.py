from collections import Counter

import numpy as np
import pandas as pd
import pytest

from ridelab.environment.cities.plane import PlaneSettings
from ridelab.environment.cities.zones import ZonesSettings
from ridelab.environment.demand.commuters.od import od_commutes
from ridelab.runtime.errors import InputError, InputWarning
from ridelab.tests.worked import run

# Zone 2 has a size, and nothing leads to zone 3.
MATRIX = pd.DataFrame([[0, 5, np.inf], [6, 1, np.inf], [4, 4, 0]], index=[1, 2, 3], columns=[1, 2, 3])
TNTP = """<NUMBER OF ZONES> 3
<TOTAL OD FLOW> 1000.0
<END OF METADATA>

~ a comment; 9 : 9
Origin \t1
    1 :   0.0;    2 :  600.0;
Origin 2
    1 : 3e2;
    2 , 100
"""


@pytest.fixture
def drawn(tmp_path):
    def drawn(text, city=None):
        (tmp_path / "od").write_text(text)
        city = city or ZonesSettings(matrix=MATRIX).build()
        ends = od_commutes(str(tmp_path / "od"), city, np.random.default_rng(0), 10_000)
        return Counter(city.names(ends[0]) + ">" + city.names(ends[1]))

    return drawn


def test_every_layout_gives_the_same_people_in_proportion(drawn):
    assert drawn(TNTP) == pytest.approx({"1>2": 6000, "2>1": 3000, "2>2": 1000}, abs=150)
    assert drawn(TNTP) == drawn("origin,destination,trips\n2,2,100\n2,1,300\n1,2,600\n9,9,0\n")
    assert drawn(TNTP) == drawn(",1,2,Total\n1,,600,600\n2,300,100,400\nTotal,300,700,1000\n")


def test_homes_and_workplaces_may_be_different_zones(drawn):
    assert set(drawn(",1,2\n3,5,5\n")) == {"3>1", "3>2"}


def test_a_dataframe_has_its_origins_in_the_index():
    city, od = ZonesSettings(matrix=MATRIX).build(), pd.DataFrame([[2, 1]], index=[3], columns=[1, 2])
    assert set(city.names(od_commutes(od, city, np.random.default_rng(0), 20)[0])) == {"3"}


def test_trips_of_no_length_are_left_out(drawn):
    with pytest.warns(InputWarning, match="75% of the trips stay within a zone"):
        assert drawn("origin,destination,trips\n1,1,3\n1,2,1\n") == {"1>2": 10_000}


def test_a_file_that_was_cut_short_is_mentioned(drawn):
    with pytest.warns(InputWarning, match="add up to 600, but"):
        drawn(TNTP.partition("Origin 2")[0])


def test_people_with_no_road_are_kept_unserved():
    od = pd.DataFrame({"origin": [1, 1], "destination": [2, 3], "trips": [1, 1]})
    scenario = {"city": {"kind": "zones", "matrix": MATRIX}, "demand": {"kind": "commuters", "od": od, "people": 40}}
    with pytest.warns(InputWarning, match="no road"):
        trips = run(scenario).trips
    assert 10 < trips["direct_distance"].isna().sum() == (trips["reason"] == "no road leads there").sum() < 30


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TNTP.replace("600.0", "-600"), "line 7.*is not an entry"),
        (TNTP.replace("600.0", "600,5"), "line 7.*is not an entry"),
        (TNTP.replace("Origin \t1", ""), "line 7.*is not a heading"),
        (TNTP.replace("Origin 2", "Origin 8"), "line 9: the city has no zone '8'"),
        (TNTP.replace("Origin 2", "Origin 1"), "line 10.*twice"),
        ("origin,destination,trips\n1,2,0\n1,7,1\n", "line 3: the city has no zone '7'"),
        ("origin,destination,trips\n1,2,0\n", "no trips"),
        ("from,to,flow\n1,2,3\n", "no column 'origin'"),
    ],
)
def test_faulty_tables(drawn, text, cause):
    with pytest.raises(InputError, match=cause):
        drawn(text)


def test_a_city_without_names(drawn):
    with pytest.raises(InputError, match=r"city\.kind"):
        drawn(TNTP, PlaneSettings().build())


def test_a_table_with_its_own_headers():
    od = pd.DataFrame({"home_taz": [1], "work_taz": [2], "total": [30]})
    columns = {"origin": "home_taz", "destination": "work_taz", "trips": "total"}
    demand = {"kind": "commuters", "people": 20, "od": od, "columns": columns}
    assert run({"city": {"kind": "zones", "matrix": MATRIX}, "demand": demand}).summary["distance_alone"] == 100
