"""The offline baselines, against every order of stops and against cases by hand."""

from itertools import permutations, product

import pytest

import ridelab
from ridelab.studies.shen import _one_morning
from ridelab.studies.shen_offline import bottom_up, optimum, plans
from ridelab.tests.worked import scenario_of


def shortest(city, trips, riders, seats):
    def length(order):
        place, time, total, aboard = 10 + 10j, 420.0, 0.0, set()
        for trip in order:
            aboard ^= {trip}
            boards = trip in aboard
            distance, minutes = city.travel(place, place := (trips.origin if boards else trips.destination)[trip])
            time, total = max(time + minutes, trips.earliest[trip]), total + distance
            if len(aboard) > seats or (boards and time > trips.latest_departure[trip]):
                return float("inf")
        return total

    return min(map(length, set(permutations(riders * 2))))


@pytest.mark.parametrize("seats", [1, 2, 4])
def test_the_optimum_is_the_best_of_all_assignments_and_orders(seats):
    model = ridelab.RideModel("posted-price", seats, **{"demand.people": 4, "demand.duration": 30})
    trips, best = model.today.trips, 0.0
    groups = [tuple(trip for trip in range(4) if mask >> trip & 1) for mask in range(16)]
    cost = {group: shortest(model.city, trips, group, seats) for group in groups}
    for one, two in product(groups[1:], groups):
        if not set(one) & set(two):
            best = max(best, trips.distance[[*one, *two]].sum() / (cost[one] + cost[two]))
    assert best > 0
    assert optimum(plans(model.city, trips, 10 + 10j, 420.0, seats)).welfare == pytest.approx(best)


def test_the_auction_drops_the_lowest_bidders_until_the_rest_can_be_carried():
    text = "id ox oy dx dy announce\n a 0 0 10 0 0\n b 0 0 0 6 0\n unreachable 40 40 30 40 0"
    model = ridelab.RideModel(scenario_of(text))
    choices = plans(model.city, model.today.trips, 0j, 0.0, 4)
    assert bottom_up(choices, [2, 0, 1], 8) == (0b011, 16, 16, 16)
    assert bottom_up(choices, [0, 2, 1], 8) == (0b010, 6, 6, 6)
    assert bottom_up(choices, [0, 1, 2], 8) is None


def test_no_run_beats_the_optimum():
    found = _one_morning(1)
    for variant in ("paper", "repaired"):
        assert 0 < found[variant]["welfare"] <= found[variant]["best"] + 1e-8 <= found["optimum"]["welfare"] + 2e-8
