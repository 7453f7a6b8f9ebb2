"""A vehicle as a Mesa agent."""

import pytest

import ridelab
from ridelab.tests.worked import BLOCKS, scenario_of

TRIPS = "id ox oy dx dy announce rate\na 0 0 10 0 0 9\nb 0 0 5 0 30 9"
KINDS = pytest.mark.parametrize("kind", ["insertion", "posted-price", "last-mile"])


def model_of(kind, **fleet):
    fleet = {"vehicles": 2, "depot": [0, 0], "cost_per_day": 100} | fleet
    base = BLOCKS | {"days": 2, "centre": {}, "mechanism": {"kind": kind}, "fleet": fleet}
    return ridelab.RideModel(scenario_of(TRIPS, base))


def finished(model):
    while model.running:
        model.step()
    (result := model.result()).verify()
    return result


@KINDS
def test_one_removed_before_the_first_step_never_drives_or_costs(kind):
    model = model_of(kind)
    model.population.vehicles[0].remove()
    result = finished(model)
    assert (set(result.legs["vehicle"]), list(result.vehicles["id"])) == ({"av1"}, ["av1", "av1"])
    assert result.summary["served"] == 4


@KINDS
def test_one_removed_on_its_way_finishes_its_stops_and_stays_out(kind):
    model = model_of(kind, return_to_depot=True)
    vehicle = model.population.vehicles[0]
    while model.today.now < 4:
        model.step()
    assert vehicle.pos == (4, 0)
    vehicle.remove()
    result = finished(model)
    assert list(result.trips["vehicle"]) == ["av0", "av1", "av1", "av1"]
    assert list(result.vehicles["id"]) == ["av0", "av1", "av1"]
    assert result.vehicles["service_time"][0] == 10
    assert vehicle.pos is None


@KINDS
def test_with_all_removed_nobody_is_served(kind):
    model = model_of(kind, rebalance=kind != "last-mile")
    model.agents_by_type[ridelab.AutonomousVehicle].do("remove")
    assert (finished(model).summary["served"], model.result().summary["fleet_cost"]) == (0, 0)
