"""Whole runs: cases worked by hand, and what must hold in any city under any horizon."""

import numpy as np
import pandas as pd
import pytest

import ridelab
from ridelab.tests.worked import BLOCKS, run, run_trips, trip

CARPOOL = BLOCKS | {"mechanism": {"kind": "carpool"}}
TWINS = """
    id role   ox oy dx dy earliest
    d  driver 0  0  10 0  420
    r  rider  0  0  10 0  420
"""
THREE = """
    id role   ox oy dx dy earliest
    a  either 1  0  11 0  420
    b  either 0  0  12 0  420
    c  either 2  0  10 0  420
"""


def pool(trips, **changes):
    return run_trips(trips, CARPOOL, **changes)


def riders(result):
    return set(result.trips["id"][result.trips["served"] & (result.trips["role"] == "rider")])


@pytest.mark.parametrize(
    ("trips", "rule", "value", "payments"),
    [
        (TWINS, "vcg", 10, [-10, 0]),
        (TWINS, "threshold", 10, [-5, 5]),
        (THREE, "fuel-split", 18, [4, -8, 4]),
        (THREE, "local-vcg", 18, [0, -10, 0]),
        (THREE, "threshold", 18, [10 / 3, -20 / 3, 10 / 3]),
    ],
)
def test_payments(trips, rule, value, payments):
    result = pool(trips, mechanism__payments=rule)
    assert result.summary["total_value"] == pytest.approx(value)
    assert result.trips["payment"].tolist() == pytest.approx(payments)
    assert result.summary["co2_saved"] == pytest.approx(0.17 * value)


@pytest.mark.parametrize(("rule", "fare"), [("vcg", 8), ("local-vcg", 0)])
def test_only_full_vcg_charges_for_the_rival_left_out(rule, fare):
    result = pool(TWINS + "s rider 1 0 9 0 420", mechanism__payments=rule, mechanism__group_size=2)
    assert trip(result, "r")["payment"] == pytest.approx(fare)


def test_a_fuel_split_can_leave_a_short_rider_worse_off():
    result = pool(TWINS.replace("rider  0  0  10", "rider  0  0  2"), mechanism__payments="fuel-split")
    assert (trip(result, "r")["payment"], result.summary["not_worse_off_pct"]) == (5, 50)


@pytest.mark.parametrize(("delay", "value"), [(15, 5), (60, 0)])
def test_time_and_delay_are_costs(delay, value):
    # A detour of 2 costs 2 in fuel and 1 in time, and one of the two must shift by 8 minutes.
    trips = "id role ox oy dx dy earliest preferred\nd driver 0 0 10 0 420 420\nr rider 0 1 10 1 420 429"
    summary = pool(trips, costs__per_hour=30, costs__delay_per_hour=delay).summary
    assert (summary["total_value"], summary["served"]) == (pytest.approx(value), 2 if value else 0)


def test_a_calendar_moves_the_start_and_the_wheel_goes_to_who_minds_least():
    # a would rather wait for the meeting to end at 426; b then leaves 6 minutes late, at 0.5 each.
    trips = """
        id role   ox oy dx dy earliest preferred delay_per_hour busy_until missed_per_hour driving_per_hour
        a  either 0  0  10 0  420      426       0              426        600             30
        b  either 0  0  10 0  420      420       30             -          -               6
    """
    result = pool(trips)
    assert (trip(result, "a")["vehicle"], trip(result, "a")["pickup"]) == ("b", 426)
    assert result.summary["total_value"] == result.summary["cost_saved"] == pytest.approx(10 + 5 - 3)


@pytest.mark.parametrize("cover", ["greedy", "exact"])
@pytest.mark.parametrize("bystanders", [0, 30])
def test_a_good_group_need_not_hold_a_good_pair(cover, bystanders):
    # The detour of 12 is too much for either rider's 10, and not for both.
    trips = "id role ox oy dx dy earliest\nd driver 0 0 10 0 420\nr rider 0 6 10 6 420\ns rider 0 6 10 6 420"
    trips += "".join(f"\nx{number} rider 30 30 40 40 420" for number in range(bystanders))
    assert pool(trips, mechanism__cover=cover).summary["total_value"] == pytest.approx(8)


def test_a_crowd_with_one_trip_fills_its_cars():
    trips = "id role ox oy dx dy earliest" + "".join(f"\np{number} either 0 0 10 0 420" for number in range(200))
    assert pool(trips).summary["carpools"] == 50


@pytest.mark.parametrize("kind", ["grid", "plane"])
def test_a_rider_walks_to_the_route_and_the_walk_counts_as_time(kind):
    trips = "id role ox oy dx dy earliest\nd driver 0 0 10 0 420\nr rider 2 1 8 1 420"
    changes = {"city__kind": kind, "mechanism__walk_radius": 1, "mechanism__walk_speed": 20}
    result = pool(trips.replace("earliest", "earliest per_hour").replace("420\n", "420 60\n") + " 3", **changes)
    rider = trip(result, "r")
    assert (rider["walked"], result.summary["distance_driven"]) == pytest.approx((2, 10))
    assert rider["pickup"] == pytest.approx(423)
    assert result.summary["total_value"] == result.summary["cost_saved"] == pytest.approx(6 - 6 * 3 / 60)


def test_a_rider_drives_to_a_lot():
    result = pool("id role ox oy dx dy earliest\nd driver 0 0 30 0 420\nr rider 5 4 30 0 420", mechanism__lots=[[5, 0]])
    assert (trip(result, "r")["driven_alone"], result.summary["distance_driven"]) == (4, 34)
    assert result.summary["total_value"] == result.summary["cost_saved"] == pytest.approx(25)


@pytest.mark.parametrize(("cars", "driven"), [("own", [0, 0]), ("unlimited", [4, 0])])
def test_ones_own_car_is_never_left_at_a_lot(cars, driven):
    trips = """
        id person role   ox oy dx dy earliest
        d1 d      driver 0  0  30 0  420
        r1 r      rider  5  4  30 0  420
        r2 r      rider  30 0  5  4  900
        e2 e      driver 30 0  5  4  900
    """
    result = pool(trips, mechanism__lots=[[5, 0]], mechanism__cars=cars)
    assert riders(result) == {"r1", "r2"}
    assert [trip(result, id)["driven_alone"] for id in ("r1", "r2")] == driven


# a can get a ride only out, b only home, and c only out.
ONE_WAY_EACH = """
    id person role   ox oy dx dy earliest
    a1 a      rider  0  0  10 0  420
    a2 a      rider  10 0  0  0  800
    b1 b      rider  0  0  9  0  300
    b2 b      rider  9  0  0  0  900
    c1 c      rider  0  0  8  0  420
    c2 c      rider  8  0  0  0  700
    d1 d      driver 0  0  10 0  420
    d2 d      driver 10 0  0  0  900
"""


@pytest.mark.parametrize("cover", ["greedy", "exact"])
@pytest.mark.parametrize(
    ("cars", "expected"), [("own", set()), ("limited", {"a1", "b2"}), ("unlimited", {"a1", "b2", "c1"})]
)
def test_shared_cars_loosen_the_round_trip(cover, cars, expected):
    assert riders(pool(ONE_WAY_EACH, mechanism__cars=cars, mechanism__cover=cover)) == expected


@pytest.mark.parametrize(("commit", "expected"), [("latest", {"r", "s"}), ("immediate", {"r"})])
def test_a_late_request_joins_a_plan_that_is_not_final(commit, expected):
    trips = """
        id role   ox oy dx dy announce earliest
        d  driver 0  0  10 0  390      420
        r  rider  0  0  10 0  390      420
        s  rider  0  0  10 0  425      420
    """
    assert riders(pool(trips, centre__horizon="rolling", centre__commit=commit)) == expected


def test_a_plan_is_final_before_waiting_would_cost_anything():
    trips = TWINS.replace("earliest", "earliest announce").replace("420", "423 390")
    assert trip(pool(trips, centre__horizon="rolling", costs__delay_per_hour=6), "d")["pickup"] == 423


def zones():
    """Zones in a row, with a diagonal, and noise that breaks the triangle inequality."""
    rng, row = np.random.default_rng(0), range(12)
    matrix = pd.DataFrame([(f"z{a}", f"z{b}", *(0.2 + abs(a - b)) * rng.uniform(1, 2, 2)) for a in row for b in row])
    return {"kind": "zones", "matrix": matrix.set_axis(["origin", "destination", "distance", "time"], axis=1)}


def roads():
    """A ring of one-way streets with a few short cuts, and a dead end."""
    links = [(node, (node + 1) % 20, 1.0) for node in range(20)] + [(0, 10, 4.0), (15, 5, 4.0), (3, 20, 0.5)]
    return {"kind": "roads", "network": pd.DataFrame(links, columns=["from", "to", "length"])}


@pytest.mark.parametrize(
    ("city", "lot", "cars", "horizon"),
    [
        ({"kind": "grid"}, [10, 10], "own", "posteriori"),
        ({"kind": "plane"}, [10, 10], "limited", "rolling"),
        (zones(), "z1", "own", "rolling"),
        (roads(), "10", "own", "static"),
    ],
)
def test_everything_at_once(city, lot, cars, horizon):
    demand = {"kind": "commuters", "people": 24, "returns": True, "either_share": 0.6, "departure_sd": 10, "lead": 5}
    tastes = {"cost_spread": 0.5, "driving_per_hour": 2, "missed_per_hour": 20, "appointment_share": 0.3}
    result = run(
        {
            "days": 2,
            "city": city,
            "demand": demand | tastes,
            "costs": {"per_distance": 1, "per_hour": 3, "delay_per_hour": 1},
            "centre": {"horizon": horizon},
            "mechanism": {"kind": "carpool", "cars": cars, "walk_radius": 3, "walk_speed": 40, "lots": [lot]},
        }
    )
    trips, summary = result.trips, result.summary
    assert trips["walked"].sum() > 0
    assert summary["total_value"] == pytest.approx(summary["cost_saved"])
    assert summary["not_worse_off_pct"] == 100
    rides = trips[trips["served"] & (trips["role"] == "rider")]
    counts = pd.crosstab([rides["day"], rides["person"]] if cars == "own" else rides["day"], rides["way"])
    assert (counts["out"] == counts["home"]).all()


def test_walking_in_longitude_and_latitude():
    trips = pd.DataFrame(
        {
            "role": ["driver", "rider"],
            "origin_lon": [11.0, 11.02],
            "origin_lat": [60.0, 60.004],
            "destination_lon": [11.3, 11.3],
            "destination_lat": [60.0, 60.0],
            "earliest": 420,
        }
    )
    result = pool(trips, city={"kind": "plane"}, mechanism__walk_radius=0.5)
    assert 0.35 < result.trips["walked"].sum() <= 0.5


@pytest.mark.parametrize("people", [0, 1])
def test_nobody_to_share_with(people):
    summary = run("carpool", demand__people=people).summary
    assert (summary["total_value"], summary["not_worse_off_pct"]) == (0, None)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"demand__people": 2000, "mechanism__cover": "exact", "mechanism__payments": "vcg"}, "at most 250 trips"),
        ({"demand__people": 2000, "mechanism__payments": "vcg"}, "local-vcg"),
        ({"mechanism__cover": "exact", "mechanism__group_size": 6, "mechanism__walk_radius": 1}, "groups in one"),
        ({"mechanism__lots": ["north"]}, "mechanism.lots"),
        ({"mechanism__lots": [3, 4]}, "list of points"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(ridelab.InputError, match=words):
        run("carpool", **changes)
