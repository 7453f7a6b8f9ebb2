"""Fleets where offers can be refused."""

import json

import pytest

from ridelab.tests.mechanisms.fleets.towns import KINDS, busy_town
from ridelab.tests.worked import BLOCKS, run, run_trips, trip

WEIGHING = {"behaviour": {"refuse_losses": True}, "record": {"messages": True}}
FLEET = BLOCKS | WEIGHING | {"centre": {}, "fleet": {"vehicles": 1, "depot": [0, 0]}}
BUS = {"modes": {"bus": {"speed": 60, "fare": 1, "wait": 0}}, "costs": {"per_distance": 1.0, "per_hour": 6}}
TRIPS = "id ox oy dx dy announce usual_mode\nbus 0 0 0 12 0 bus\ncar 0 0 10 0 0 car"


@pytest.mark.parametrize("table", ["mechanism", "fallback"])
@pytest.mark.parametrize("rule", [{"kind": "insertion", "fare_per_distance": 1}, {"kind": "posted-price"}])
def test_whoever_refuses_is_not_fetched_and_frees_the_vehicle(table, rule):
    result = run_trips(TRIPS, FLEET | BUS | {table: rule})
    refusal = result.messages[result.messages["kind"] == "Reject"]
    assert json.loads(refusal["content"].item())["reason"] in trip(result, "bus")["reason"]
    assert (trip(result, "car")["payment"], result.summary["fleet_distance"]) == (10, 10)


@pytest.mark.filterwarnings("ignore::ridelab.InputWarning")
@pytest.mark.parametrize("rule", [{"kind": "insertion", "fare_per_distance": 0.5}, {"kind": "posted-price"}])
@pytest.mark.parametrize("kind", KINDS)
def test_a_rider_is_booked_as_quoted(kind, rule):
    kept = 0
    for seed in range(3):
        town = busy_town(kind, seed, rule) | WEIGHING | {"incentives": {"rider": 3}}
        result = run(town, costs__per_hour=6)
        said, trips = result.messages, result.trips.set_index("id")
        quotes = said[said["kind"] == "Quote"]
        assert quotes["receiver"].is_unique
        assert set(said.loc[said["kind"] == "Accept", "sender"]) == set(trips.index[trips["served"]])
        for _, quote in quotes[quotes["receiver"].isin(trips.index[trips["served"]])].iterrows():
            ride, rider = json.loads(quote["content"])["ride"], trips.loc[quote["receiver"]]
            assert rider["payment"] <= ride["price"] - ride["reward"] + 1e-6
            plans = said[
                (said["kind"] == "Dispatch") & (said["receiver"] == rider["vehicle"]) & (said.index > quote.name)
            ]
            if (plans["time"] <= rider["dropoff"] + 1e-6).sum() == 1:  # no later rider changed the plan
                assert (rider["pickup"], rider["dropoff"]) == pytest.approx((ride["leave"], ride["arrive"]))
                assert rider["gain"] >= -1e-6
                kept += 1
    assert kept
