import numpy as np
import pytest

import ridelab
from ridelab.environment.cities.grid import GridSettings
from ridelab.environment.demand.hub import HubSettings
from ridelab.environment.demand.trips import RIDER
from ridelab.runtime.streams import Streams
from ridelab.tests.worked import run, table


def demand(side=11, **settings):
    return HubSettings(**settings).build(GridSettings(width=side, height=side).build(), Streams(0))


def test_riders_go_from_the_centre_to_the_same_homes_by_a_new_train_each_day():
    built = demand(people=500, start=60, duration=9, headway=3)
    first, second = built.trips(1), built.trips(2)
    assert set(first.origin) == {5 + 5j}
    assert (first.role == RIDER).all()
    assert first.distance.min() == 1
    assert set(first.earliest) == {60, 63, 66}
    assert np.array_equal(first.destination, second.destination)
    assert not np.array_equal(first.earliest, second.earliest)
    assert np.array_equal(first.earliest, built.trips(1).earliest)


def test_a_single_train_and_a_radius():
    trips = demand(duration=0, radius=2).trips(1)
    assert (set(trips.earliest), set(trips.distance)) == ({1080}, {1, 2})


@pytest.mark.parametrize(("settings", "message"), [({"radius": 0.5}, "demand.radius"), ({"side": 1}, "other place")])
def test_a_hub_with_no_homes_around_it_is_refused(settings, message):
    with pytest.raises(ridelab.InputError, match=message):
        demand(**settings)


def test_the_hub_is_the_fleets_depot():
    result = run("last-mile", demand__people=10, demand__duration=0, fleet__depot=[1, 2])
    assert (result.trips[["origin_x", "origin_y"]] == [1, 2]).all(axis=None)
    assert result.summary["served"] > 0


@pytest.mark.parametrize(("depot", "hub", "home"), [("B", "B", "A"), (None, "A", "B")])
def test_a_hub_among_zones(depot, hub, home):
    city = {"kind": "zones", "matrix": table("origin destination distance\nA B 3\nB A 3")}
    fleet = {"vehicles": 1, "depot": depot}
    people = {"kind": "hub", "people": 4, "duration": 0}
    result = run({"city": city, "demand": people, "mechanism": {"kind": "last-mile"}, "fleet": fleet})
    assert (set(result.trips["origin"]), set(result.trips["destination"])) == ({hub}, {home})
    assert result.summary["served"] == 4
