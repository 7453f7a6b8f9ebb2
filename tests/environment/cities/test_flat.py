"""The grid and the plane, by hand."""

import numpy as np
import pytest

from ridelab.environment.cities import GridSettings, PlaneSettings
from ridelab.environment.cities.city import PlaceError


def test_a_grid_is_driven_along_x_and_then_y():
    grid = GridSettings(width=9, height=9).build()
    assert grid.travel(5 + 1j, 2 + 5j) == (7, 14)
    assert grid.turning_point(5 + 1j, 2 + 5j, 2) == (4 + 1j, 1, 2)
    assert grid.turning_point(5 + 1j, 2 + 5j, 6.1) == (2 + 2j, 4, 8)
    assert grid.turning_point(5 + 1j, 2 + 5j, 99) == (2 + 5j, 7, 14)
    assert grid.path(5 + 1j, 2 + 5j)[0].tolist() == [5 + 1j, 2 + 1j, 2 + 5j]


def test_points_move_to_a_junction_but_not_from_outside_the_grid():
    grid = GridSettings(width=9, height=9).build()
    assert grid.at(np.array([1.4 + 2.6j, 8.5 - 0.5j])).tolist() == [1 + 3j, 8]
    with pytest.raises(PlaceError, match="outside the grid"):
        grid.at(np.array([9 + 0j]))


def test_a_plane_has_straight_lines_and_great_circles():
    plane = PlaneSettings(circuity=1.2, speed=60).build()
    assert plane.travel(0j, 3 + 4j) == (6, 6)
    assert plane.turning_point(0j, 3 + 4j, 3) == (1.5 + 2j, 3, 3)
    sphere = PlaneSettings(speed=60).build().using_lonlat()
    assert sphere.travel(179.5 + 0j, -179.5 + 0j)[0] == pytest.approx(2 * np.pi * 6371.0088 / 360)
    assert sphere.turning_point(0j, 90j, sphere.travel(0j, 90j)[1] / 3)[0] == pytest.approx(30j)


@pytest.mark.parametrize("settings", [GridSettings, PlaneSettings])
def test_no_place_is_nearer_than_its_neighbourhood_allows(settings):
    city, rng = settings().build(), np.random.default_rng(0)
    places, starts = city.sample(rng, 300), city.sample(rng, 20)[:, None]
    areas = city.neighbourhoods(places)
    assert 1 < len(areas.centre) < 100
    to_centre = city.travel_many(starts, areas.centre[areas.group])[0]
    assert (city.travel_many(starts, places)[0] >= to_centre - areas.radius[areas.group] - 1e-9).all()
