"""Snapping, components, and whole runs on roads."""

import numpy as np
import pandas as pd
import pytest

from ridelab.environment.cities import GridSettings, RoadsSettings
from ridelab.environment.cities.city import PlaceError
from ridelab.tests.worked import run, run_trips, trip


def town(origin=0j, step=100.0, axes=("x", "y"), **keys):
    """Thirty nodes in a two-way row, 100 m apart; a stub that only leads in; and a far island of two."""
    links = [(a, b) for n in range(29) for a, b in ((n, n + 1), (n + 1, n))] + [("stub", 5), ("i", "j"), ("j", "i")]
    at = {n: complex(n) for n in range(30)} | {"stub": 5 + 1j, "i": 200, "j": 201}
    points = origin + step * np.array(list(at.values()))
    return {
        "kind": "roads",
        "network": pd.DataFrame(links, columns=["from", "to"]).astype(str).assign(length=0.1),
        "nodes": pd.DataFrame({"node": list(map(str, at)), axes[0]: points.real, axes[1]: points.imag}),
        **keys,
    }


def snapped(city, *points, lonlat=False):
    return city.names(city.at(np.array(points, complex), lonlat)).tolist()


def test_points_snap_past_a_stub_but_not_across_open_country():
    city = RoadsSettings(**town()).build()
    assert snapped(city, 240, 500 + 100j, 20_010, 700 + 990j, 700 - 1010j) == ["2", "5", "i", "7", None]
    assert snapped(RoadsSettings(**town(snap_distance=0.05)).build(), 500 + 100j, 700 + 60j) == ["stub", None]


def test_a_point_beside_a_long_link_is_on_the_road():
    links = pd.DataFrame({"from": ["a", "b"], "to": ["b", "a"], "length": 8})
    city = RoadsSettings(network=links, nodes=pd.DataFrame({"node": ["a", "b"], "x": [0, 8], "y": 0})).build()
    assert snapped(city, 3, 30) == ["a", None]


@pytest.mark.parametrize("axes", [("lon", "lat"), ("x", "y")])
def test_longitude_and_latitude(axes):
    city = RoadsSettings(**town(10 + 50j, 0.0014, axes)).build()
    assert snapped(city, 10.0029 + 50j, 10 + 50.008j, 10 + 50.01j, lonlat=True) == ["2", "0", None]
    with pytest.raises(PlaceError, match="swapped") as caught:
        snapped(city, 10 + 50j, 10 + 50j, 50 + 10.0029j, lonlat=True)
    assert caught.value.row == 2
    with pytest.raises(PlaceError, match="given by longitude and latitude"):
        snapped(city, 696_000 + 5_331_000j)


def test_trips_must_be_placed_as_the_nodes_are():
    with pytest.raises(PlaceError, match="given by x and y"):
        snapped(RoadsSettings(**town()).build(), 10 + 50j, lonlat=True)
    with pytest.raises(PlaceError, match="no coordinates"):
        snapped(RoadsSettings(**town(nodes=None)).build(), 0)


@pytest.mark.parametrize("keys", [{}, {"nodes": None}])
def test_the_middle_and_the_facts_of_a_city_in_components(keys):
    city = RoadsSettings(**town(**keys)).build()
    assert city.names(np.array([city.middle]))[0] in ("14", "15")
    places = np.append(city.named(np.array(["i", "1", "2", "3"], object)), np.nan)
    assert city.names(np.array([city.nearest_to_middle(places)])) == ["2"]
    assert {
        "nodes": 33,
        "links": 61,
        "strongly_connected_components": 3,
        "nodes_in_largest_component": 30,
    }.items() <= city.facts().items()


@pytest.mark.parametrize("demand", ["uniform", "commuters"])
def test_generated_trips_all_have_a_way(demand):
    result = run({"city": town(), "demand": {"kind": demand, "people": 200}, "mechanism": {"kind": "matching"}})
    assert result.trips["direct_distance"].between(0.1, 2.9).all()
    assert result.summary["served"] > 0


@pytest.mark.filterwarnings("ignore::ridelab.InputWarning")
def test_a_trip_with_no_road_is_kept_unserved():
    result = run_trips(
        """
        id     role   ox  oy   dx    dy earliest
        d      driver 0   0    2900  0  450
        r      rider  490 30   2000  0  450
        field  rider  0   9000 2000  0  450
        island rider  0   0    20000 0  450
        """,
        {"city": town(), "centre": {"horizon": "static"}, "mechanism": {"kind": "matching"}},
    )
    assert (trip(result, "r")["pickup"], trip(result, "r")["dropoff"]) == (451, 454)
    assert result.trips.set_index("id").loc[["field", "island"], "direct_distance"].isna().all()
    assert result.summary["distance_driven"] == pytest.approx(2.9)


def test_a_fleet_on_a_street_is_the_fleet_on_the_same_row_of_a_grid():
    grid = {"kind": "grid", "width": 15, "height": 1}
    ends = np.random.default_rng(0).integers(15, size=(2, 60))
    trips = pd.DataFrame({"origin_x": ends[0], "origin_y": 0, "destination_x": ends[1], "destination_y": 0})
    trips = trips.assign(earliest=np.arange(60) * 1.5)[ends[0] != ends[1]]
    fleet = {"mechanism": {"kind": "insertion"}, "fleet": {"vehicles": 3, "depot": [7, 0]}}
    roads = {"kind": "roads", "network": GridSettings(**grid).build().to_networkx()}
    on_grid, on_roads = (run_trips(trips, {"city": city, **fleet}) for city in (grid, roads))
    assert on_roads.summary == on_grid.summary
    assert on_roads.summary["served"] > 20
