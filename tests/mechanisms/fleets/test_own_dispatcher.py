"""Dispatchers written on the public base class."""

import re
import runpy
from pathlib import Path

import pandas as pd
import pytest

import ridelab
from ridelab import mechanisms as m
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.tests.mechanisms.fleets.towns import KINDS, random_town
from ridelab.tests.worked import BLOCKS, run, run_trips, trip

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")

DOCS = Path(__file__).parents[3] / "docs"
TWO_VEHICLES = BLOCKS | {"centre": {}, "mechanism": {"kind": "own"}, "fleet": {"vehicles": 2, "depot": [0, 0]}}
ONE_RIDER = "id ox oy dx dy announce value\na 10 0 12 0 0 99"
AND_A_LATER = ONE_RIDER + "\nb 0 0 0 1 3 99"


class OwnSettings(m.MechanismSettings):
    """A dispatcher for one test."""

    kind: str = "own"


class Own(m.FleetMechanism):
    Settings = OwnSettings

    def price(self, market, insertion):
        return 2 * market.distance[insertion.trip]


@pytest.fixture(autouse=True)
def _registered_for_one_test(monkeypatch):
    monkeypatch.setattr(MECHANISMS, "registered", {})


def use(**methods):
    m.register(type("Own", (Own,), methods))


def test_the_surge_turns_riders_away_by_price_and_keeps_vehicles_for_the_rest():
    source = (DOCS / "examples/surge_price.py").read_text(encoding="utf-8")
    assert len(source.splitlines()) < 60
    assert re.findall(r"```python\n(.*?)```", (DOCS / "own-dispatcher.md").read_text("utf-8"), re.DOTALL)[0] in source
    example = runpy.run_path(str(DOCS / "examples/surge_price.py"))
    flat, surge = example["run"](0), example["run"](2)
    surge.verify()
    without, with_surge = (result.trips["reason"].value_counts() for result in (flat, surge))
    assert with_surge["the quote was above the rider's value"] > 2 * without["the quote was above the rider's value"]
    assert with_surge["no vehicle could fit the trip in"] < without["no vehicle could fit the trip in"] / 2
    assert surge.summary["mean_wait"] < flat.summary["mean_wait"]
    riders = surge.trips[surge.trips["served"]].sort_values("announce")
    assert list(riders["payment"]) == pytest.approx(list(riders["quote"]))
    rates = riders["payment"] / riders["direct_distance"]
    assert (rates.iloc[0], rates.max()) == pytest.approx((0.5, 1.5))


def test_nobody_accepts_an_absurd_price_though_the_demand_states_no_values():
    use(price=lambda self, market, insertion: 1e6)
    assert not run_trips("id ox oy dx dy announce\na 1 0 9 0 0", TWO_VEHICLES).summary["served"]


@pytest.mark.parametrize("kind", KINDS)
def test_quoting_one_by_one_books_as_insertion_does(kind):
    use(asks=())
    for seed in range(2):
        town = random_town(kind, seed, {"kind": "insertion"}, rebalance=True)
        town["demand"]["path"].pop("value")
        theirs, ours = run(town).trips, run(town | {"mechanism": {"kind": "own"}}).trips
        pd.testing.assert_frame_equal(ours.drop(columns="quote"), theirs.drop(columns="quote"))


def test_a_dispatcher_sees_position_load_and_stops():
    seen = {}
    use(on_round=lambda self, market: seen.update({market.now: list(self.fleet)}))
    run_trips(AND_A_LATER, TWO_VEHICLES, fleet__vehicles=1, demand__flexibility=10)
    assert seen[0] == [m.VehicleState(0, 0j, 4, 0, (), on_duty=True)]
    assert (seen[3][0].position, seen[3][0].load, [stop.place for stop in seen[3][0].stops]) == (3, 0, [10, 12])
    assert (seen[10][0].position, seen[10][0].load, len(seen[10][0].stops)) == (10, 1, 1)


def test_an_insertion_states_what_then_happens():
    offered = []
    use(price=lambda self, market, insertion: offered.append(insertion) or 1.0)
    run_trips(ONE_RIDER, TWO_VEHICLES)
    assert [(each.vehicle, each.added, each.pickup, each.dropoff) for each in offered] == [(0, 12, 10, 12)]


def test_an_insertion_that_is_out_of_date_is_not_booked():
    kept = []

    def choose(self, market, trip):
        kept.append(self.fleet.cheapest_insertion(trip))
        self.fleet.send_to_wait(0, 5 + 5j)
        return kept[0]

    use(choose=choose)
    with pytest.raises(ValueError, match="out of date"):
        run_trips(ONE_RIDER, TWO_VEHICLES)


def test_a_reassigned_rider_is_told_and_the_first_vehicle_stops():
    def on_round(self, market):
        if market.now == 3:
            assert self.fleet.reassign(self.fleet.cheapest_insertion(0))

    use(on_round=on_round)
    result = run_trips(AND_A_LATER, TWO_VEHICLES, record__messages=True)
    assert (trip(result, "a")["vehicle"], trip(result, "a")["payment"]) == ("av1", 4)
    assert result.legs.loc[result.legs["vehicle"] == "av0", "distance"].iloc[0] == 3
    assert (result.messages["kind"] == "Confirmation").sum() == 3


def test_a_booked_rider_who_is_refused_is_told_and_one_on_board_is_not_refused():
    def on_round(self, market):
        if market.now == 3:
            assert self.fleet.refuse(0, "the vehicle was needed elsewhere")
        elif self.fleet[0].load or self.fleet[1].load:
            assert not self.fleet.refuse(1, "too late")

    use(on_round=on_round)
    result = run_trips(AND_A_LATER.replace("0 1 3", "0 5 3"), TWO_VEHICLES)
    assert (trip(result, "a")["reason"], trip(result, "a")["payment"]) == ("the vehicle was needed elsewhere", 0)
    assert trip(result, "b")["served"]


@pytest.mark.parametrize("kind", KINDS)
def test_promises_hold_however_riders_are_moved_and_refused(kind):
    done = []

    def on_round(self, market):
        waiting = [stop.trip for vehicle in self.fleet for stop in vehicle.stops if stop.action == m.PICKUP]
        for booked in self.terms.rng.choice(waiting, 3).tolist() if waiting else ():
            if self.terms.rng.random() < 0.05:
                done.append(self.fleet.refuse(booked, "called off"))
            elif self.fleet._plans.vehicle_of[booked] >= 0 and (other := self.fleet.cheapest_insertion(booked)):
                done.append(self.fleet.reassign(other))

    use(on_round=on_round, asks=())
    for seed in range(4):
        trips = run(random_town(kind, seed, {"kind": "own"}, vehicles=5)).trips  # verifies every promise
        assert (trips["served"] == trips["reason"].isna()).all()
    assert sum(done) > 20


def test_the_guides_second_dispatcher_shortens_waits():
    example = runpy.run_path(str(DOCS / "examples/surge_price.py"))
    changes = {"mechanism.kind": "surge", "demand.people": 80, "fleet.vehicles": 8}
    cheapest = ridelab.run("posted-price", set=changes)
    exec(re.findall(r"```python\n(.*?)```", (DOCS / "own-dispatcher.md").read_text("utf-8"), re.DOTALL)[1], example)
    m.register(example["Soonest"])
    soonest = ridelab.run("posted-price", set=changes)
    soonest.verify()
    assert soonest.summary["mean_wait"] < cheapest.summary["mean_wait"]
