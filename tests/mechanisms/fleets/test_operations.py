"""Shifts, the drive back, limits on rides and a fleet's cost, worked by hand. A block takes a minute and costs 1."""

import pandas as pd
import pytest

import ridelab
from ridelab.tests.mechanisms.fleets.towns import KINDS, busy_town
from ridelab.tests.worked import BLOCKS, run, run_trips, table, trip

INSERTION = BLOCKS | {"centre": {}, "mechanism": {"kind": "insertion"}, "fleet": {"vehicles": 1, "depot": [0, 0]}}
POSTED = INSERTION | {"mechanism": {"kind": "posted-price"}}
BOTH = pytest.mark.parametrize("base", [POSTED, INSERTION], ids=["posted-price", "insertion"])
TEN_BLOCKS = "id ox oy dx dy announce\na 0 0 10 0 0"


def times(result):
    return list(zip(result.trips["pickup"].fillna(-1), result.trips["dropoff"].fillna(-1), strict=True))


def test_riders_at_one_place_share_the_longest_of_their_stops():
    trips = "id ox oy dx dy announce stop_time\na 1 0 5 0 0 5\nb 1 0 9 0 0 -"
    assert times(run_trips(trips, INSERTION, city__stop_time=1)) == [(1, 10), (1, 19)]


@BOTH
def test_a_rush_hour_slows_a_ride(base):
    result = run_trips("id ox oy dx dy earliest\na 0 0 25 0 410", base, city__speed_by_time={"7:00": 0.5, "7:20": 1})
    assert times(result) == [(410, 445)]


def test_parties_fill_seats_by_head():
    trips = "id ox oy dx dy announce passengers\na 0 0 9 0 0 3\nb 0 0 9 0 0 2\nc 0 0 9 0 0 5\nd 0 0 9 0 0 1"
    reasons = run_trips(trips, INSERTION, demand__flexibility=5).trips["reason"].fillna("")
    assert list(reasons) == ["", "no vehicle could fit the trip in", "the party is larger than any vehicle", ""]


@BOTH
def test_the_drive_back_is_made_or_reported(base):
    left_out, made = (
        run_trips(TEN_BLOCKS, base).summary,
        run_trips(TEN_BLOCKS, base, fleet__return_to_depot=True).summary,
    )
    assert (left_out["fleet_distance"], left_out["distance_to_depots"], left_out["fleet_empty_pct"]) == (10, 10, 0)
    assert (made["fleet_distance"], made["distance_to_depots"], made["fleet_empty_distance"]) == (20, 0, 10)


def test_every_vehicle_costs_each_day_whether_or_not_it_drives():
    changes = {"fleet__return_to_depot": True, "fleet__cost_per_day": 50, "fleet__vehicles": 2, "days": 2}
    summary = run_trips(TEN_BLOCKS, INSERTION, **changes).summary
    assert (summary["fleet_cost"], summary["centre_balance"], summary["fleet_cost_per_trip"]) == (240, -200, 120)
    assert summary["fleet_utilisation_pct"] == 50


def test_a_vehicle_goes_home_only_when_the_work_is_done():
    result = run_trips(TEN_BLOCKS + "\nb 10 0 12 0 300", INSERTION, fleet__return_to_depot=True)
    assert list(result.legs["distance"]) == [0, 10, 0, 2, 12]


@BOTH
def test_a_vehicle_waits_for_its_shift_and_leaves_in_time_to_be_back(base):
    trips = "id ox oy dx dy announce\na 2 0 10 0 0\nb 10 0 9 0 50\nc 9 0 8 0 52\nd 0 0 1 0 200"
    shift = table("id shift_start shift_end\nvan 10 60")
    result = run_trips(trips, base, fleet__path=shift, fleet__return_to_depot=True)
    assert times(result) == [(12, 20), (50, 51), (-1, -1), (-1, -1)]
    assert list(result.legs.iloc[-1][["start", "end", "distance"]]) == [51, 60, 9]
    assert list(result.vehicles.iloc[0][["service_time", "occupied_time", "trips"]]) == [50, 9, 2]
    assert times(run_trips(trips, base, fleet__path=shift))[2] == (52, 53)


@BOTH
@pytest.mark.parametrize("returns", [False, True])
def test_a_night_shift_covers_the_small_hours_and_the_evening(base, returns):
    trips = """
        id      ox oy dx dy announce earliest
        early   0  0  5  0  2:00     2:00
        noon    5  0  6  0  12:00    12:00
        booked  5  0  9  0  3:00     22:00
        late    9  0  1  0  25:00    25:00
    """
    night = table("id shift_start shift_end\nowl 22:00 6:00")
    result = run_trips(trips, base, fleet__path=night, fleet__return_to_depot=returns)
    assert list(result.trips["pickup"].fillna(-1)) == [120, -1, 1325 if returns else 1320, 1500]
    assert result.vehicles["service_time"][0] == 480


def test_nobody_is_held_on_board_for_a_later_rider():
    trips = "id ox oy dx dy announce earliest\nc 1 0 2 0 0 40\na 0 0 8 0 10 10"
    assert trip(run_trips(trips, INSERTION, fleet__max_hold=27), "a")["dropoff"] == 19
    assert trip(run_trips(trips, INSERTION, fleet__max_hold=28), "a")["dropoff"] == 47


@pytest.mark.parametrize(
    ("limits", "shared"),
    [
        ({"max_detour": 0.3}, False),
        ({"max_detour": 0.3, "detour_allowance": 1}, True),
        ({"detour_allowance": 3.9}, False),
        ({"detour_allowance": 4}, True),
        ({"max_ride": 13.9}, False),
        ({"max_ride": 14}, True),
    ],
)
def test_the_limits_on_a_ride(limits, shared):
    result = run_trips(TEN_BLOCKS + "\nb 4 2 8 2 1", INSERTION, fleet=limits)
    assert trip(result, "a")["dropoff"] == (14 if shared else 10)


@pytest.mark.parametrize(
    ("limits", "pickup"), [({"max_hold": 15}, 15), ({"max_hold": 60}, 0), ({"max_detour": 0.5}, 25)]
)
def test_a_pick_up_is_put_off_only_so_far_as_an_earliest_arrival_needs(limits, pickup):
    trips = "id ox oy dx dy earliest latest_departure earliest_arrival\na 0 0 10 0 0 30 40"
    assert times(run_trips(trips, INSERTION, fleet=limits)) == [(pytest.approx(pickup), 40)]


@pytest.mark.filterwarnings("ignore::ridelab.InputWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_rebalancing_keeps_to_shifts_and_the_way_home(kind):
    towns = (busy_town(kind, seed, {"kind": "insertion"}, count=60, rebalance=True) for seed in range(3))
    legs = pd.concat([run(town).legs for town in towns])  # each is verified
    assert (legs["stop"].isna() & (legs["distance"] > 0)).sum() > 3


def test_the_scenario_on_demand_uses_it_all():
    result = run("on-demand")
    served = result.trips[result.trips["served"]]
    assert served["passengers"].max() > 2
    assert 0.1 < served["latest_arrival"].notna().mean() < 0.3
    assert (result.legs["end"] - result.legs["start"] > result.legs["base_time"] + 1).any()
    assert result.summary["fleet_cost"] == pytest.approx(2880 + 0.3 * result.summary["fleet_distance"])
    assert (result.summary["distance_to_depots"], result.notes) == (0, [])
    assert ridelab.run(result.scenario).summary == result.summary
