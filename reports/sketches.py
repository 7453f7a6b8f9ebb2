"""The maps of a run's sketch."""

from collections.abc import Mapping
from typing import Any

from ..simulation.results.labels import plural_unit
from .parts import Map


def trips_map(sketch: Mapping[str, Any], scenario: Mapping[str, Any], whose: str = "") -> list[Map]:
    if "trips" not in sketch:
        return []
    day = f" on day {sketch['trips']['day']}" if sketch["trips"]["day"] > 1 else ""
    return [_map(f"Trips{day}", sketch, "trips", "Each is a straight line, with a dot at its origin.", scenario, whose)]


def people_map(sketch: Mapping[str, Any], scenario: Mapping[str, Any], whose: str = "") -> list[Map]:
    if "people" not in sketch:
        return []
    key = "Each pie is those who live in one square at the end, and its area is their number."
    return [_map("Where the service took hold", sketch, "people", key, scenario, whose)]


def _map(title: str, sketch: Mapping[str, Any], subject: str, key: str, scenario: Mapping[str, Any], whose: str) -> Map:
    layers, count = sketch[subject]["layers"], sketch[subject]["count"]
    drawn, city = sum(map(len, layers.values())), scenario["city"]
    which = f"A random {drawn:,} of {count:,} {subject}." if drawn < count else f"All {count:,} {subject}."
    # The positions of zones and nodes are in whatever unit their file has.
    unit = plural_unit(city["unit"]) if city["kind"] in ("grid", "plane") else ""
    return Map(
        f"{title}: {whose}" if whose else title, layers, unit, sketch["lonlat"], sketch["streets"], f"{which} {key}"
    )
