from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridelab
from ridelab.simulation.scenario.demand import build_demand
from ridelab.simulation.scenario.files import load_scenario
from ridelab.tests.mechanisms.pairs.plain import all_pairs, plans, random_trips
from ridelab.tests.worked import BLOCKS, run, run_trips, scenario_of, table, trip

AUCTION = BLOCKS | {"mechanism": {"kind": "auction"}}
# Detours are 2 for near and 6 for far, so the scores are 8 and 5.
TWO_BIDS = """
id   role   ox oy dx dy earliest value
d    driver 0  0  20 0  420      -
near rider  5  1  15 1  420      10
far  rider  5  3  15 3  420      11
"""
TWO_AUCTIONS = """
id role   ox oy dx dy earliest value
d1 driver 0  0  20 0  420      -
d2 driver 0  0  20 0  420      -
a  rider  5  1  15 1  420      10
b  rider  5  1  15 1  420      8
c  rider  5  1  15 1  420      5
"""


def fares(result):
    riders = result.trips.query("served and role == 'rider'")
    return dict(zip(riders["id"], riders["payment"], strict=True))


@pytest.mark.parametrize(
    ("changes", "fare"),
    [
        ({}, 7),
        ({"mechanism__joint": True}, 7),
        ({"mechanism__max_detour": 6}, 7),
        ({"mechanism__max_detour": 4}, 2),
        ({"mechanism__max_detour": 4, "mechanism__variant": "paper"}, 10),
    ],
)
def test_the_winner_pays_the_detour_and_the_runner_ups_score(changes, fare):
    result = run_trips(TWO_BIDS, AUCTION, **changes)
    assert fares(result) == {"near": fare}
    assert (result.summary["surplus"], result.summary["centre_balance"]) == (10 - fare, 0)
    assert ("cap" if fare != 7 else "higher score") in trip(result, "far")["reason"]


@pytest.mark.parametrize(("value", "paid"), [(30, {"r": 12}), (12, {})])
def test_a_bid_above_the_cost_buys_a_ride_that_adds_distance(value, paid):
    trips = f"id role ox oy dx dy earliest value\nd driver 0 0 20 0 420 -\nr rider 5 6 9 6 420 {value}"
    assert fares(run_trips(trips, AUCTION)) == paid


def test_auctions_in_turn_give_two_prices_and_joint_gives_one():
    assert fares(run_trips(TWO_AUCTIONS, AUCTION)) == {"a": 8, "b": 5}
    assert fares(run_trips(TWO_AUCTIONS, AUCTION, mechanism__joint=True)) == {"a": 5, "b": 5}


@pytest.mark.parametrize(("commit", "paid"), [("latest", {"near": 7}), ("immediate", {"far": 6})])
def test_a_ranking_is_provisional_until_a_deadline(commit, paid):
    trips = table(TWO_BIDS).assign(announce=[400, 415, 400])
    assert fares(run_trips(trips, AUCTION, centre__horizon="rolling", centre__commit=commit)) == paid


@settings(max_examples=60)
@given(
    seed=st.integers(0, 10**6), joint=st.booleans(), roles=st.sampled_from([["driver", "rider"], ["either", "rider"]])
)
def test_prices_equal_those_of_plain_loops(seed, joint, roles):
    rng = np.random.default_rng(seed)
    frame = random_trips(rng, 8, roles).assign(value=rng.uniform(0, 12, 8))
    demand = build_demand(load_scenario(scenario_of(frame)))
    trips = demand.trips(1)
    cost = {(d, r): trips.distance[r] - saving for (d, r), saving in all_pairs(demand.city, trips, -np.inf).items()}
    score = {(d, r): frame["value"][r] - each for (d, r), each in cost.items() if frame["value"][r] > each}
    expected = {}
    if joint:
        totals = [(sum(score[pair] for pair in plan), {r for _, r in plan}) for plan in plans(list(score))]
        best, winners = max(totals, key=lambda each: each[0])
        for r in winners:
            expected[frame["id"][r]] = frame["value"][r] - best + max(total for total, rs in totals if r not in rs)
    else:
        taken = set()
        for driver in frame.sort_values("announce", kind="stable").index:
            ranked = sorted(((s, r) for (d, r), s in score.items() if d == driver and not {d, r} & taken), reverse=True)
            if ranked:
                expected[frame["id"][ranked[0][1]]] = cost[driver, ranked[0][1]] + [*ranked, (0,)][1][0]
                taken |= {driver, ranked[0][1]}
    assert fares(run_trips(frame, AUCTION, mechanism__joint=joint)) == pytest.approx(expected, abs=1e-5)


def test_drivers_pick_lower_ranks_less_often_and_the_next_below_sets_the_price():
    trips = table(TWO_AUCTIONS).drop(1)
    result = run_trips(trips, AUCTION, days=140, behaviour__driver_choice=True)
    riders = result.trips.query("served and role == 'rider'")
    picks = Counter(zip(riders["id"], riders["payment"], strict=True))
    assert picks == pytest.approx({("a", 8): 80, ("b", 5): 40, ("c", 2): 20}, abs=15)
    with pytest.raises(ridelab.InputError, match="joint"):
        run_trips(trips, AUCTION, behaviour__driver_choice=True, mechanism__joint=True)


@pytest.mark.parametrize(
    ("friends", "liking", "paid"),
    [
        ([("d", "far")], 4, {"far": 6 - 4 + 8}),
        ([("d", "near"), ("near", "far")], 4, {"near": 2 - 4 + 7}),
        ([("d", "near")], 50, {"near": 0}),
    ],
)
def test_a_friend_is_preferred_and_pays_less_but_is_never_paid(friends, liking, paid):
    changes = {"behaviour__social_graph": nx.Graph(friends), "behaviour__friend_liking": liking}
    assert fares(run_trips(TWO_BIDS, AUCTION, **changes)) == paid


def test_stars_build_up_and_move_the_price():
    model = ridelab.RideModel(scenario_of(table(TWO_BIDS)[:2], AUCTION), days=6, behaviour={"star_liking": 0.5})
    while model.running:
        model.step()
    model.result().verify()
    stars = model.population.people[1].stars
    expected = [2] + [2 - 0.5 * (np.mean(stars[:day]) - 2.5) for day in range(1, 6)]
    assert model.result().trips.query("id == 'near'")["payment"].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("horizon", ["rolling", "static", "posteriori"])
@pytest.mark.parametrize("rules", [{"mechanism__joint": True}, {"behaviour__driver_choice": True}, {}])
def test_nobody_pays_above_their_value_and_no_driver_loses(horizon, rules):
    trips = run("auction", centre__horizon=horizon, **rules).trips.query("served")
    riders, drivers = trips.query("role == 'rider'"), trips.query("role == 'driver'")
    assert len(riders) > 20
    assert (riders["payment"] <= riders["value"] + 1e-6).all()
    assert (riders["value"] / riders["direct_distance"]).between(0.3, 3.1).all()
    assert (drivers["cost"] + drivers["payment"] <= drivers["cost_alone"] + 1e-6).all()
