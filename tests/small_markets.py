"""Small markets of pairs on the grid of `worked.BLOCKS`, and plain ways to reckon with them."""

from itertools import permutations

import numpy as np
import pandas as pd

from ridelab.tests.worked import table

# Savings are 20 for d1 and r1, 16 for d1 and r2, and 12 for d2 and r1. d2 is too late for r2.
FOUR = table("""
id role   ox oy dx dy announce earliest latest_arrival
d1 driver 0  0  20 0  390      420      480
d2 driver 0  4  20 4  391      435      480
r1 rider  0  0  20 0  392      420      480
r2 rider  2  0  18 0  393      420      445
""")


def and_back(trips):
    """The same trips, and each again the other way ten hours later."""
    out = trips.assign(person=trips["id"])
    ends = {f"{a}_{axis}": out[f"{b}_{axis}"] for a, b in permutations(("origin", "destination")) for axis in "xy"}
    times = {name: out[name] + 600 for name in ("announce", "earliest", "latest_arrival")}
    return pd.concat([out, out.assign(id=out["id"] + "-home", **ends, **times)], ignore_index=True)


def crowd(seed, people, either=0.0, returns=0.0):
    """People who cross a few blocks at about the same time, so that many savings are equal."""
    rng = np.random.default_rng(seed)
    role = np.where(rng.random(people) < either, "either", np.resize(["driver", "rider"], people))
    earliest = rng.integers(420, 440, people)
    trips = pd.DataFrame({"id": [f"p{each}" for each in range(people)], "role": role, "earliest": earliest})
    for name, low in (("origin_x", 0), ("origin_y", 0), ("destination_x", 8), ("destination_y", 0)):
        trips[name] = rng.integers(low, low + 5, people)
    trips["announce"], trips["latest_arrival"] = earliest - rng.integers(5, 30, people), earliest + 30
    trips = and_back(trips)
    trips.loc[people:, ["earliest", "latest_arrival"]] += rng.integers(0, 15, (people, 1))
    return trips[np.concatenate([np.ones(people, bool), rng.random(people) < returns])].reset_index(drop=True)


def savings(trips):
    """The saving of each feasible (driver, rider), by id, under the static horizon."""

    def blocks(one, start, other, end):
        return sum(abs(one[f"{start}_{axis}"] - other[f"{end}_{axis}"]) for axis in "xy")

    found = {}
    for driver, rider in permutations(trips.to_dict("records"), 2):
        if driver["role"] == "rider" or rider["role"] == "driver":
            continue
        fetch, onward = blocks(driver, "origin", rider, "origin"), blocks(rider, "destination", driver, "destination")
        dropoff = max(driver["earliest"] + fetch, rider["earliest"]) + blocks(rider, "origin", rider, "destination")
        saving = blocks(driver, "origin", driver, "destination") - fetch - onward
        if saving > 0 and dropoff <= rider["latest_arrival"] and dropoff + onward <= driver["latest_arrival"]:
            found[driver["id"], rider["id"]] = saving
    return found


def matchings(pairs):
    pairs = list(pairs)
    yield []
    for at, pair in enumerate(pairs):
        for rest in matchings(other for other in pairs[at + 1 :] if not set(other) & set(pair)):
            yield [pair, *rest]


def blocking(saving, matching, tolerance=0):
    """The sets of two trips that would both gain more than the tolerance."""
    held = {trip: saving[pair] for pair in matching for trip in pair}
    return {frozenset(pair) for pair in saving if all(saving[pair] > held.get(trip, 0) + tolerance for trip in pair)}


def pairs_in(result, day=1):
    riders = result.trips.query("served and role == 'rider' and not fleet and day == @day")
    return list(zip(riders["vehicle"], riders["id"], strict=True))
