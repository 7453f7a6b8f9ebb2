"""The maps of a run's sketch. They count by square, unless exact places are asked for."""

from collections.abc import Mapping
from typing import Any

from ..experiments.sweeps.squares import FEWEST_PEOPLE
from ..simulation.results.labels import Tables, plural_unit
from .digits import rounded
from .parts import Map

Sketch = Mapping[str, Any]


def trips_map(sketch: Sketch, scenario: Tables, exact: bool, whose: str = "") -> list[Map | str]:
    if (trips := sketch.get("trips")) is None:
        return []
    if exact:
        title = "Trips" + f" on day {trips['day']}" * (trips["day"] > 1) + f": {whose}" * bool(whose)
        return [_exact(title, sketch, "trips", "Each is a straight line, with a dot at its origin.", scenario)]
    squares = trips.get("squares", {})
    title = f"Where trips {'end' if squares.get('at_end') else 'begin'}" + f": {whose}" * bool(whose)
    key = " A return counts with its trip out." * bool(squares.get("returns"))
    return [_by_square(title, sketch, "trips", key, scenario)]


def people_map(sketch: Sketch, scenario: Tables, exact: bool, whose: str = "") -> list[Map | str]:
    if "people" not in sketch:
        return []
    title = "Where the service took hold" + f": {whose}" * bool(whose)
    if exact:
        key = "Each pie is those who live in one square at the end, and its area is their number."
        return [_exact(title, sketch, "people", key, scenario)]
    return [_by_square(title, sketch, "people", " People count at home, at the end.", scenario)]


def _by_square(title: str, sketch: Sketch, subject: str, key: str, scenario: Tables) -> Map | str:
    if (squares := sketch[subject].get("squares")) is None:  # release 0.1.0 kept only single places
        return f"The map of {subject} is left out, since it would show single homes; run the sweep again to get one."
    hidden = squares["count"] - sum(row[2] for rows in squares["layers"].values() for row in rows)
    if hidden == squares["count"]:
        return f"There is no map of {subject}, since they are so few that it would show single homes."
    side = f"{rounded(squares['side'])} {'km' if sketch['lonlat'] else _unit(scenario) or 'map units'}"
    note = f"Each pie is the {subject} of a square {side} wide, and its area is their number.{key}"
    if hidden:
        note += (
            f" Squares with fewer than {FEWEST_PEOPLE} people are left blank, so that nobody can be picked out: "
            f"{hidden:,.0f} of the {squares['count']:,} {subject}."
        )
    return Map(title, squares["layers"], _unit(scenario), sketch["lonlat"], sketch["streets"], note, squares["step"])


def _exact(title: str, sketch: Sketch, subject: str, key: str, scenario: Tables) -> Map:
    layers, count = sketch[subject]["layers"], sketch[subject]["count"]
    drawn = sum(map(len, layers.values()))
    which = f"A random {drawn:,} of {count:,} {subject}." if drawn < count else f"All {count:,} {subject}."
    note = f"{which} {key} This map can show where a person lives."
    return Map(title, layers, _unit(scenario), sketch["lonlat"], sketch["streets"], note)


def _unit(scenario: Tables) -> str:
    """The positions of zones and nodes are in whatever unit their file has."""
    return plural_unit(scenario["city"]["unit"]) if scenario["city"]["kind"] in ("grid", "plane") else ""
