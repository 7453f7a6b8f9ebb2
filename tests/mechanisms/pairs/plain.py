"""Small random markets, and the pair rule and the best plan worked out with plain loops."""

from itertools import pairwise

import numpy as np
import pandas as pd

from ridelab.environment.cities import CITIES
from ridelab.environment.cities.zones import Matrix, Zones
from ridelab.environment.demand.trips import DRIVER, RIDER

EPS = 1e-9


def city_of(kind, rng):
    if kind == "zones":  # not symmetric, with a diagonal, and no triangle inequality
        distance = rng.integers(1, 12, (7, 7)).astype(float)
        matrix = Matrix(distance, rng.integers(1, 12, (7, 7)).astype(float))
        return Zones(CITIES.find("grid")(), np.array(list("abcdefg"), dtype=object), matrix)
    if kind == "sphere":
        return CITIES.find("plane")(width=0.2, height=0.2, speed=60).build().using_lonlat()
    return CITIES.find(kind)(width=14, height=14, speed=60).build()


def arrive(city, now, minutes):
    """Drive through the day's periods one by one."""
    periods = city.timing.speeds[:, :2].tolist()
    if not periods or minutes == np.inf:
        return now + minutes
    while True:
        midnight = now // 1440 * 1440
        for (_, factor), (end, _) in pairwise(periods):
            if (left := midnight + end - now) > 0:
                if left * factor >= minutes:
                    return now + minutes / factor
                now, minutes = midnight + end, minutes - left * factor


def pair(city, trips, d, r, t=-np.inf):
    """The saving and pick-up time, or None if the times do not fit."""
    fetch, to_rider = city.travel(trips.origin[d], trips.origin[r])
    onward, from_rider = city.travel(trips.destination[r], trips.destination[d])
    start = max(t, trips.earliest[d])
    pickup = max(arrive(city, start, to_rider), trips.earliest[r])
    dropoff = arrive(city, pickup + trips.stop_time[r], trips.duration[r])
    home = arrive(city, dropoff + trips.stop_time[r], from_rider)
    in_time = dropoff <= trips.latest_arrival[r] + EPS and home <= trips.latest_arrival[d] + EPS
    fits = trips.passengers[r] <= (3 if trips.seats[d] < 0 else trips.seats[d])
    if in_time and fits and start <= trips.latest_departure[d] + EPS and trips.person[d] != trips.person[r]:
        return trips.distance[d] - fetch - onward, pickup
    return None


def all_pairs(city, trips, least=0.0, t=lambda d, r: -np.inf):
    return {
        (d, r): found[0]
        for d in np.flatnonzero(trips.role != RIDER).tolist()
        for r in np.flatnonzero(trips.role != DRIVER).tolist()
        if (found := pair(city, trips, d, r, t(d, r))) and found[0] > least + EPS
    }


def plans(pairs):
    """Every set of pairs with no trip twice."""
    if not pairs:
        yield []
        return
    first, *rest = pairs
    yield from plans(rest)
    for plan in plans([each for each in rest if not set(each) & set(first)]):
        yield [first, *plan]


def random_trips(rng, people, roles, returns=False, shifts=False):
    """Trips along a corridor of a grid, so that many pairs fit and savings often tie."""
    rows = []
    for person in range(people):
        home, work = (rng.integers(0, 4), rng.integers(0, 3)), (rng.integers(6, 12), rng.integers(0, 3))
        role, leaves = rng.choice(roles), 420 + rng.integers(0, 25)
        if shifts and rng.random() < 0.5:  # goes out when and where the others go home
            home, work, leaves = work, home, leaves + 200
        ways = [(home, work, leaves)] + [(work, home, leaves + 200 + rng.integers(0, 10))] * (
            returns and rng.random() < 0.85
        )
        for way, (start, end, time) in enumerate(ways):
            rows.append((f"{person}-{way}", f"p{person}", role, *start, *end, time - rng.integers(-5, 30), time))
    columns = ["id", "person", "role", "origin_x", "origin_y", "destination_x", "destination_y", "announce", "earliest"]
    return pd.DataFrame(rows, columns=columns)
