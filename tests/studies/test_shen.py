"""The offline baselines, against every order of stops and against cases by hand."""

from itertools import permutations, product

import numpy as np
import pytest

import ridelab
from ridelab.experiments.sweeps.intervals import Estimate
from ridelab.studies.shen.offline import bottom_up, maximal, optimum, plans
from ridelab.studies.shen.prices import _one_morning, opening, share_of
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
    assert bottom_up(choices, [2, 0, 1], 8)[:4] == (0b011, 16, 16, 16)
    assert bottom_up(choices, [0, 2, 1], 8)[:4] == (0b010, 6, 6, 6)
    assert bottom_up(choices, [0, 1, 2], 8) is None


def test_a_maximal_plan_must_take_the_rider_whom_the_optimum_leaves_out():
    # a costs 10 for 10, and b 6 for 2. c and d cost 6 for 1, and nobody can fetch two of b, c and d in time.
    text = "id ox oy dx dy announce\n a 10 10 20 10 0\n b 10 14 10 16 0\n c 10 5 10 4 0\n d 5 10 4 10 0"
    model = ridelab.RideModel(scenario_of(text), **{"demand.flexibility": 5})
    choices = plans(model.city, model.today.trips, 10 + 10j, 0.0, 1)
    assert optimum(choices)[:3] == (0b0001, 10, 10)
    assert {plan.riders.bit_count() for plan in maximal(choices)} == {2}
    assert optimum(maximal(choices))[:3] == (0b0011, 16, 12)


def test_no_run_beats_the_optimum():
    found = _one_morning(1)
    best = found["the best plan of all"]["welfare"]
    assert found["the best plan with no room left"]["welfare"] <= best
    for name in ("as published", "repaired"):
        assert 0 < found[name]["welfare"] <= found[name]["best"] + 1e-8 <= best + 2e-8


def test_a_yardstick_that_varies_gives_no_lead_at_equal_means():
    # The ratios 2 and 2 / 3 have a mean of 133%. The residuals are ±50 points, and Student's t for two is 12.706.
    share = share_of(np.array([1.0, 1.0, 9.0]), np.array([0.5, 1.5, np.nan]))
    assert (share.mean, share.high, share.n) == pytest.approx((100, 100 + 12.706 * 50, 2), rel=1e-4)
    assert share_of(np.ones(1), np.full(1, np.nan)).n == 0


def test_the_opening_line_follows_the_figures():
    shares = {
        "the auction": Estimate(110, 105, 115),
        "the best plan with no room left": Estimate(80),
        "the best assignment in each round": Estimate(90),
    }
    figures = {"fares (% of cost)": Estimate(100), "paid above the quote (%)": Estimate(2)}
    agrees, does_not = opening(shares, figures, {1: Estimate(1), 2: Estimate(2)}).split("Does not agree")
    assert all(words in agrees for words in ("fares equal", "welfare"))
    assert all(words in does_not for words in ("ours 10%", "80% and 90%", "quote"))
