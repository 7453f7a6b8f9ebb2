"""Small random scenarios for a fleet, in every kind of city."""

import numpy as np
import pandas as pd

KINDS = ("grid", "plane", "globe", "zones", "roads")
_PLACES = 9


def city_and_places(kind, rng):
    """A city's table, and a function that draws the columns of so many origins or destinations."""
    if kind == "grid":
        city = {"kind": "grid", "width": 8, "height": 8, "speed": float(rng.choice([30, 60, 77]))}
        return city, lambda end, count: {f"{end}_{axis}": rng.integers(8, size=count) for axis in "xy"}
    if kind == "plane":
        city = {"kind": "plane", "speed": 50, "circuity": 1.2}
        return city, lambda end, count: {f"{end}_{axis}": rng.uniform(0, 8, count) for axis in "xy"}
    if kind == "globe":
        return {"kind": "plane"}, lambda end, count: {
            f"{end}_lon": rng.uniform(11.5, 11.6, count),
            f"{end}_lat": rng.uniform(48.1, 48.15, count),
        }
    start, end = np.divmod(np.arange(_PLACES**2), _PLACES)
    length, time = rng.integers(1, 12, size=(2, _PLACES**2))  # unrelated, lopsided, and with a diagonal
    if kind == "zones":
        matrix = pd.DataFrame({"origin": start, "destination": end, "distance": length, "time": time})
        city = {"kind": "zones", "matrix": matrix}
    else:  # a ring with short cuts; node 0 can only be left, and node 1 can only be reached
        ring = (end == start + 1) | ((start == _PLACES - 1) & (end == 2))
        kept = (ring | (rng.random(len(start)) < 0.2)) & (start != end) & (end != 0) & (start != 1)
        links = pd.DataFrame({"from": start, "to": end, "length": length, "time": time / 2})[kept]
        city = {"kind": "roads", "network": links}
    return city, lambda end, count: {end: rng.integers(_PLACES, size=count)}


def random_town(kind, seed, mechanism, count=40, **fleet):
    """Riders with leads, deadlines and values of all sorts, and a fleet too small for them."""
    rng = np.random.default_rng(seed)
    city, places = city_and_places(kind, rng)
    announce = rng.integers(0, 80, count) / 2
    earliest = announce + rng.choice([0, 0, 0, 3, 15], count)
    trips = pd.DataFrame(
        {
            **places("origin", count),
            **places("destination", count),
            "announce": announce,
            "earliest": earliest,
            "latest_departure": earliest + rng.integers(0, 30, count),
            "latest_arrival": np.where(rng.random(count) < 0.3, earliest + rng.integers(10, 50, count), np.nan),
            "value": np.where(rng.random(count) < 0.3, rng.uniform(0, 20, count), np.nan),
        }
    )
    drawn = {"vehicles": int(rng.integers(1, 6)), "seats": int(rng.integers(1, 5)), "depot": "random"}
    if seed % 2:
        drawn["max_detour"] = float(rng.choice([0, 0.3, 1, 3]))
    return {
        "seed": seed,
        "city": city,
        "demand": {"kind": "file", "path": trips},
        "costs": {"per_distance": 1.0},
        "centre": {"interval": float(rng.choice([0.5, 1, 1, 3]))},
        "mechanism": mechanism,
        "fleet": drawn | fleet,
    }


def busy_town(kind, seed, mechanism, count=40, **fleet):
    """A random town with stops, rush hours, parties, arrival windows, unlike vehicles on shifts, and ride limits."""
    town, rng = random_town(kind, seed, mechanism, count), np.random.default_rng([seed, 1])

    def some(share, values):
        return np.where(rng.random(len(values)) < share, values, np.nan)

    trips, vehicles = town["demand"]["path"], town["fleet"]["vehicles"] + 1
    for end in ("origin", "destination"):  # a few busy places, so that stops are shared
        columns, copies = [name for name in trips if name.startswith(end)], rng.random(count) < 0.5
        trips.loc[copies, columns] = trips[columns].to_numpy()[rng.integers(2, size=copies.sum())]
    trips["passengers"] = rng.choice([1, 1, 1, 2, 3], count)
    trips["stop_time"] = some(0.3, rng.choice([0, 1, 4], count))
    trips["earliest_arrival"] = np.minimum(
        some(0.25, trips["earliest"] + rng.uniform(0, 40, count)), trips["latest_arrival"].fillna(np.inf)
    )
    town["city"]["stop_time"] = float(rng.choice([0, 0.5, 1, 2]))
    if seed % 3:
        town["city"]["speed_by_time"] = {"0:10": 0.5, "0:25": 1.6, "0:41": 0.8, "1:00": 1.0}
    table = {
        "seats": rng.integers(2, 7, vehicles),
        "shift_start": some(0.4, rng.integers(0, 25, vehicles)),
        "shift_end": some(0.6, rng.integers(30, 90, vehicles)),
    }
    drawn = {"path": pd.DataFrame(table), "vehicles": vehicles, "return_to_depot": bool(rng.integers(2))}
    drawn |= {"detour_allowance": float(rng.choice([0, 3])), "max_hold": float(rng.choice([0, 2, 15]))}
    drawn |= {"max_ride": 18.0} if rng.random() < 0.3 else {}
    return town | {"fleet": town["fleet"] | drawn | fleet}
