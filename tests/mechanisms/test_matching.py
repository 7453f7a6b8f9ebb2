import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridelab
from ridelab.mechanisms.pairs import feasible, flow
from ridelab.runtime import two_cores
from ridelab.simulation.scenario.demand import build_demand
from ridelab.simulation.scenario.files import load_scenario
from ridelab.tests.mechanisms.pairs.plain import all_pairs, plans, random_trips
from ridelab.tests.worked import run, run_trips, scenario_of, table, trip

ONE_PAIR = """
id role   ox oy dx dy earliest latest_arrival
d  driver 0  0  12 0  420      440
r  rider  2  0  10 0  425      440
"""
# Savings: d1-r1 20, d1-r2 16, d2-r1 12; d2 comes too late for r2.
FOUR = """
id role   ox oy dx dy announce earliest latest_arrival
d1 driver 0  0  20 0  390      420      480
d2 driver 0  4  20 4  390      435      480
r1 rider  0  0  20 0  391      420      480
r2 rider  2  0  18 0  392      420      445
"""
LATECOMER = """
id role   ox oy dx dy announce earliest latest_arrival
d  driver 0  0  20 0  400      430      470
r1 rider  5  0  15 0  400      430      470
r2 rider  1  0  19 0  425      430      470
"""
TWO_DRIVERS = """
id person role   ox oy dx dy announce earliest
a1 a      driver 0  0  10 0  390      420
a2 a      driver 10 0  0  0  390      900
r1 r      rider  0  0  10 0  390      420
r2 r      rider  10 0  0  0  390      1020
b1 b      driver 0  0  10 0  390      540
b2 b      driver 10 0  0  0  390      1020
"""
HORIZONS = ["static", "posteriori", "rolling"]


@pytest.mark.parametrize(("split", "fare"), [("proportional", 4.8), ("equal", 4.0)])
def test_one_pair_by_hand(split, fare):
    result = run_trips(ONE_PAIR, mechanism__split=split)
    assert trip(result, "r")[["vehicle", "pickup", "dropoff"]].tolist() == ["d", 425, 433]
    assert trip(result, "d")[["pickup", "dropoff"]].tolist() == [423, 435]
    assert result.trips["payment"].tolist() == pytest.approx([-fare, fare])
    assert result.legs[["distance", "riders"]].to_numpy().tolist() == [[2, 0], [8, 1], [2, 0]]
    expected = {"distance_alone": 20, "distance_driven": 12, "distance_saved_pct": 40, "centre_balance": 0}
    expected |= {"mean_wait": 0, "mean_detour": 0, "occupancy": 20 / 12, "cost_saved": 8, "co2_saved": 8 * 0.17}
    assert {key: result.summary[key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize(("threshold", "served"), [(7.999, 2), (8, 0)])
def test_a_saving_must_exceed_the_threshold(threshold, served):
    assert run_trips(ONE_PAIR, mechanism__min_saving=threshold).summary["served"] == served


@pytest.mark.parametrize(("deadline", "served"), [(435, 2), (434.5, 0)])
def test_limits_are_inclusive(deadline, served):
    assert run_trips(table(ONE_PAIR).assign(latest_arrival=[deadline, 433])).summary["served"] == served


def test_the_centre_pays_for_a_subsidised_detour():
    apart = table(ONE_PAIR).assign(
        origin_x=0, destination_x=10, origin_y=[0, 6], destination_y=[0, 6], latest_arrival=480
    )
    assert run_trips(apart, mechanism__subsidy=2).summary["served"] == 0
    result = run_trips(apart, mechanism__subsidy=3)
    assert (result.summary["distance_saved"], result.summary["centre_balance"]) == (-2, -2)
    assert result.trips["payment"].tolist() == [-12, 10]


def test_matching_beats_greedy_and_each_unserved_trip_is_told_why():
    assert run_trips(FOUR).summary["distance_saved"] == 28
    result = run_trips(FOUR, mechanism__kind="greedy")
    assert result.summary["distance_saved"] == 20
    assert trip(result, "r2")["reason"] == "every driver who fits was given to someone else"


@pytest.mark.parametrize(("order", "rider"), [("announcement", "r1"), ("saving", "r2")])
def test_greedy_orders(order, rider):
    assert trip(run_trips(LATECOMER, mechanism__kind="greedy", mechanism__order=order), rider)["served"]


@pytest.mark.parametrize("order", ["announcement", "saving"])
def test_greedy_with_no_second_choice_by_hand(order):
    # r1 saves 20 with d1, and goes first. r2 would save 16 with d1, and 20 - 6 - 6 = 8 with d2.
    trips = table(FOUR).assign(earliest=420, latest_arrival=480)
    greedy = {"mechanism__kind": "greedy", "mechanism__order": order}
    assert run_trips(trips, **greedy).summary["distance_saved"] == 28
    result = run_trips(trips, **greedy, mechanism__second_choice=False)
    assert result.summary["distance_saved"] == 20
    assert trip(result, "r2")["reason"] == "a driver of first choice was taken"
    # Once d1 has left the market, d2 is r2's first choice in the next plan.
    rolling = {"centre__horizon": "rolling", "centre__commit": "immediate"}
    assert run_trips(trips, **greedy, **rolling, mechanism__second_choice=False).summary["distance_saved"] == 28


def test_the_first_choice_of_a_partner_for_both_ways_survives_a_tie():
    # a and b each save 10 both ways. In the file a is first on the way out, and b on the way home.
    trips = table(TWO_DRIVERS).assign(earliest=[420, 1020] * 3).iloc[[0, 5, 4, 1, 2, 3]]
    result = run_trips(
        trips, mechanism__kind="greedy", mechanism__second_choice=False, mechanism__round_trips="same-partner"
    )
    assert [trip(result, each)["vehicle"] for each in ("r1", "r2")] == ["a1", "a2"]


@pytest.mark.parametrize(("commit", "rider", "pickup"), [("latest", "r2", 451), ("immediate", "r1", 435)])
def test_commit_rules(commit, rider, pickup):
    assert trip(run_trips(LATECOMER, centre__horizon="rolling", centre__commit=commit), rider)["pickup"] == pickup


@pytest.mark.parametrize(("horizon", "served"), [("static", 2), ("posteriori", 0), ("rolling", 0)])
def test_news_that_comes_after_the_driver_had_to_leave(horizon, served):
    trips = """
    id role   ox oy dx dy announce earliest latest_arrival
    d  driver 0  0  20 0  400      420      445
    r  rider  10 0  20 0  428      430      450
    """
    assert run_trips(trips, centre__horizon=horizon).summary["served"] == served


@pytest.mark.parametrize(
    ("announce", "horizon", "round_trips", "served"),
    [
        (440, "posteriori", "joint", 4),
        (441, "posteriori", "joint", 0),
        (441, "rolling", "joint", 0),
        (441, "static", "joint", 4),
        (441, "posteriori", "separate", 4),
    ],
)
def test_the_driver_home_must_announce_before_the_rider_leaves(announce, horizon, round_trips, served):
    # r must leave home by 450 - 10 = 440, and only b can bring them back.
    trips = table(TWO_DRIVERS).assign(announce=[390] * 4 + [announce] * 2)
    trips["latest_arrival"] = trips["earliest"] + 30
    assert run_trips(trips, centre__horizon=horizon, mechanism__round_trips=round_trips).summary["served"] == served


def test_zones_have_a_diagonal_and_a_direction():
    matrix = table("origin destination distance time\nN N 1 3\nN S 10 20\nS N 14 30\nS S 2 4")
    trips = "id role origin destination earliest latest_arrival\n007 driver N S 420 450\n7 rider N S 420 450"
    result = run_trips(trips, {"city": {"kind": "zones", "matrix": matrix}, "centre": {"horizon": "static"}})
    assert result.summary["distance_saved"] == 7
    assert trip(result, "7")[["vehicle", "pickup", "dropoff"]].tolist() == ["007", 423, 443]


@pytest.mark.parametrize("kind", ["matching", "greedy"])
@pytest.mark.parametrize("horizon", HORIZONS)
def test_round_trips(kind, horizon):
    def carried(trips, round_trips):
        result = run_trips(trips, mechanism__kind=kind, centre__horizon=horizon, mechanism__round_trips=round_trips)
        riders = result.trips[result.trips["person"] == "r"]
        return riders["vehicle"].fillna("-").tolist(), result.summary["stranded"]

    both = table(TWO_DRIVERS)
    assert carried(both, "joint") == (["a1", "b2"], 0)
    assert carried(both, "separate") == (["a1", "b2"], 0)
    assert carried(both, "same-partner") == (["-", "-"], 0)
    assert carried(both[:4], "joint") == (["-", "-"], 0)
    assert carried(both[:4], "separate") == (["a1", "-"], 1)
    assert carried(both[2:], "separate") == (["-", "-"], 0)  # with no ride out, the return is unserved too


def test_a_third_trip_is_refused_where_round_trips_are_planned():
    with pytest.raises(ridelab.InputError, match=r"'a1', 'a2', 'r1'.*at most two"):
        run_trips(table(TWO_DRIVERS).assign(person=list("aaarbb"), earliest=[420, 900, 1100, 420, 540, 1020]))


def test_overlapping_trips_of_one_person_never_put_them_in_two_cars():
    trips = """
    id person role   ox oy dx dy earliest
    d1 d1     driver 0  0  10 0  420
    d2 d2     driver 10 0  0  0  425
    r1 r      rider  0  0  10 0  420
    r2 r      rider  10 0  0  0  425
    """
    with pytest.warns(ridelab.InputWarning) as notes:
        result = run_trips(trips, mechanism__round_trips="separate")
    assert "previous trip" in str(notes[0].message)
    assert trip(result, "r2")["reason"] == "too little time for the trip"


@settings(max_examples=120)
@given(
    seed=st.integers(0, 10**6),
    roles=st.sampled_from([["driver", "rider"], ["either"], ["driver", "rider", "either"]]),
    travel=st.sampled_from(["one way", "joint", "same-partner"]),
    shifts=st.booleans(),
    objective=st.sampled_from(["distance", "matches"]),
    horizon=st.sampled_from(["static", "posteriori"]),
)
def test_matching_equals_brute_force(seed, roles, travel, shifts, objective, horizon):
    returns = travel != "one way"
    frame = random_trips(np.random.default_rng(seed), 5 if returns else 8, roles, returns, shifts)
    demand = build_demand(load_scenario(scenario_of(frame)))
    trips = demand.trips(1)
    other = {
        a: b for a in range(len(trips)) for b in range(len(trips)) if a != b and trips.person[a] == trips.person[b]
    }
    heard = frame.groupby("person")["announce"].transform("min")
    pairs = all_pairs(demand.city, trips, t=lambda d, r: max(heard[d], heard[r]) if horizon != "static" else -np.inf)
    if horizon == "posteriori":
        booked_by = {trip: trips.latest_departure[back] for trip, back in other.items()}
        pairs = {(d, r): saving for (d, r), saving in pairs.items() if heard[d] <= booked_by.get(r, np.inf)}

    def is_whole(plan):
        driver_of = {r: d for d, r in plan}
        linked = [(d, other[r]) for d, r in plan if r in other]
        same = travel != "same-partner" or all(driver_of.get(back) == other.get(d) for d, back in linked)
        return same and all(back in driver_of for _, back in linked)

    scores = [(len(plan), sum(pairs[each] for each in plan)) for plan in plans(list(pairs)) if is_whole(plan)]
    summary = run_trips(
        frame,
        centre__horizon=horizon,
        mechanism__objective=objective,
        mechanism__round_trips=travel if returns else "joint",
    ).summary
    if objective == "matches":
        assert (summary["served"] / 2, summary["distance_saved"]) == max(scores)
    else:
        assert summary["distance_saved"] == max(saving for _, saving in scores)
    assert summary["gap_pct"] == 0


@given(seed=st.integers(0, 10**6), returns=st.booleans(), second_choice=st.booleans())
def test_greedy_equals_riders_taking_turns(seed, returns, second_choice):
    frame = random_trips(np.random.default_rng(seed), 12, ["driver", "rider", "either"], returns)
    demand = build_demand(load_scenario(scenario_of(frame)))
    pairs, taken, expected = all_pairs(demand.city, demand.trips(1)), set(), {}
    frame["heard"] = frame.groupby("person")["announce"].transform("min")
    for _, own in frame.sort_values("heard", kind="stable").groupby("person", sort=False):
        ranked = [sorted((saving, -d) for (d, r), saving in pairs.items() if r == t) for t in own.index]
        ranked = ranked if second_choice else [each[-1:] for each in ranked]
        options = [[(saving, d) for saving, d in each if -d not in taken] for each in ranked]
        if all(options) and taken.isdisjoint(own.index):
            for rider, each in zip(own.index, options, strict=True):
                expected[frame["id"][rider]] = frame["id"][-max(each)[1]]
                taken |= {rider, -max(each)[1]}
    result = run_trips(frame, mechanism__kind="greedy", mechanism__second_choice=second_choice)
    riders = result.trips.query("served and role == 'rider'")
    assert dict(zip(riders["id"], riders["vehicle"], strict=True)) == expected


@pytest.mark.parametrize("round_trips", ["joint", "separate", "same-partner"])
@pytest.mark.parametrize("kind", ["matching", "greedy"])
def test_every_horizon_keeps_roles_and_round_trips(round_trips, kind):
    saved = {}
    for horizon in HORIZONS:
        result = run(
            "commuters",
            demand__people=240,
            demand__zones=30,
            demand__either_share=0.5,
            centre__horizon=horizon,
            mechanism__kind=kind,
            mechanism__round_trips=round_trips,
        )
        served = result.trips[result.trips["served"]]
        assert served.groupby("person")["role"].nunique().max() == 1
        rides = served[served["role"] == "rider"].groupby("person")["way"].agg(set)
        assert all("out" in ways for ways in rides)
        assert (rides.map(len) == 1).sum() == result.summary["stranded"]
        assert (result.summary["stranded"] > 0) == (round_trips == "separate")
        saved[horizon] = result.summary["distance_saved"]
    if kind == "matching" and round_trips != "separate":
        assert saved["static"] >= saved["posteriori"] >= saved["rolling"] > 0


@pytest.mark.parametrize("horizon", ["static", "rolling"])
def test_a_second_thread_changes_nothing(horizon, monkeypatch):
    keys = {"demand.people": 900, "demand.zones": 40, "centre.horizon": horizon, "centre.interval": 30}
    monkeypatch.setattr(flow, "MANY_PAIRS", 0)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    alone = ridelab.run("commuters", set=keys)
    for module in (two_cores, feasible):
        monkeypatch.setattr(module, "LONG", 0)
    assert len(two_cores.in_parts(range, 5, 0)) == 2
    assert alone.summary["served"] > 500
    assert ridelab.run("commuters", set=keys).trips.equals(alone.trips)
