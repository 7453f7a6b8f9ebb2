"""`time_route` against a plain version, which first makes the whole timetable and then checks each promise."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridelab.environment.cities.zones.zones import Matrix
from ridelab.environment.traffic.timing import Timing
from ridelab.mechanisms.routes.evaluator import time_route
from ridelab.mechanisms.routes.promises import write_all_stops
from ridelab.mechanisms.routes.records import NONE, REQUEST, RULES, STOP, VEHICLE
from ridelab.runtime.compiled import kernel

STEADY, RUSH = Timing(0, {}), Timing(0, {"0:04": 0.5, "0:12": 2, "0:20": 1})
PLACES, SLACK = 4, 1e-9
seeds = st.integers(0, 2**32 - 1)


@kernel
def holds(setting, vehicle, stops, order, count, turns, puts_off):
    return time_route(setting, vehicle, stops, order, count, turns, puts_off)[0]


class Case:
    """A random route among few places, so that stops are often shared. Whole minutes put many times on a limit."""

    def __init__(self, seed, plain=False):
        rng = np.random.default_rng(seed)

        def limit(low, high, chance=0.3, none=np.inf):
            return float(rng.integers(low, high)) if rng.random() < chance else none

        self.timing = STEADY if plain or rng.random() < 0.5 else RUSH
        self.minutes = np.array([[limit(1, 5, 0.98) for _ in range(PLACES)] for _ in range(PLACES)])
        np.fill_diagonal(self.minutes, float(plain))
        limits = limit(1, 4), 2, limit(4, 16, 0.9 if plain else 0.3), np.inf if plain else limit(0, 5)
        self.rules = np.array([(*limits, rng.random() < 0.5, False, False)], RULES)[0]
        requests = np.zeros(rng.integers(4), REQUEST)
        for request in requests:
            request["origin"], request["destination"] = ends = rng.choice(PLACES, 2, replace=False)
            request["duration"], request["heads"] = min(self.minutes[tuple(ends)], 9), rng.integers(1, 3)
            request["ready"], request["earliest_arrival"] = limit(0, 15, none=0), limit(5, 25, none=-np.inf)
            request["latest_departure"], request["latest_arrival"] = limit(5, 30), limit(10, 40)
            request["stop_time"] = rng.integers(3)
        self.stops = stops = np.zeros(2 * len(requests), STOP)
        write_all_stops(requests, stops, 0)
        turn = np.sort(rng.random((len(requests), 2)), axis=1).ravel()
        self.vehicle = vehicle = np.zeros(1, VEHICLE)[0]
        vehicle["place"], vehicle["turn_place"], vehicle["depot"] = rng.integers(PLACES, size=3)
        vehicle["ends"], vehicle["turn_begins"], vehicle["turn_ends"] = 1, 2, 2
        vehicle["seats"], vehicle["shift_end"], self.turns = rng.integers(3, 6), limit(15, 45), rng.random() < 0.3
        self.order = np.argsort(turn)
        if len(stops) and not plain and rng.random() < 0.4:  # the first rider got in here, or before
            self.order, vehicle["aboard"], stops[1]["pickup"] = self.order[self.order != 0], stops[0]["heads"], NONE
            stops[1]["boarded"], stops[1]["left"] = (0, 1) if rng.random() < 0.5 else (-3, -2)

    def holds(self, puts_off=False):
        setting = Matrix(2 * self.minutes, self.minutes), self.timing.speeds, self.rules
        return holds(setting, self.vehicle, self.stops, self.order, len(self.order), self.turns, puts_off)

    def plain(self, not_before):
        """Return when each stop begins, and the promises that are broken."""
        vehicle, stops, rules, timing, order = self.vehicle, self.stops, self.rules, self.timing, self.order.tolist()
        place, *start = (vehicle["turn_" * self.turns + name] for name in ("place", "begins", "ends"))
        places = [int(each.real) for each in (place, *stops["place"][order])]
        halts, halt_of, broken, aboard = [start], {}, set(), vehicle["aboard"]
        for index, way in zip(order, pairwise(places), strict=True):
            stop, (begins, ends), minutes = stops[index], halts[-1], self.minutes[way]
            if minutes == np.inf:
                return {}, {"road"}
            if minutes == 0 and not_before[index] <= begins + SLACK:
                halts[-1][1] = max(ends, begins + stop["stop_time"])
            else:
                there = timing.arrive(ends, minutes)
                halts.append([moment := max(there, not_before[index]), moment + stop["stop_time"]])
                broken |= {"hold"} if aboard and moment - there > rules["max_hold"] + SLACK else set()
            halt_of[index], aboard = halts[-1], aboard + stop["heads"]
            broken |= {"seats"} if aboard > vehicle["seats"] else set()
        for index, (begins, _) in halt_of.items():
            stop = stops[index]
            broken |= {"deadline"} if begins > stop["deadline"] + SLACK else set()
            if stop["heads"] < 0:
                halt = halt_of.get(stop["pickup"], start if stop["boarded"] == start[0] else [None, stop["left"]])
                direct = timing.arrive(halt[1], stop["duration"]) - halt[1]
                longest = min(rules["max_ride"], rules["stretch"] * direct + rules["allowance"])
                broken |= {"ride"} if begins - halt[1] > longest + SLACK else set()
        depot = int(vehicle["depot"].real)
        home = self.minutes[places[-1], depot] if rules["returns"] and places[-1] != depot else 0.0
        if home == np.inf or timing.arrive(halts[-1][1], home) > vehicle["shift_end"] + SLACK:
            broken.add("shift")
        return {index: halt[0] for index, halt in halt_of.items()}, broken

    def check(self, puts_off=False):
        kept = self.holds(puts_off)
        begins, broken = self.plain(self.stops["not_before"])
        assert kept == (not broken)
        if kept:
            assert self.stops["begins"][self.order].tolist() == pytest.approx([*begins.values()])
        return broken


@settings(max_examples=200)
@given(seeds)
def test_times_and_promises_are_those_of_the_plain_version(seed):
    Case(seed).check()


def test_each_promise_alone_can_fail_a_route():
    outcomes = Counter(" ".join(Case(seed).check()) for seed in range(1000))
    assert all(outcomes[broken] for broken in ("", "road", "hold", "seats", "deadline", "ride", "shift"))


def test_putting_off_finds_the_earliest_timetable_that_keeps_the_limits_on_rides():
    saved = 0
    for seed in range(500):
        case = Case(seed, plain=True)
        stops, rules, earliest = case.stops, case.rules, case.stops["ready"].copy()
        longest = np.minimum(rules["max_ride"], rules["stretch"] * stops["duration"] + rules["allowance"])
        for _ in range(60):  # whole minutes, so a timetable that still moves after this never settles
            begins, broken = case.plain(earliest)
            if "ride" not in broken:
                break
            for index in range(1, len(stops), 2):
                needed = begins[index] - longest[index] - stops["stop_time"][index]
                earliest[index - 1] = max(earliest[index - 1], needed)
        at_once = case.holds()
        assert case.holds(puts_off=True) == (not broken)
        if not broken:
            assert stops["begins"][case.order].tolist() == pytest.approx([*begins.values()])
            saved += not at_once
    assert saved > 10


@given(seeds)
def test_with_no_order_the_stops_are_taken_as_they_stand_and_a_given_leg_is_not_looked_up(seed):
    case = Case(seed, plain=True)
    case.order = np.arange(len(case.stops))
    kept, begins = case.holds(), case.stops["begins"].tolist()
    case.stops["has_leg"], case.stops["begins"], case.rules["returns"] = True, 0, False
    if kept:
        setting = Matrix(*np.full((2, PLACES, PLACES), np.inf)), STEADY.speeds, case.rules
        assert holds(setting, case.vehicle, case.stops, None, len(case.stops), case.turns, False)
        assert case.stops["begins"].tolist() == begins
