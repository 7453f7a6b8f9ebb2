from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridelab.environment.costs import Costs
from ridelab.environment.demand.trips import DRIVER, RIDER, numbered, timed_trips
from ridelab.environment.traffic.timing import Timing
from ridelab.mechanisms.pairs import feasible
from ridelab.mechanisms.terms import CentreSettings, FleetSettings, Terms
from ridelab.tests.mechanisms.pairs.plain import all_pairs, city_of, pair


@pytest.mark.parametrize("kind", ["grid", "plane", "sphere", "zones"])
@pytest.mark.parametrize("operations", [False, True])
@settings(max_examples=8)
@given(
    seed=st.integers(0, 10**6),
    horizon=st.sampled_from(["static", "posteriori", "rolling"]),
    least=st.sampled_from([0.0, 2.0, -3.0]),
)
def test_the_kernel_finds_exactly_the_pairs_of_the_plain_rule(kind, operations, seed, horizon, least):
    rng, count = np.random.default_rng(seed), 130  # enough riders to be cut into neighbourhoods
    city = city_of(kind, rng)
    columns = {}
    if operations:
        city.timing = Timing(0.5, {"7:00": 0.5, "7:15": 1.6, "7:40": 0.8} if seed % 3 else {})
        columns = {"passengers": rng.integers(0, 5, count), "seats": rng.choice([np.nan, 0, 1, 2, 6], count)}
        columns["stop_time"] = rng.choice([np.nan, 0, 2], count)
    trips = timed_trips(
        city,
        id=numbered("t", count),
        person=np.arange(count) % 100,
        role=rng.integers(0, 3, count),
        origin=city.sample(rng, count),
        destination=city.sample(rng, count),
        earliest=rng.integers(400, 460, count).astype(float),
        lead=rng.integers(-10, 20, count).astype(float),
        flexibility=rng.integers(0, 30, count).astype(float),
        **columns,
    )
    now = 430.0 if horizon == "rolling" else -np.inf
    terms = Terms(city, Costs(), CentreSettings(horizon=horizon), FleetSettings(), rng)

    def t(d, r):
        return max(trips.announce[d], trips.announce[r]) if horizon == "posteriori" else now

    drivers, riders = np.flatnonzero(trips.role != RIDER), np.flatnonzero(trips.role != DRIVER)
    with patch.object(feasible, "_PAIRS_AT_ONCE", 20):  # so that the search is resumed many times
        found = feasible.feasible_pairs(trips, drivers, riders, terms, now, least)
    expected = all_pairs(city, trips, least, t)
    keys = list(zip(found.driver.tolist(), found.rider.tolist(), strict=True))
    assert sorted(keys) == sorted(expected)
    assert found.saving == pytest.approx([expected[key] for key in keys])
    for (d, r), leave_by in zip(keys, found.leave_by, strict=True):
        assert pair(city, trips, d, r, leave_by)
        assert not pair(city, trips, d, r, leave_by + 1e-6)
