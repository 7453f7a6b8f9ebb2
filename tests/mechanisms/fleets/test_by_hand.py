"""Fleet runs small enough to work out on paper. A block takes a minute and costs 1."""

import pandas as pd
import pytest

from ridelab.tests.worked import BLOCKS, run, run_trips, table, trip

POSTED = BLOCKS | {"centre": {}, "mechanism": {"kind": "posted-price"}, "fleet": {"vehicles": 1, "depot": [0, 0]}}
INSERTION = POSTED | {"mechanism": {"kind": "insertion"}}
BOTH = pytest.mark.parametrize("base", [POSTED, INSERTION], ids=["posted-price", "insertion"])


def riders(*rows, columns=""):
    return f"id ox oy dx dy announce {columns}\n" + "\n".join(rows)


ON_THE_WAY = riders("a 0 0 10 0 0", "b 2 0 10 0 1")
ONE_AFTER_ANOTHER = riders("a 2 0 4 0 0", "b 4 0 10 0 5")
A_BLOCK_AWAY = riders("a 0 0 4 0 0", "b 5 0 10 0 5")
OFF_THE_WAY = riders("a 0 0 10 0 0", "b 4 2 8 2 1")


def test_a_rider_who_adds_no_distance_lowers_the_rate_for_both():
    result = run_trips(ON_THE_WAY, POSTED)
    assert list(result.trips["quote"]) == pytest.approx([10, 8 * 10 / 18])
    assert list(result.trips["payment"]) == pytest.approx([10 * 10 / 18, 8 * 10 / 18])
    assert list(result.payments["time"]) == [10, 10]
    assert (result.summary["fleet_distance"], result.summary["centre_balance"], result.summary["welfare"]) == (
        10,
        0,
        1.8,
    )


@BOTH
def test_a_seat_that_comes_free_too_late_is_no_use(base):
    result = run_trips(ON_THE_WAY, base, fleet__seats=1, demand__flexibility=10)
    assert trip(result, "b")["reason"].startswith("no vehicle could fit the trip in")


@pytest.mark.parametrize(("value", "distance"), [(14, 0), (15, 15)])
def test_a_quote_is_accepted_up_to_the_riders_value(value, distance):
    result = run_trips(riders(f"a 5 0 15 0 0 {value}", columns="value"), POSTED)
    assert (trip(result, "a")["quote"], result.summary["fleet_distance"]) == (15, distance)


@pytest.mark.parametrize(("variant", "second_fare"), [("repaired", 6), ("paper", 7.5)])
def test_as_published_a_later_rider_pays_for_what_is_already_paid(variant, second_fare):
    result = run_trips(ONE_AFTER_ANOTHER, POSTED, mechanism__variant=variant)
    assert list(result.trips["payment"]) == pytest.approx([4, second_fare])
    assert result.summary["centre_balance"] == pytest.approx(second_fare - 6)


def test_as_published_a_vehicle_with_a_good_past_takes_nobody():
    assert not trip(run_trips(A_BLOCK_AWAY, POSTED, mechanism__variant="paper"), "b")["served"]
    assert trip(run_trips(A_BLOCK_AWAY, POSTED), "b")["payment"] == pytest.approx(6)


def test_as_published_a_rider_can_pay_more_than_the_quote():
    # Only the unused vehicle is quoted to b, and a takes it. The other, with its dear past, becomes eligible through c.
    trips = riders("past 10 0 11 0 0", "a 0 0 0 20 20", "b 0 0 0 1 20", "c 11 0 0 0 20")
    result = run_trips(trips, POSTED, mechanism__variant="paper", fleet__vehicles=2, fleet__seats=1)
    assert trip(result, "b")[["quote", "payment"]].tolist() == pytest.approx([1, 23 / 13])
    assert result.summary["above_quote_pct"] == 25


@pytest.mark.parametrize(("announce", "fare"), [(0, 11), (1, 5.5)])
def test_announcing_a_round_late_halves_the_fare(announce, fare):
    result = run_trips(riders("a 1 0 11 0 0", f"b 1 0 11 0 {announce}"), POSTED, fleet__vehicles=2)
    assert list(result.trips["payment"]) == pytest.approx([fare, fare])


def test_of_equal_rates_the_longer_trip_goes_first():
    result = run_trips(riders("short 0 0 3 0 0", "long 0 0 0 9 0"), POSTED, demand__flexibility=0)
    assert trip(result, "long")["served"]
    assert trip(result, "short")["reason"] == "the quote was accepted, but other riders got the seats"


def test_free_driving_still_pools_riders():
    result = run_trips(ON_THE_WAY, POSTED, costs__per_distance=0)
    assert (result.summary["served"], result.summary["fleet_distance"], len(result.payments)) == (2, 10, 0)


def test_insertion_turns_a_vehicle_for_a_second_rider_and_charges_the_tariff():
    tariff = {"mechanism__base_fare": 2, "mechanism__fare_per_distance": 0.5}
    result = run_trips(OFF_THE_WAY, INSERTION, demand__flexibility=10, **tariff)
    assert result.trips[["pickup", "dropoff", "payment"]].to_numpy().tolist() == [[0, 14, 7], [6, 10, 4]]
    assert (result.summary["fleet_distance"], result.summary["centre_balance"]) == (14, -3)


@pytest.mark.parametrize(("cap", "arrival"), [(0.3, 10), (0.4, 14)])
def test_the_detour_cap_protects_a_rider_on_board(cap, arrival):
    result = run_trips(OFF_THE_WAY, INSERTION, demand__flexibility=10, fleet__max_detour=cap)
    assert trip(result, "a")["dropoff"] == arrival


@pytest.mark.parametrize(("deadline", "arrival"), [(13, 10), ("-", 14)])
def test_only_a_stated_arrival_is_promised(deadline, arrival):
    trips = riders(f"a 0 0 10 0 0 0 {deadline}", "b 4 2 8 2 1 11 -", columns="latest_departure latest_arrival")
    assert trip(run_trips(trips, INSERTION), "a")["dropoff"] == arrival


def test_a_vehicle_between_junctions_turns_at_the_next():
    result = run_trips(riders("a 0 0 9 0 0", "b 0 0 9 0 1"), INSERTION, city__speed=20)
    assert trip(result, "b")["pickup"] == 6


def test_ties_go_to_the_lowest_vehicle_number():
    assert trip(run_trips(riders("a 3 0 5 0 0"), INSERTION, fleet__vehicles=3), "a")["vehicle"] == "av0"


@BOTH
def test_a_driver_is_told_why_not_and_either_is_carried(base):
    result = run_trips(riders("d 0 0 5 0 0 driver", "e 0 0 5 0 0 either", columns="role"), base)
    assert "driver's trip" in trip(result, "d")["reason"]
    assert (trip(result, "e")["role"], trip(result, "e")["vehicle"]) == ("rider", "av0")


def test_a_trip_of_no_length_rides_free_or_has_no_rate():
    nowhere = riders("a 3 0 3 0 0")
    assert trip(run_trips(nowhere, INSERTION), "a")[["pickup", "dropoff", "payment"]].tolist() == [3, 3, 0]
    assert not trip(run_trips(nowhere, POSTED), "a")["served"]


@BOTH
def test_each_day_starts_at_the_depot_and_an_empty_one_costs_nothing(base):
    result = run_trips(riders("a 2 0 5 0 0 1", "a 2 0 5 0 0 3", columns="day"), base, fleet__rebalance=True)
    assert list(result.days["fleet_distance"]) == [5, 0, 5]


def test_in_zones_each_stop_costs_the_diagonal_and_a_vehicle_turns_only_on_arrival():
    matrix = table("origin destination distance\n A A 1\n A B 10\n B A 10\n B B 2")
    base = INSERTION | {
        "city": {"kind": "zones", "matrix": matrix, "speed": 60},
        "fleet": {"vehicles": 1, "depot": "A"},
    }
    result = run_trips("id origin destination announce\n a A B 0\n b A B 2", base, demand__flexibility=30)
    # Setting a down first adds 20 to the route, and going back for b first adds 22.
    assert result.trips[["pickup", "dropoff"]].to_numpy().tolist() == [[1, 11], [21, 31]]


FAR_CORNER = riders("a 20 0 25 0 0 5", "b 20 0 25 0 18 21", columns="latest_departure")


@BOTH
def test_rebalancing_brings_a_vehicle_to_where_a_rider_was_missed(base):
    assert run_trips(FAR_CORNER, base).summary["served"] == 0
    result = run_trips(FAR_CORNER.replace("18 21", "23 25"), base, fleet__rebalance=True, fleet__vehicles=3)
    assert trip(result, "b")["served"]
    assert result.summary["fleet_distance"] == 25


def test_the_centre_bears_the_empty_drive_up_to_where_a_rider_ends_it():
    result = run_trips(FAR_CORNER.replace("18 21", "18 30"), POSTED, fleet__rebalance=True)
    # It sets off when a gives up at minute 5, and has gone 13 blocks by minute 18.
    assert (trip(result, "b")["payment"], result.summary["centre_balance"]) == (12, -13)


def test_rebalancing_takes_the_least_driving_in_all():
    trips = riders(
        "a 10 0 20 0 0 20", "b 0 10 0 20 0 20", "c 0 30 1 30 30 30", "d 30 0 30 1 30 30", columns="latest_departure"
    )
    trips = table(trips).assign(latest_arrival=[20, 20, None, None])
    result = run_trips(trips, INSERTION, fleet__rebalance=True, fleet__vehicles=2)
    assert result.summary["fleet_distance"] == 20 + 20 + 10 + 10


@pytest.mark.parametrize("name", ["city", "posted-price"])
def test_the_ready_scenarios_use_their_fleets_and_repeat(name):
    result = run(name, days=2)
    assert result.summary["fleet_served"] > 20
    pd.testing.assert_frame_equal(run(name, days=2).legs, result.legs)
