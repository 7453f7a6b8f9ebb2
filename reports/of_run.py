"""The report of one run."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..experiments.sweeps.sketch import residents, sketch_of
from ..simulation.results.labels import counted, plural_unit, readable, rules_of
from ..simulation.results.result import Result
from ..simulation.scenario.text import GIVEN_IN_PYTHON, plain_toml
from . import gains
from .overview import daily_figures, titled
from .parts import Bars, Code, Heading, Lines, Notes, Part, Table, Tiles
from .recipe import input_parts
from .sketches import people_map, trips_map

_EARTH = 111.2  # kilometres to a degree of latitude
_RINGS = 8
_MOST_BARS = 12


def subtitle(result: Result) -> str:
    scenario, days = result.scenario, counted(len(result.days), "day")
    return f"One run of {rules_of(scenario)}: {scenario['centre']['horizon']} horizon, {days}, seed {scenario['seed']}."


def parts(result: Result) -> Iterator[Part]:
    sketch = sketch_of(result, most=1_200, most_streets=60_000)
    yield Notes(result.notes)
    yield Tiles(readable(result.summary, result.scenario))
    yield "These figures come from one seed, so they have no error bands. A sweep repeats a run and gives intervals."
    yield Heading("Trips")
    if "trips" not in result.tables:
        yield "This run kept no trips (record.trips = false), so there is no map of them and no reasons for refusals."
    elif result.trips.empty:
        yield "No trip was announced."
    else:
        yield from _trips(result, sketch)
    yield from gains.of_run(result)
    if len(result.days) > 1:
        yield Heading("Day by day")
        yield from _days(result)
    if homes := people_map(sketch, result.scenario):
        yield Heading("Who stayed")
        yield from homes
        yield _rings(result)
    yield Heading("To reproduce")
    text = plain_toml(result.scenario)
    yield "Save this scenario as scenario.toml, and run “ridelab run scenario.toml”." + (
        f" Put a file's path where it says “{GIVEN_IN_PYTHON}”." * (GIVEN_IN_PYTHON in text)
    )
    yield Code("The scenario", text, in_columns=True)
    yield from input_parts([result.scenario], [result.inputs])


def _trips(result: Result, sketch: dict[str, Any]) -> Iterator[Part]:
    trips, days = result.trips, len(result.days)
    maps = trips_map(sketch, result.scenario)
    yield from maps
    yield _over_the_day(trips, days)
    if len(reasons := trips["reason"].value_counts()):
        rest = reasons.iloc[_MOST_BARS:]
        others = {f"all other reasons ({len(rest):,})": rest.sum()} if len(rest) else {}
        yield Bars("Why trips were not served", "Trips", reasons.head(_MOST_BARS).to_dict() | others)
    yield _by_length(trips, plural_unit(result.scenario["city"]["unit"]))
    if not maps:
        yield "There is no map, since the city's places have no coordinates."
    rows = [
        {"Reason": reason, "Trips": count, "Share of all trips (%)": 100 * count / len(trips)}
        for reason, count in reasons.items()
    ]
    yield Table("Reasons for refusals", rows, digits=1) if rows else "Every trip was served."


def _over_the_day(trips: pd.DataFrame, days: int) -> Lines:
    leaving = trips["earliest"].to_numpy(np.float64)
    span = np.ptp(leaving)
    width = next((width for width in (1, 2, 5, 10, 15, 30, 60) if span <= 30 * width), 60 * int(span // 1800 + 1))
    first = leaving.min() // width
    slot = (leaving // width - first).astype(np.int64)
    hours = ((first + np.arange(slot.max() + 1) + 0.5) * width / 60).tolist()
    served = trips["served"].to_numpy(np.float64)
    series = {
        name: dict(zip(hours, (np.bincount(slot, weights) / days).tolist(), strict=True))
        for name, weights in (("served", served), ("not served", 1 - served))
    }
    amount = f"Trips in {width} min" + ", mean of the days" * (days > 1)
    return Lines("Trips through the day", "Earliest departure (hours after midnight)", amount, series)


def _by_length(trips: pd.DataFrame, unit: str) -> Lines:
    trips = trips.dropna(subset="direct_distance")
    curves = {"": _shares(trips["direct_distance"], trips["served"])}
    note = f"Each point is about 1 in {_RINGS} of the trips, grouped by length."
    return Lines("Who is served", f"Direct distance ({unit})", "Share served (%)", curves, note=note)


def _days(result: Result) -> Iterator[Part]:
    days = result.days.set_index("day")
    if "adoption" in result.scenario:
        yield _adoption(days)
    for figure in (*daily_figures([result.scenario]), "centre_balance"):
        if figure != "centre_balance" or days[figure].any():
            title = titled(figure, [result.scenario])
            yield Lines(f"Daily: {title}", "Day", title, {"": days[figure].to_dict()})


def _adoption(days: pd.DataFrame) -> Lines:
    members = days["joined"] - days["quit"]
    groups = {"members": members}
    if "regulars" in days:
        groups = {"regular members": days["regulars"], "other members": members - days["regulars"]}
    groups["have quit"] = days["quit"]
    note = (
        "The areas add up to all who have joined, at each day's end. On the last day, "
        f"{days['joined'].iloc[-1]:,} joined = {members.iloc[-1]:,} members + {days['quit'].iloc[-1]:,} who have quit. "
        "The active are those who asked for a ride or offered one that day: some may quit that evening, and some "
        "members may stay at home."
    )
    series = {name: counts.to_dict() for name, counts in (groups | {"active that day": days["active"]}).items()}
    return Lines("Adoption", "Day", "People", series, note=note, stacked=list(groups))


def _rings(result: Result) -> Lines:
    people, city = residents(result), result.scenario["city"]
    east, north = (people[axis] - people[axis].median() for axis in ("home_x", "home_y"))
    unit = plural_unit(city["unit"]) if city["kind"] in ("grid", "plane") else "map units"
    if result.lonlat:
        east, north, unit = _EARTH * east * np.cos(np.radians(people["home_y"])), _EARTH * north, "km"
    return Lines(
        "Members by distance from the middle",
        f"From home to the median home ({unit})",
        "Share who remain members (%)",
        {"": _shares(np.hypot(east, north), people["state"] == "member")},
        note=f"Each point is about 1 in {_RINGS} of the people.",
    )


def _shares(along: Any, is_counted: "pd.Series[Any]") -> dict[float, float]:
    """The percentage that is counted in each of a few groups of like size, at the group's mean."""
    group = np.ceil(along.rank(pct=True) * _RINGS)
    return dict(zip(along.groupby(group).mean(), 100 * is_counted.groupby(group).mean(), strict=True))
