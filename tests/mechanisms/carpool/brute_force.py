"""Random small clearings in whole minutes, and their best plans and covers by trying everything."""

from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from ridelab.environment.cities.grid import GridSettings
from ridelab.environment.cities.zones import Matrix, Zones, ZonesSettings
from ridelab.environment.traffic.timing import Timing
from ridelab.mechanisms.carpool.meeting_points import MeetingPoints
from ridelab.mechanisms.carpool.plans import Planner
from ridelab.mechanisms.carpool.travellers import TRAVELLER

FUEL = 1.0
STARTS = np.arange(-10.0, 90.0)
# With factors of 1/2, 1 and 2, and whole minutes otherwise, every corner of a plan's cost is at one of these starts.
RUSH = {"0:08": 0.5, "0:16": 1.0, "0:24": 2.0, "0:30": 1.0}
FINE_STARTS = np.arange(0, 38, 1 / 16)
_CLOCK, _COVERED = [-1000, 8, 16, 24, 30, 1030], [-1000, 8, 12, 20, 32, 1032]


def later_in_the_rush(moments, minutes):
    return np.interp(np.interp(moments, _CLOCK, _COVERED) + minutes, _COVERED, _CLOCK)


def city_of(kind, rng):
    if kind == "grid":
        return GridSettings(width=7, height=7, speed=60).build()
    # A diagonal, one-way gaps and no triangle inequality.
    distance, time = rng.integers(1, 12, (2, 6, 6)).astype(float)
    gaps = rng.random((6, 6)) < 0.08
    distance[gaps] = time[gaps] = np.inf
    return Zones(ZonesSettings(matrix="unused"), np.array(list("abcdef"), object), Matrix(distance, time))


def planner_of(city, settings):
    return Planner(city, FUEL, MeetingPoints(city, settings))


def cost(one, left, arrived, driven, at_wheel):
    missed = np.maximum(one["busy_until"] - left, 0) + np.maximum(arrived - one["busy_from"], 0)
    hours = one["per_hour"] * (arrived - left) + one["delay_per_hour"] * abs(left - one["preferred"])
    return FUEL * driven + (hours + one["missed_per_hour"] * missed + one["driving_per_hour"] * at_wheel) / 60


def people_of(city, rng, count, round_trips=False):
    people = np.zeros(count, TRAVELLER)
    for row, one in enumerate(people):
        one["duration"] = np.inf
        while one["duration"] == np.inf:
            one["origin"], one["destination"] = city.sample(rng, 2)
            if rng.random() < 0.5 and row:  # a shared workplace makes ties
                one["destination"] = people[0]["destination"]
            one["distance"], one["duration"] = city.travel(one["origin"], one["destination"])
        one["earliest"] = rng.integers(8)
        one["latest_departure"] = one["earliest"] + rng.integers(25)
        one["latest_arrival"] = one["latest_departure"] + one["duration"] + rng.integers(8)
        one["preferred"] = rng.integers(one["earliest"], one["latest_departure"] + 1)
        for subject, most in (("per_hour", 20), ("delay_per_hour", 20), ("driving_per_hour", 60)):
            one[subject] = rng.integers(most) * (rng.random() < 0.7)
        one["missed_per_hour"] = rng.integers(100)
        one["busy_until"] = one["preferred"] + rng.integers(-5, 3) if rng.random() < 0.4 else -np.inf
        one["busy_from"] = one["preferred"] + one["duration"] + rng.integers(-2, 8) if rng.random() < 0.4 else np.inf
        one["known"] = rng.integers(6) if rng.random() < 0.2 else -np.inf
        one["may_drive"], one["may_ride"] = [(True, True), (True, True), (True, False), (False, True)][rng.integers(4)]
        one["alone"] = cost(one, one["preferred"], one["preferred"] + one["duration"], one["distance"], one["duration"])
    people["trip"] = people["person"] = np.arange(count)
    people["other"], people["may_park"], people["homeward"] = -1, True, rng.random(count) < 0.3
    if round_trips:
        half = count // 2
        people["person"], people["homeward"] = np.arange(count) % half, np.arange(count) >= half
        people["other"] = (np.arange(count) + half) % count
        for name in ("earliest", "latest_departure", "latest_arrival", "preferred", "busy_until", "busy_from"):
            people[name][half:] += 45
    return people


def with_operations(city, people, rng, rush):
    """Give people stop times, parties and seats, and perhaps the city a rush hour."""
    city.timing = Timing(0, RUSH if rush else {})
    people["stop_time"], people["passengers"] = rng.integers(0, 3, len(people)), rng.choice([1, 1, 2], len(people))
    people["seats"] = rng.integers(1, 6, len(people))
    people["latest_arrival"] += 25
    people["latest_departure"] += 6
    people["origin"][-1] = people["origin"][-2]  # so that stops are shared
    people["distance"], people["duration"] = city.travel_many(people["origin"], people["destination"])


def best_value(planner, people, group):
    """The most that this driver and these riders are worth, over every order, meeting point and start."""
    crew, best = people[list(group)], -np.inf
    options = [column[0] for column in planner.meeting_points.options(people, np.array([group]))]
    choices = [np.flatnonzero(~np.isnan(places)) for places in options[0]]
    known, starts, later = crew["known"].max(), STARTS, np.add
    if planner.city.timing.varies:
        starts, later = FINE_STARTS, later_in_the_rush
    for order in permutations(range(2, 2 * len(group))):
        if any(order.index(stop) > order.index(stop + 1) for stop in range(2, 2 * len(group), 2)):
            continue
        for chosen in product(*choices):
            place, _, driven, minutes = (column[np.arange(len(chosen)), chosen] for column in options)
            clock, length, here, stand, heads, fits = {0: starts}, 0.0, 0, 0.0, 0, True
            for stop in (*order, 1):
                distance, time = planner.city.travel(place[here], place[stop])
                if stop != 1 and distance == time == 0:
                    clock[stop], stand = clock[here], max(stand, crew["stop_time"][stop // 2])
                else:
                    clock[stop], stand = later(clock[here] + stand, time), crew["stop_time"][stop // 2]
                heads += crew["passengers"][stop // 2] * (-1 if stop % 2 else 1)
                length, here, fits = length + distance, stop, fits and heads <= crew["seats"][0]
            if length == np.inf or not fits:
                continue
            value = 0.0
            for member, one in enumerate(crew):
                ends = [2 * member, 2 * member + 1]
                left, arrived = (
                    (later if driven[end] else np.add)(clock[end], way * minutes[end])
                    for end, way in zip(ends, (-1, 1), strict=True)
                )
                at_wheel = (clock[ends[0]] - left) * (driven[ends[0]] > 0)
                at_wheel += (arrived - clock[ends[1]]) * (driven[ends[1]] > 0)
                own = (driven[ends].sum(), at_wheel) if member else (length, arrived - left)
                value = value + one["alone"] - cost(one, left, arrived, *own)
                fits &= (left >= max(one["earliest"], known)) & (left <= one["latest_departure"])
                fits &= arrived <= one["latest_arrival"]
            best = max(best, value[fits].max(initial=-np.inf))
    return best


def all_groups(people, size):
    for driver in np.flatnonzero(people["may_drive"]).tolist():
        riders = np.flatnonzero(people["may_ride"] & (people["person"] != people["person"][driver])).tolist()
        for seats in range(1, size):
            yield from ((driver, *some) for some in combinations(riders, seats))


def best_cover(values, people, cars):
    """The greatest total of disjoint groups that leaves no car at work."""

    @cache
    def best(free, riding):
        if not free:
            if cars == "own":
                fine = all(people["other"][rider] in (-1, *riding) for rider in riding)
            else:
                fine = sum(1 - 2 * people["homeward"][rider] for rider in riding if people["other"][rider] >= 0) == 0
            return 0.0 if fine else -np.inf
        first = min(free)
        with_first = [
            value + best(free - set(group), riding | set(group[1:]))
            for group, value in values.items()
            if first in group and free >= set(group)
        ]
        return max([best(free - {first}, riding), *with_first])

    return best(frozenset(range(len(people))), frozenset())
