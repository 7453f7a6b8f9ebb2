"""Stop times, speeds by time of day, parties and seats, from a trips file to a verified result."""

import json
from dataclasses import replace
from functools import cache
from typing import Literal

import numpy as np
import pytest

import ridelab
from ridelab.mechanisms import DROPOFF, PICKUP, Itinerary, Mechanism, MechanismSettings, Stop
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.simulation.scenario.demand import build_demand
from ridelab.tests.test_every_combination import PLACES, trips_between
from ridelab.tests.worked import BLOCKS, run, run_trips, scenario_of, table, trip

PRIVATE_CARS = ["matching", "greedy", "stable", "menus", "auction", "carpool"]
RUSH = {"7:00": 0.5, "7:20": 1.0}
VAN = BLOCKS | {
    "centre": {"interval": 1},
    "mechanism": {"kind": "insertion"},
    "fleet": {"vehicles": 1, "depot": [0, 0]},
}
PAIR = """
id role   ox oy dx dy earliest value
d  driver 0  0  20 0  420      -
r  rider  2  0  18 0  420      9
"""
CAR = """
id role   ox oy dx dy earliest value passengers seats
d  driver 0  0  10 0  420      -     -          {}
a  rider  0  0  10 0  420      9     {}         -
"""


def times(result, id):
    return tuple(trip(result, id)[["pickup", "dropoff"]])


@pytest.mark.parametrize("kind", PRIVATE_CARS)
def test_a_pair_makes_two_stops(kind):
    result = run_trips(PAIR, mechanism__kind=kind, city__stop_time=2, costs__per_hour=6)
    assert (times(result, "r"), times(result, "d")) == ((422, 440), (420, 444))
    assert list(result.trips["ride_time"]) == [24, 16]
    assert list(result.trips["detour"]) == [4, 0]
    assert list(result.trips["cost"]) == pytest.approx([20 + 2.4, 1.8])


@pytest.mark.parametrize("kind", PRIVATE_CARS)
def test_the_stops_must_fit_the_drivers_window(kind):
    for flexibility, served in ((3.99, 0), (4, 2)):
        result = run_trips(PAIR, mechanism__kind=kind, city__stop_time=2, demand__flexibility=flexibility)
        assert result.summary["served"] == served


@pytest.mark.parametrize("kind", PRIVATE_CARS)
def test_a_pair_in_the_rush_hour(kind):
    """2 blocks take until 7:04. From 7:05 the ride covers 7.5 by 7:20, and the other 8.5 at full speed."""
    result = run_trips(PAIR, mechanism__kind=kind, city__stop_time=1, city__speed_by_time=RUSH)
    assert times(result, "r") == pytest.approx((424, 448.5))
    assert times(result, "d") == pytest.approx((420, 451.5))
    assert list(result.trips["direct_time"]) == [30, 26]
    assert list(result.trips["latest_arrival"]) == [460, 456]
    assert list(result.trips["detour"]) == pytest.approx([1.5, 0])


def test_going_alone_costs_the_time_that_it_takes_in_traffic():
    result = run_trips(PAIR, city__speed_by_time=RUSH, costs__per_hour=60)
    assert list(result.trips["cost_alone"]) == [20 + 30, 16 + 26]


def test_a_carpool_leaves_after_the_rush_if_time_is_dear():
    result = run_trips(PAIR, mechanism__kind="carpool", city__speed_by_time=RUSH, costs__per_hour=60)
    assert times(result, "d") == pytest.approx((436, 458))  # any later, and the rider would be late


def test_a_carpool_fills_in_one_stop():
    trips = """
    id role   ox oy dx dy earliest stop_time
    d  driver 0  0  10 0  420      -
    a  rider  1  0  5  0  420      5
    b  rider  1  0  9  0  420      -
    """
    result = run_trips(trips, mechanism__kind="carpool", city__stop_time=1)
    assert [times(result, id) for id in "abd"] == [(421, 430), (421, 439), (420, 441)]
    assert list(result.trips["ride_time"]) == [21, 4, 13]


@pytest.mark.parametrize("kind", PRIVATE_CARS)
@pytest.mark.parametrize(("seats", "party", "fits"), [("-", 3, True), ("-", 4, False), (1, 2, False), (6, 5, True)])
def test_a_party_needs_seats(kind, seats, party, fits):
    result = run_trips(CAR.format(seats, party), mechanism__kind=kind)
    assert result.summary["served"] == 2 * fits
    if fits:
        assert (result.legs["riders"].max(), result.summary["occupancy"]) == (party, party + 1)
    else:
        assert "too large" in trip(result, "a")["reason"]
        assert result.summary["occupancy"] == (party + 1) / 2


def test_a_seat_is_used_again():
    trips = """
    id role   ox oy dx dy earliest seats
    d  driver 0  0  20 0  420      1
    a  rider  0  0  9  0  420      -
    b  rider  10 0  20 0  420      -
    c  rider  8  0  12 0  420      -
    """
    assert list(run_trips(trips, mechanism__kind="carpool").trips["served"]) == [True, True, True, False]


def test_an_arrive_by_booking():
    trips = "id ox oy dx dy latest_arrival\na 0 0 10 0 7:25"
    assert tuple(trip(run_trips(trips, VAN), "a")[["earliest", "latest_departure", "served"]]) == (415, 435, True)
    slow = trip(run_trips(trips, city__speed_by_time=RUSH, demand__lead=5), "a")
    assert tuple(slow[["announce", "earliest", "latest_departure"]]) == (405, 410, 430)


@pytest.mark.parametrize(
    ("column", "cell"),
    [("seats", "leather"), ("passengers", 2.5), ("passengers", 480), ("stop_time", 480), ("earliest_arrival", "soon")],
)
def test_a_column_that_means_something_else_is_passed_over_unless_it_is_named(column, cell):
    trips = f"id role ox oy dx dy earliest {column}\nd driver 0 0 9 0 420 {cell}\nr rider 0 0 9 0 420 {cell}"
    with pytest.warns(ridelab.InputWarning, match=f"not read as {column}"):
        assert times(run_trips(trips), "r") == (420, 429)
    if (column, cell) != ("passengers", 480):
        with pytest.raises(ridelab.InputError, match=f"column '{column}'"):
            run_trips(trips, demand__columns={column: column})


def test_an_earliest_arrival_after_the_latest_means_something_else():
    trips = "id ox oy dx dy earliest_arrival latest_arrival\na 0 0 9 0 {} 0:10"

    def read(time):
        return build_demand(ridelab.Scenario(**scenario_of(trips.format(time)))).trips(1).earliest_arrival.item()

    assert read("23:55") == -5
    with pytest.warns(ridelab.InputWarning, match="is after the latest arrival"):
        assert read("0:15") == -np.inf


def test_two_columns_of_seats_are_passed_over():
    with pytest.warns(ridelab.InputWarning, match="both headed 'seats', so neither is read"):
        assert run_trips(table(CAR.format(0, 1)).assign(Seats=0)).summary["served"] == 2


def test_riders_seats_are_noted():
    with pytest.warns(ridelab.InputWarning, match="meant as 'passengers'"):
        run_trips("id ox oy dx dy earliest seats\na 0 0 9 0 420 2")


def with_everything(kind, place, **changes):
    city, place_columns, depot = PLACES[place]
    trips, rng = trips_between(place_columns), np.random.default_rng(2)
    for column, choices in (("passengers", [1, 1, 2, 3]), ("seats", [np.nan, 1, 4]), ("stop_time", [np.nan, 0, 2])):
        trips[column] = rng.choice(choices, len(trips))
    scenario = {
        "city": city | {"stop_time": 0.5, "speed_by_time": {"7:05": 0.6, "7:25": 1.3, "12:10": 0.8}},
        "demand": {"kind": "file", "path": trips, "lead": 10},
        "costs": {"per_hour": 1.0, "delay_per_hour": 1.0},
        "centre": {"interval": 4},
        "mechanism": {"kind": kind},
        "fleet": {"depot": depot},
    }
    return run(scenario, **changes)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("kind", PRIVATE_CARS)
def test_every_mechanism_verifies_in_every_city(kind, place):
    assert with_everything(kind, place).summary["served"] > 0


@pytest.mark.parametrize("kind", PRIVATE_CARS)
def test_an_offer_states_the_times_that_then_happen(kind):
    changes = {"behaviour__refuse_losses": True, "record__messages": True, "costs__per_distance": 1.0}
    result = with_everything(kind, "plane", **changes)
    offers = [json.loads(content) for content in result.messages.query("kind == 'Proposal'")["content"]]
    last = {offer["trip"]: offer["ride"] for offer in offers if "ride" in offer}
    served = result.trips.query("served")
    assert len(served)
    assert served["gain"].min() >= -1e-9
    for row in served.itertuples():
        assert (last[row.id]["leave"], last[row.id]["arrive"]) == pytest.approx((row.pickup, row.dropoff), abs=1e-7)


def test_private_agreements_keep_the_same_rules():
    result = with_everything("matching", "grid", behaviour__backup="full")
    assert result.summary["private_pairs"] > 0


class OldSettings(MechanismSettings):
    kind: Literal["knows-no-stops"] = "knows-no-stops"


class Old(Mechanism[OldSettings]):
    """The first trip drives the second."""

    Settings = OldSettings

    def propose(self, market):
        stops = Stop(market.origin[1], PICKUP, 1), Stop(market.destination[1], DROPOFF, 1), Stop(market.destination[0])
        return [Itinerary(0, 420.0, stops)]

    def settle(self, market, replies):
        return ()


@pytest.mark.parametrize(
    ("key", "value"),
    [("city.stop_time", 1), ("city.speed_by_time", RUSH), ("demand.columns", {"passengers": "passengers"})],
)
def test_a_plug_in_is_refused_what_it_does_not_support(key, value, monkeypatch):
    monkeypatch.setitem(MECHANISMS.registered, "knows-no-stops", Old)
    with pytest.raises(ridelab.InputError, match=f"{key}.* needs a mechanism that supports"):
        run_trips(CAR.format(1, 2), mechanism__kind="knows-no-stops", **{key: value})


def test_a_plug_in_runs_as_before_on_a_file_that_has_the_columns(monkeypatch):
    monkeypatch.setitem(MECHANISMS.registered, "knows-no-stops", Old)
    with pytest.warns(ridelab.InputWarning) as notes:
        result = run_trips(table(CAR.format(1, 2)).assign(stop_time=5), mechanism__kind="knows-no-stops")
    assert [str(note.message).split()[2] for note in notes] == ["passengers", "seats", "stop_time", "value"]
    assert (times(result, "a"), result.summary["occupancy"]) == ((420, 430), 2)


@cache
def honest():
    return with_everything("carpool", "grid")


RIDER = "served and role == 'rider'"


@pytest.mark.parametrize(
    ("name", "rows", "column", "change", "fault"),
    [
        ("trips", RIDER, "stop_time", 9, "stop"),
        ("trips", RIDER, "passengers", 1, "riders differ"),
        ("trips", RIDER, "ride_time", 0.1, "ride_time"),
        ("trips", "served", "detour", 0.1, "detour"),
        ("trips", "served", "direct_time", 0.1, "detour"),
        ("legs", "distance > 0", "base_time", 0.1, "speed"),
        ("legs", "stop == 'pickup'", "stop_end", 9, "stop"),
    ],
)
def test_verify_finds_each_fault(name, rows, column, change, fault):
    for row in honest().tables[name].query(rows).index[:5]:
        table = honest().tables[name].copy()
        table.loc[row, column] += change
        with pytest.raises(ridelab.VerificationError, match=fault):
            replace(honest(), tables=honest().tables | {name: table}).verify()


def test_verify_finds_cars_that_ignore_the_rush_hour():
    scenario = honest().scenario | {"city": honest().scenario["city"] | {"speed_by_time": {}}}
    with pytest.raises(ridelab.VerificationError, match="speed"):
        replace(honest(), scenario=scenario).verify()


def test_verify_finds_a_drop_off_before_the_earliest_arrival():
    result = run_trips("id ox oy dx dy earliest earliest_arrival\na 0 0 9 0 420 435", VAN)
    assert trip(result, "a")["dropoff"] >= 435
    later = result.trips.assign(earliest_arrival=result.trips["dropoff"] + 1)
    with pytest.raises(ridelab.VerificationError, match="before its earliest arrival"):
        replace(result, tables=result.tables | {"trips": later}).verify()
