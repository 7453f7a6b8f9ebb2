import numpy as np
import pytest

from ridelab.runtime.streams import Streams
from ridelab.tests.worked import run, run_trips, trip

TWINS = """
    id role   ox oy dx dy earliest
    d  driver 0  0  10 0  420
    r  rider  0  0  10 0  420
"""


def missing(trips, who, **changes):
    """A run in which just this person, counted in file order, fails to show."""
    count = len(trips.strip().splitlines()) - 1
    draws = ((seed, Streams(seed).of("no-shows", 1).random(count) < 0.5) for seed in range(1000))
    seed = next(seed for seed, absent in draws if np.flatnonzero(absent).tolist() == [who])
    return run_trips(trips, **{"mechanism__kind": "carpool", "behaviour__no_show": 0.5, "seed": seed} | changes)


def test_a_missing_rider_pays_what_the_driver_would_have_gained():
    result = missing(TWINS, 1)
    assert result.trips["payment"].tolist() == [-5, 5]
    assert trip(result, "r")["reason"] == "failed to show"
    assert (result.summary["no_shows"], result.summary["taxi_rides"], result.summary["served"]) == (1, 0, 0)


def test_a_missing_driver_pays_for_the_taxi():
    # The rider was to spend 5, and the taxi costs 30.
    result = missing(TWINS, 0, mechanism__taxi_per_distance=3)
    assert result.trips["payment"].tolist() == [25, -25]
    summary = result.summary
    assert (summary["taxi_fares"], summary["total_value"], summary["not_worse_off_pct"]) == (30, -20, 100)
    assert set(result.payments["purpose"]) == {"penalty", "compensation"}


def test_a_fixed_penalty_leaves_the_rest_to_the_centre():
    assert missing(TWINS, 0, mechanism__penalty=4).summary["centre_balance"] == 4 - 15


def test_those_let_down_form_a_new_carpool():
    # a and c were to gain 20/3 and 14/3. Alone together they are worth 8, and gain 4 each.
    trips = "id role ox oy dx dy earliest\na either 1 0 11 0 420\nb either 0 0 12 0 420\nc either 2 0 10 0 420"
    result = missing(trips, 1)
    assert trip(result, "c")["vehicle"] == "a"
    assert trip(result, "b")["payment"] == pytest.approx(10 / 3)


@pytest.mark.parametrize(("horizon", "cars"), [("static", "own"), ("rolling", "own"), ("rolling", "unlimited")])
def test_the_centre_and_those_let_down_lose_nothing(horizon, cars):
    changes = {"demand__people": 90, "behaviour__no_show": 0.2, "mechanism__cars": cars, "centre__horizon": horizon}
    summary = run("carpool", **changes).summary
    assert min(summary["no_shows"], summary["let_down"], summary["served"]) > 0
    assert summary["centre_balance"] >= -1e-6
    assert summary["not_worse_off_pct"] == 100


def test_pairs_fall_through_too():
    result = missing(TWINS, 1, mechanism__kind="matching")
    assert (result.summary["served"], trip(result, "r")["reason"]) == (0, "failed to show")
