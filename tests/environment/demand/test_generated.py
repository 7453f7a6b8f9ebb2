import numpy as np
import pytest

import ridelab
from ridelab.environment.demand.trips import DRIVER
from ridelab.runtime.errors import InputError, InputWarning
from ridelab.simulation.scenario.demand import build_demand
from ridelab.simulation.scenario.files import load_scenario


def demand_of(scenario, **changes):
    return build_demand(load_scenario(scenario, {f"demand.{key}": value for key, value in changes.items()}))


def test_commuters_have_the_thesis_distances_and_times():
    trips = demand_of("commuters", people=20_000).trips(1)
    out, home = trips.take(np.arange(0, 40_000, 2)), trips.take(np.arange(1, 40_000, 2))
    assert out.distance.mean() == pytest.approx(10.8, abs=0.15)
    assert out.distance.min() > 0
    assert (out.role == DRIVER).sum() == 10_000
    assert (out.latest_departure.mean(), out.latest_departure.std()) == pytest.approx((450, 60), abs=1.5)
    working_day = home.earliest - out.earliest
    assert (working_day.mean(), working_day.std()) == pytest.approx((540, 30), abs=1)
    assert out.latest_departure - out.announce == pytest.approx(50)
    assert (out.origin == home.destination).all()
    assert np.abs(out.origin - (45.5 + 45.5j)).max() <= 45.5


def test_commuters_keep_their_homes_and_habits():
    demand = demand_of("commuters", people=3000, zones=100, daily_sd=15)
    monday, tuesday = demand.trips(1), demand.trips(2)
    assert (monday.destination == tuesday.destination).all()
    assert (monday.earliest - tuesday.earliest).std() == pytest.approx(15 * 2**0.5, rel=0.05)
    assert (demand.trips(1).earliest == monday.earliest).all()


def test_a_mean_trip_that_the_city_cannot_have_is_refused():
    with pytest.raises(InputError, match="mean_trip: 500 cannot be had"):
        demand_of("commuters", zones=50, mean_trip=500)


def test_a_long_mean_trip_is_met_with_a_note():
    with pytest.warns(InputWarning, match="distant jobs"):
        demand = demand_of("commuters", people=4000, zones=200, mean_trip=30)
    assert demand.trips(1).distance.mean() == pytest.approx(30, abs=0.5)


def test_uniform_trips_stay_within_the_radius_and_go_somewhere():
    trips = demand_of({}, people=2000, radius=3, flexibility=10, flexibility_up_to=40).trips(1)
    offset = np.r_[trips.origin, trips.destination] - (10 + 10j)
    assert (np.abs(offset.real) + np.abs(offset.imag)).max() == 3
    assert trips.distance.min() == 1
    assert (trips.latest_departure - trips.earliest).mean() == pytest.approx(25, abs=1)


@pytest.mark.parametrize("kind", ["uniform", "commuters"])
def test_a_city_of_one_junction_is_refused(kind):
    with pytest.raises(InputError, match="two"):
        demand_of({"city": {"width": 1, "height": 1}}, kind=kind).trips(1)


def test_a_larger_pool_holds_the_smaller_with_the_same_trips():
    small, large = (demand_of("adoption", pool=size) for size in (50, 200))
    assert (len(small.people), len(large.people)) == (50, 200)
    few, many = small.trips(2), large.trips(2)
    assert set(zip(few.id, few.earliest, strict=True)) < set(zip(many.id, many.earliest, strict=True))
    assert all(id.startswith(f"{name}-") for id, name in zip(few.id, small.people.name[few.person], strict=True))
    with pytest.raises(InputError, match="only 1,200 people"):
        demand_of("adoption", pool=5000)


@pytest.mark.parametrize("workplaces", [1, 4])
def test_commuters_can_share_a_few_workplaces(workplaces):
    demand = {"kind": "commuters", "people": 400, "zones": 80, "workplaces": workplaces}
    trips = ridelab.RideModel({"city": {"kind": "plane"}, "demand": demand}).today.trips
    assert len(set(trips.destination)) == workplaces
    assert len(set(trips.origin)) > 60
    assert (trips.distance > 0).all()


def test_a_mean_trip_too_short_for_the_city_is_refused():
    with pytest.raises(ridelab.InputError, match="must lie between"):
        ridelab.run("commuters", set={"demand.people": 10, "demand.zones": 30, "demand.mean_trip": 1e-3})


@pytest.mark.parametrize(("workplaces", "mean_trip"), [(1, 8), (1, 25), (3, 5)])
def test_homes_give_the_mean_trip_where_few_workplaces_cannot(workplaces, mean_trip):
    trips = demand_of("commuters", people=5000, zones=200, workplaces=workplaces, mean_trip=mean_trip).trips(1)
    assert trips.distance.mean() == pytest.approx(mean_trip, rel=0.03)
    assert len(set(trips.destination[::2])) == workplaces


def test_leaving_early_opens_the_window_sooner_and_moves_nothing_else():
    usual, early = (demand_of("commuters", people=50, zones=30, early=minutes).trips(1) for minutes in (0, 45))
    assert usual.earliest - early.earliest == pytest.approx(45)
    assert early.earliest - early.announce == pytest.approx(30)
    for name in ("preferred", "latest_departure", "latest_arrival", "origin"):
        assert (getattr(early, name) == getattr(usual, name)).all()
