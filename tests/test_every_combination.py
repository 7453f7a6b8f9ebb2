"""Every mechanism in every kind of city, with and without adoption and a fallback."""

import itertools

import numpy as np
import pandas as pd
import pytest

import ridelab
from ridelab.environment.cities import CITIES
from ridelab.mechanisms.registry import MECHANISMS

PEOPLE, SIDE = 36, 6


def trips_between(place_columns):
    """Half leave from place 0, which is the depot. A third come home again, and the roles are mixed."""
    rng = np.random.default_rng(0)
    start = np.where(np.arange(PEOPLE) % 2, 0, rng.integers(0, SIDE, PEOPLE))
    end = rng.integers(SIDE * 3, SIDE * SIDE, PEOPLE)
    out = pd.DataFrame({"person": [f"p{n}" for n in range(PEOPLE)], "earliest": 420 + rng.integers(0, 20, PEOPLE)})
    out["role"] = rng.choice(["driver", "rider", "either"], PEOPLE, p=[0.4, 0.45, 0.15])
    home = out.assign(
        earliest=out["earliest"] + 300, **place_columns("origin", end), **place_columns("destination", start)
    )
    out = out.assign(**place_columns("origin", start), **place_columns("destination", end))
    return pd.concat([out, home[::3]], ignore_index=True)


def by_xy(name, places):
    return {f"{name}_x": places % SIDE, f"{name}_y": places // SIDE}


def by_lonlat(name, places):
    return {f"{name}_lon": 11.5 + places % SIDE / 80, f"{name}_lat": 48.1 + places // SIDE / 110}


def by_name(name, places):
    return {name: [f"n{place}" for place in places]}


def links(every_pair):
    """A grid with uneven lengths and speeds. As zones it has a diagonal and no triangle inequality."""
    rng, rows = np.random.default_rng(1), []
    for a, b in itertools.product(range(SIDE * SIDE), repeat=2):
        blocks = abs(a % SIDE - b % SIDE) + abs(a // SIDE - b // SIDE)
        if every_pair or blocks == 1:
            length = (blocks + 0.2) * rng.uniform(0.7, 1.3)
            rows.append((f"n{a}", f"n{b}", length, length * rng.uniform(1, 2)))
    return pd.DataFrame(
        rows, columns=["origin", "destination", "distance", "time"] if every_pair else ["from", "to", "length", "time"]
    )


PLACES = {
    "grid": ({"kind": "grid", "width": SIDE, "height": SIDE}, by_xy, [0, 0]),
    "plane": ({"kind": "plane"}, by_xy, [0, 0]),
    "sphere": ({"kind": "plane"}, by_lonlat, [11.5, 48.1]),
    "zones": ({"kind": "zones", "matrix": links(every_pair=True)}, by_name, "n0"),
    "roads": ({"kind": "roads", "network": links(every_pair=False)}, by_name, "n0"),
}


def test_every_kind_of_city_is_tried():
    assert {city["kind"] for city, _, _ in PLACES.values()} == set(CITIES.kinds())


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("kind", MECHANISMS.kinds())
def test_it_verifies_or_is_refused_up_front(kind, place):
    city, place_columns, depot = PLACES[place]
    scenario = {
        "city": city,
        "demand": {"kind": "file", "path": trips_between(place_columns), "lead": 10},
        "centre": {"interval": 4},
        "mechanism": {"kind": kind},
        "fleet": {"vehicles": 3, "depot": depot},
    }
    served = {}
    for adoption, fallback in itertools.product(
        [False, {"innovation": 0.7, "goodwill": 1}], [False, {"kind": "insertion"}]
    ):
        changes = {"adoption": adoption, "fallback": fallback, "days": 2 if adoption else 1}
        if fallback and MECHANISMS.find(kind).uses_fleet:
            with pytest.raises(ridelab.InputError, match="already uses the fleet"):
                ridelab.RideModel(scenario, **changes)
            continue
        result = ridelab.run(scenario, set=changes)
        result.verify()
        served[bool(adoption), bool(fallback)] = result.summary["served"]
    assert min(served.values()) > 0
