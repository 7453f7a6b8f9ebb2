"""Idle vehicles go where demand was on earlier days."""

import pytest

from ridelab.tests.mechanisms.fleets.towns import busy_town
from ridelab.tests.worked import BLOCKS, run, run_trips

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")

FLEETS = pytest.mark.parametrize("kind", ["insertion", "posted-price", "replan"])
FAR = """
id ox oy dx dy announce latest_departure
a  20 0  25 0  480      482
"""


@FLEETS
def test_a_vehicle_waits_where_it_was_missed_the_day_before(kind):
    base = BLOCKS | {"centre": {}, "mechanism": {"kind": kind}, "days": 3}
    base["fleet"] = {"vehicles": 2, "depot": [0, 0], "rebalance": True}
    assert run_trips(FAR, base).days["served"].tolist() == [0, 0, 0]
    result = run_trips(FAR, base, fleet__anticipate=True)
    assert result.days["served"].tolist() == [0, 1, 1]
    assert result.days["fleet_distance"].tolist()[1:] == [25, 25]  # one request draws one vehicle
    assert run_trips(FAR, base, fleet__anticipate=True, fleet__rebalance=False).summary["served"] == 0


@FLEETS
def test_promises_and_shifts_hold(kind):
    for seed in range(3):
        town = busy_town("grid", seed, {"kind": kind}, count=20, rebalance=True, anticipate=True)
        assert run(town, days=2).summary["served"] > 0  # the run is verified
