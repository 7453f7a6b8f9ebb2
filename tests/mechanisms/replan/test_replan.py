"""Replanning keeps every booking and promise, and finds the best plan of a small day."""

import math
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import NegativeCycleError, bellman_ford, csgraph_from_dense

import ridelab
from ridelab.mechanisms.replan import neighbourhoods
from ridelab.tests.mechanisms.fleets.towns import KINDS, busy_town, random_town
from ridelab.tests.worked import run, run_trips, trip

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")

REPLAN = {"kind": "replan", "effort": 0.1}
TWO = {
    "city": {"kind": "plane", "speed": 60},
    "mechanism": {"kind": "replan"},
    "fleet": {"path": pd.DataFrame({"id": ["west", "east"], "start_x": [0, 10], "start_y": [0, 0]})},
}
HAND_OVER = """
id ox oy dx dy announce latest_departure
a  4  0  4  5  0        7
b  -3 0  -3 5  1        6
"""
WEIGHING = {"behaviour__refuse_losses": True, "modes__taxi": {"share": 1, "fare": 6, "fare_per_distance": 1}}


def said(result, kind):
    return result.messages[result.messages["kind"].str.lower() == kind]


@pytest.mark.parametrize("changes", [{}, WEIGHING])
def test_a_rider_is_handed_over_to_make_room_and_is_told(changes):
    result = run_trips(HAND_OVER, TWO, record__messages=True, **changes)
    assert result.trips[["vehicle", "pickup"]].to_numpy().tolist() == [["east", 7], ["west", 5]]
    assert len(said(result, "confirmation")) == 3


def test_nobody_is_moved_for_a_rider_who_refuses():
    trips = HAND_OVER.replace("-3 5", "-3 50")
    result = run_trips(trips, TWO, **WEIGHING, mechanism__fare_per_distance=1.5)
    assert trip(result, "a").vehicle == "west"
    assert not trip(result, "b").served


def test_a_pickup_is_put_off_to_keep_a_ride_short():
    trips = """
    id ox oy dx dy announce earliest latest_departure earliest_arrival latest_arrival
    a  1  0  11 0  0        0        60               60               70
    b  6  0  11 0  0        55       58               -                70
    c  6  0  11 0  0        59       59               -                70
    """
    van = TWO | {"fleet": {"vehicles": 1, "depot": [0, 0], "max_ride": 12}}
    result = run_trips(trips, van, centre__horizon="static")
    assert (result.summary["served"], result.summary["fleet_distance"]) == (3, pytest.approx(11))
    assert trip(result, "a").pickup == pytest.approx(52)
    assert trip(result, "a").payment == pytest.approx(6)


def test_riders_time_is_weighed_against_distance():
    trips = """
    id ox oy dx dy announce latest_departure
    a  0  0  0  9  0        60
    b  10 0  0  9  0        60
    """
    assert run_trips(trips, TWO).trips["vehicle"].tolist() == ["east", "east"]
    assert run_trips(trips, TWO, costs__per_hour=60).trips["vehicle"].tolist() == ["west", "east"]


@pytest.mark.parametrize("town", [random_town, busy_town])
def test_no_effort_is_insertion(town):
    plain = run(town("grid", 1, {"kind": "insertion"}))
    pd.testing.assert_frame_equal(run(town("grid", 1, {"kind": "replan", "effort": 0})).legs, plain.legs)


def test_a_seed_gives_one_result():
    pd.testing.assert_frame_equal(*(run(busy_town("grid", 4, REPLAN)).legs for _ in range(2)))


@pytest.mark.parametrize("horizon", ["rolling", "static", "posteriori"])
@pytest.mark.parametrize("kind", KINDS)
def test_no_booked_rider_is_dropped_and_no_promise_broken(kind, horizon, monkeypatch):
    served = 0
    for seed, town in enumerate([random_town, busy_town, busy_town, busy_town]):
        if seed == 3:  # so that the fleet is searched in groups
            monkeypatch.setattr(neighbourhoods, "_ROLLING_SIZE", 8)
            monkeypatch.setattr(neighbourhoods, "_STATIC_SIZE", 8)
        scenario = town(kind, seed, REPLAN, rebalance=seed == 2, **({"vehicles": 8} if seed == 3 else {}))
        changes = {"mechanism__effort": 0.1 if horizon == "rolling" else 0.005} | (WEIGHING if seed == 1 else {})
        result = run(scenario, centre__horizon=horizon, record__messages=True, **changes)  # verifies the promises
        riders = result.trips[result.trips["served"]]
        assert set(said(result, "confirmation")["receiver"]) == set(riders["id"])
        assert len(said(result, "charge")) == len(riders)
        served += len(riders)
    assert served > 20


def test_it_can_be_a_fallback():
    scenario = random_town("grid", 1, {"kind": "matching"}) | {"fallback": REPLAN}
    assert run(scenario, centre__horizon="static").trips["fleet"].sum() > 5


def test_insertion_still_needs_a_rolling_horizon():
    with pytest.raises(ridelab.InputError, match="rolling"):
        run_trips(HAND_OVER, TWO, mechanism__kind="insertion", centre__horizon="static")


def shortest_route(trips, riders, seats, max_ride):
    """Try every order of stops. A timetable exists if its difference constraints have no negative cycle."""
    best = 0.0 if not riders else math.inf
    for order in permutations([(rider, end) for rider in riders for end in ("origin", "destination")]):
        at = {stop: position + 1 for position, stop in enumerate(order)}
        if not order or any(at[rider, "origin"] > at[rider, "destination"] for rider in riders):
            continue
        legs = abs(np.diff([0, *(trips[rider][f"{end}_x"] + 1j * trips[rider][f"{end}_y"] for rider, end in order), 0]))
        if legs.sum() >= best or np.cumsum([1 if end == "origin" else -1 for _, end in order]).max() > seats:
            continue
        most = np.full((len(order) + 1,) * 2, np.inf)  # [i, j] bounds the time of stop j less that of stop i
        for position in range(len(order)):
            most[position + 1, position] = -legs[position] - (position > 0)
        for rider in riders:
            on, off = at[rider, "origin"], at[rider, "destination"]
            most[0, on], most[on, 0] = trips[rider]["latest_departure"], min(most[on, 0], -trips[rider]["earliest"])
            most[on, off] = max_ride + 1
        try:
            bellman_ford(csgraph_from_dense(most + 1e-10, null_value=np.inf), indices=0)
            best = legs.sum()
        except NegativeCycleError:
            pass
    return best


@pytest.mark.parametrize("seed", range(6))
def test_a_small_day_is_planned_as_by_brute_force(seed):
    rng, vehicles = np.random.default_rng(seed), 1 + seed % 2
    trips = pd.DataFrame(rng.uniform(-5, 5, (4, 4)), columns=["origin_x", "origin_y", "destination_x", "destination_y"])
    trips["announce"], trips["earliest"] = 0, rng.uniform(0, 25, 4)
    trips["latest_departure"] = trips["earliest"] + rng.uniform(2, 20, 4)
    rows, lengths, best = trips.to_dict("records"), {}, (0, 0.0)
    for whose in product(range(vehicles + 1), repeat=4):
        shares = [tuple(np.flatnonzero(np.array(whose) == number)) for number in range(vehicles)]
        lengths |= {share: shortest_route(rows, share, 2, 14) for share in shares if share not in lengths}
        if (total := sum(map(lengths.get, shares))) < math.inf:
            best = min(best, (-sum(map(len, shares)), total))
    fleet = {"vehicles": vehicles, "seats": 2, "depot": [0, 0], "return_to_depot": True, "max_ride": 14}
    summary = run_trips(trips, TWO | {"fleet": fleet}, city__stop_time=1, centre__horizon="static").summary
    assert (-summary["served"], summary["fleet_distance"]) == pytest.approx(best)
