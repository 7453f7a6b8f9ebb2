"""What OpenStreetMap's tags mean for a car: where it may drive, in which direction, and how fast."""

import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...units import KILOMETRES

Tags = Callable[[str], str | None]
"""Return the value of a key, or None."""

USUAL_KMH = {
    "motorway": 100.0,
    "motorway_link": 60.0,
    "trunk": 70.0,
    "trunk_link": 50.0,
    "primary": 50.0,
    "primary_link": 40.0,
    "secondary": 50.0,
    "secondary_link": 40.0,
    "tertiary": 40.0,
    "tertiary_link": 30.0,
    "unclassified": 30.0,
    "residential": 30.0,
    "road": 30.0,
    "service": 15.0,
    "track": 15.0,
    "living_street": 10.0,
}
"""The classes of `highway` that a car can use, with their speeds where there is no `maxspeed`."""

ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
"""The first of these that a way has decides."""
DRIVING_KEYS = ("highway", "area", "service", *ACCESS_KEYS)

_NOT_FOR_CARS = {
    *("footway", "path", "steps", "pedestrian", "cycleway", "bridleway", "corridor", "elevator", "escalator"),
    *("platform", "busway", "bus_guideway", "bus_stop", "raceway", "escape", "via_ferrata", "rest_area", "services"),
    *("construction", "proposed", "planned", "abandoned", "disused", "razed", "no", "emergency_bay", "crossing"),
}
_OPEN = {"yes", "permissive", "destination", "designated", "customers", "official", "public", "discouraged", "unknown"}
_NO_THROUGH_SERVICE = {"parking_aisle", "parking", "emergency_access", "private"}
_LIMIT = re.compile(r"(\d{1,4}(?:[.,]\d+)?) ?(km/h|kmh|kph|mph|knots)?")
_KMH = {"mph": KILOMETRES["mi"], "knots": 1.852}


def closed_to_cars(tag: Tags) -> bool:
    """Return whether the tags shut cars out. A value may be a list, as on an edge that OSMnx made of several ways."""
    classes = _values(tag("highway"))
    if _NOT_FOR_CARS.intersection(classes) or "yes" in _values(tag("area")):
        return True
    if _NO_THROUGH_SERVICE.intersection(_values(tag("service"))):
        return True
    for key in ACCESS_KEYS:
        if values := _values(tag(key)):
            return any(_OPEN.isdisjoint(map(str.strip, value.split(";"))) for value in values)
    return "track" in classes


def directions(tag: Tags) -> tuple[bool, bool]:
    """Return whether a car may drive along the order of a way's nodes, and against it."""
    oneway = tag("oneway:motorcar") or tag("oneway:motor_vehicle") or tag("oneway")
    if oneway in ("-1", "reverse"):
        return False, True
    if oneway == "reversible":  # open to each direction at hours that the map does not give
        return False, False
    if oneway in ("no", "false", "0", "alternating"):
        return True, True
    implied = tag("junction") in ("roundabout", "circular") or tag("highway") in ("motorway", "motorway_link")
    return True, not (implied or oneway in ("yes", "true", "1"))


@lru_cache(maxsize=4096)
def speed_limit(tag: str) -> float:
    """Return `maxspeed` in km/h: the mean of several, and NaN for words such as `walk` or `DE:urban`."""
    parts = (_LIMIT.fullmatch(part.strip("[]'\" ")) for part in re.split(r"[;|]|, |',", tag.lower()))
    speeds = [float(part[1].replace(",", ".")) * _KMH.get(part[2], 1.0) for part in parts if part]
    return float(np.mean(moving)) if (moving := [speed for speed in speeds if speed >= 1]) else np.nan


@lru_cache(maxsize=4096)
def _values(value: str | None) -> tuple[str, ...]:
    parts = (part.strip("[]'\" ") for part in (value or "").lower().split(","))
    return tuple(part for part in parts if part not in ("", "nan"))
