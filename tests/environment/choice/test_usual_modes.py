import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ridelab
from ridelab.environment.choice.logit import logit_constants
from ridelab.tests.worked import run

TOWN = {
    "city": {"kind": "plane", "width": 20, "height": 20},
    "demand": {"kind": "commuters", "people": 3000, "driver_share": 0.1, "zones": 200, "mean_trip": 5},
    "costs": {"per_hour": 8},
    "modes": {"bus": {"speed": 20, "wait": 10, "fare": 2, "share": 0.3}, "bike": {"speed": 8, "share": 0.2}},
}


def first_day(**changes):
    day = ridelab.RideModel(TOWN, **changes).today
    is_rider = day.trips.role == ridelab.mechanisms.RIDER
    assert set(day.usual.mode[~is_rider]) == {"car"}
    return day.usual.mode[is_rider], day.trips.distance[is_rider]


@given(st.integers(0, 999), st.sampled_from([0.1, 3, 40]))
def test_the_constants_meet_the_shares_and_keep_the_odds_of_a_logit(seed, spread):
    rng = np.random.default_rng(seed)
    utility, shares = rng.normal(0, spread, (200, 3)), rng.dirichlet([3, 3, 3])
    _, chance = logit_constants(utility, shares)
    assert chance.mean(axis=0) == pytest.approx(shares, abs=1e-4)
    constants = np.log(chance[:, 1:] / chance[:, :1]) - (utility[:, 1:] - utility[:, :1])
    assert np.ptp(constants, axis=0) == pytest.approx([0, 0], abs=1e-6)


def test_shares_are_met_and_a_slow_mode_gets_the_short_trips():
    mode, distance = first_day()
    assert [(mode == name).mean() for name in ("bus", "bike", "car")] == pytest.approx([0.3, 0.2, 0.5], abs=0.03)
    assert distance[mode == "bike"].mean() < 0.8 * distance[mode == "bus"].mean()


def test_a_share_that_the_distances_do_not_allow_gets_a_note():
    with pytest.warns(ridelab.InputWarning, match=r"modes\.bike\.share = 0\.2 cannot be met"):
        mode, distance = first_day(**{"modes.bike.max_distance": 1})
    assert ((mode == "bike") == (distance <= 1)).all()


def test_nobodys_mode_is_drawn_anew():
    policy = [{"from_day": 2, "set": {"modes.car.fare": 50}}]
    trips = run(TOWN, days=2, demand__people=200, launch=policy).trips
    assert (trips.groupby("person")["usual_mode"].nunique() == 1).all()
