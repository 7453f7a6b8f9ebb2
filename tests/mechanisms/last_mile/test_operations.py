"""The last mile with stops, speeds, parties, unlike taxis and offers that can be refused."""

from itertools import pairwise, permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import ridelab
from ridelab.environment.traffic.timing import Timing
from ridelab.mechanisms.last_mile.batch import Choice, Operations, batch_of
from ridelab.mechanisms.last_mile.exact import Exact
from ridelab.mechanisms.last_mile.local_search import LocalSearch
from ridelab.mechanisms.routes.records import REQUEST, RULES, VEHICLE
from ridelab.tests.mechanisms.last_mile.batches import random_batch, seeds
from ridelab.tests.worked import BLOCKS, run, run_trips, table, trip

HUB = BLOCKS | {"centre": {}, "mechanism": {"kind": "last-mile"}, "fleet": {"vehicles": 1, "depot": [0, 0]}}
RUSH = Timing(0, {"0:03": 0.5, "0:09": 1.5, "0:14": 1})


def timed_batch(seed):
    plain, rates = random_batch(seed, riders=(2, 5))
    rng, count = np.random.default_rng([seed, 2]), plain.riders
    requests = np.zeros(count, REQUEST)
    requests["heads"], requests["stop_time"] = rng.choice([1, 1, 2, 3], count), rng.choice([0, 1, 1, 3], count)
    requests["earliest_arrival"] = np.where(rng.random(count) < 0.3, rng.uniform(0, 15, count), -np.inf)
    requests["latest_arrival"] = np.where(rng.random(count) < 0.3, rng.uniform(8, 25, count), np.inf)
    requests["duration"], requests["most_riding"] = plain.minutes[-1, :-1], np.inf
    taxis = np.zeros(3, VEHICLE)
    taxis["seats"], taxis["shift_end"] = rng.integers(2, 6, 3), rng.choice([18, 25, np.inf], 3)
    taxis = taxis[: rng.integers(1, 4)]
    rules = np.array([(rng.choice([1.5, np.inf]), 2, rng.choice([14, np.inf]), 3, True, False, False)], RULES)[0]
    operations = Operations.of(0.0, RUSH.speeds, rules, requests, taxis)
    seats = int(taxis["seats"].max())
    return batch_of(
        plain.distance, plain.minutes, len(taxis), seats, positive_weights=True, operations=operations
    ), rates


def loss_of(batch, taxi, route, rates):
    """Drive a route step by step. The loss is infinite if it breaks a rule."""
    _, rules, requests, _, taxis = batch.operations
    begins = ends = leaves = requests["stop_time"][list(route)].max()
    ridden, fares, allowed = 0.0, 0.0, requests["heads"][list(route)].sum() <= taxis["seats"][taxi]
    for last, rider in pairwise([-1, *route]):
        leg, own = (batch.distance[last, rider], batch.minutes[last, rider]), requests[rider]
        if leg[0] == np.inf:
            return np.inf
        there, ridden = RUSH.arrive(ends, leg[1]), ridden + leg[0]
        begins, ends = RUSH.next_stop(begins, ends, leg, own["earliest_arrival"], own["stop_time"])
        longest = min(rules["stretch"] * (RUSH.arrive(leaves, own["duration"]) - leaves) + 2, rules["max_ride"])
        allowed &= begins <= min(own["latest_arrival"], leaves + longest, there + 3) + 1e-9
        allowed &= ridden < 2 * batch.direct[rider] - 1e-10
        fares += rates[rider] * (2 * batch.direct[rider] - ridden)
    back = RUSH.arrive(ends, batch.minutes[route[-1], -1])
    return ridden - fares if allowed and back < np.inf and back <= taxis["shift_end"][taxi] + 1e-9 else np.inf


def least_losses(batch, rates):
    """By the set of riders carried, over every way to give each taxi a route or none."""
    best = {frozenset(): 0.0}
    routes = [order for size in range(1, batch.riders + 1) for order in permutations(range(batch.riders), size)]
    for taxi in range(batch.taxis):
        own = [(set(route), loss) for route in routes if (loss := loss_of(batch, taxi, route, rates)) < np.inf]
        for carried, so_far in list(best.items()):
            for riders, loss in own:
                if not riders & carried:
                    best[carried | riders] = min(best.get(carried | riders, np.inf), so_far + loss)
    return best


@settings(max_examples=60)
@given(seeds)
def test_the_exact_solver_is_still_exact_and_the_search_keeps_the_rules(seed):
    batch, rates = timed_batch(seed)
    best = least_losses(batch, rates)
    assert max(map(len, best)) <= batch.capacity
    for count in range(1, batch.riders + 1):
        choice = Choice.any_of(np.ones(batch.riders, np.bool_), count)
        least = min((loss for carried, loss in best.items() if len(carried) == count), default=None)
        exact = Exact(batch).cheapest(choice, rates, 1.0)
        assert (exact and exact.loss(rates, 1.0)) == (least if least is None else pytest.approx(least))
        for routing in filter(None, (exact, LocalSearch(batch, np.random.default_rng(0)).cheapest(choice, rates, 1.0))):
            taxis = routing.taxis(batch.kinds)
            driven = sum(loss_of(batch, taxi, route, rates) for taxi, route in zip(taxis, routing.routes, strict=True))
            assert len(set(taxis)) == len(taxis)
            assert driven == pytest.approx(routing.loss(rates, 1.0))


def test_a_taxi_fills_in_one_stop_and_stands_at_each_home():
    result = run_trips("id ox oy dx dy announce rate\na 0 0 4 0 0 9\nb 0 0 8 0 0 9", HUB, city__stop_time=1)
    assert (list(result.trips["pickup"]), list(result.trips["dropoff"])) == ([0, 0], [5, 10])
    assert list(result.payments["time"]) == [5, 10]


def test_a_party_gets_the_van_and_one_that_fits_nothing_outbids_nobody():
    trips = "id ox oy dx dy announce rate passengers\na 0 0 4 0 0 2 5\nb 0 0 0 4 0 2 1\nc 0 0 5 0 0 9 7"
    result = run_trips(trips, HUB, fleet__vehicles=2, fleet__path=table("id seats\ncar 2\nvan 6"))
    assert list(result.trips["vehicle"].fillna("")) == ["van", "car", ""]
    assert trip(result, "c")["reason"] == "the party is larger than any vehicle"


def test_a_taxi_is_back_within_its_shift():
    trips = "id ox oy dx dy announce rate\nnear 0 0 4 0 0 2\nfar 0 0 0 6 0 9"
    result = run_trips(trips, HUB, fleet__path=table("id shift_end\ntaxi 10"))
    assert trip(result, "near")["served"]
    assert trip(result, "far")["reason"] == "no taxi at the hub could fit the trip in"


def test_an_arrive_by_booking_is_promised_its_arrival():
    trips = "id ox oy dx dy earliest latest_arrival rate\na 0 0 4 0 0 - 9\nb 0 0 8 0 - 10 9"
    on_time = run_trips(trips, HUB, city__stop_time=1, demand__flexibility=2)
    assert (trip(on_time, "b")["dropoff"], trip(on_time, "b")["latest_arrival"]) == (10, 10)
    assert run_trips(trips, HUB, city__stop_time=1.5, demand__flexibility=2).summary["served"] == 1


def test_taxis_need_one_hub():
    with pytest.raises(ridelab.InputError, match="last-mile needs one hub"):
        run_trips(
            "id ox oy dx dy announce\na 0 0 4 0 0",
            HUB,
            fleet__vehicles=2,
            fleet__path=table("start_x start_y\n0 0\n1 0"),
        )


@pytest.mark.parametrize("solver", ["exact", "local-search"])
@pytest.mark.filterwarnings("ignore::ridelab.InputWarning")
def test_the_scenario_keeps_every_rule_with_everything_on(solver):
    vehicles = pd.DataFrame({"seats": [2, 4, 3], "shift_end": [None, "23:00", None]})
    changes = {"fleet__path": vehicles, "fleet__max_ride": 25, "city__speed_by_time": {"0:00": 0.8}}
    result = run(
        "last-mile", mechanism__solver=solver, demand__people=30, demand__duration=20, city__stop_time=1, **changes
    )
    assert result.summary["served"] > 5
    assert result.legs["seats"].nunique() > 1


class TestRefusals:
    """Both bid enough. But the bus costs `bus` 1.6 in all, and the taxi more."""

    TRIPS = "id ox oy dx dy announce rate usual_mode\ncar 0 0 8 0 0 9 car\nbus 0 0 4 0 0 9 bus"
    BASE = HUB | {"behaviour": {"refuse_losses": True}, "modes": {"bus": {"speed": 60, "fare": 1.2, "wait": 0}}}

    def run(self, **changes):
        return run_trips(self.TRIPS, self.BASE, costs__per_hour=6, record__messages=True, **changes)

    def test_the_batch_is_planned_again_without_whoever_refuses(self):
        result = self.run()
        assert not trip(result, "bus")["served"]
        assert (trip(result, "car")["payment"], trip(result, "car")["quote"]) == pytest.approx((8, 8))
        assert list(result.messages.loc[result.messages["kind"] == "Quote", "receiver"]) == ["bus", "car", "car"]
        assert result.summary["truthful"] == 0

    def test_with_one_try_the_taxi_stays(self):
        result = self.run(centre__tries=1)
        assert trip(result, "car")["reason"] == "another rider of the same taxi refused their offer"
        assert result.summary["fleet_distance"] == 0
