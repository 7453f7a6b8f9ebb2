"""The report of one run."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..experiments.sweeps.intervals import Estimate
from ..experiments.sweeps.sketch import residents, sketch_of
from ..experiments.sweeps.squares import FEWEST_PEOPLE, KM_A_DEGREE
from ..simulation.results.labels import counted, plural_unit, readable, rules_of
from ..simulation.results.result import Result
from ..simulation.scenario.text import GIVEN_IN_PYTHON, plain_toml
from . import findings, gains, town
from .assumptions import assumptions
from .key_figures import MOST, key_figures, tiles
from .overview import daily_figures, titled
from .parts import Bars, Chart, Code, Finding, Fold, Heading, Lines, Notes, Part, Report, Table
from .recipe import FILES_BY_NAME, input_parts
from .sketches import people_map, trips_map
from .willingness import best_case, has_choice, own_demand

_RINGS = 8
_MOST_BARS = 8
_ONE_RUN = (
    "This is one run, so its figures have no error bars, and another seed may give others. "
    "A sweep repeats the run and gives intervals."
)


def report(result: Result, exact_places: bool) -> Report:
    scenario, days = result.scenario, counted(len(result.days), "day")
    subtitle = f"One simulated run of {days}, with seed {scenario['seed']}. Mechanism: {rules_of(scenario)}."
    return Report(scenario.get("title") or "A ride-sharing scheme", subtitle, parts(result, exact_places), scenario)


def parts(result: Result, exact_places: bool = False) -> Iterator[Part]:
    summary, scenario = result.summary, result.scenario
    sentences = [*findings.of_setting(summary, scenario, result.days), *best_case([scenario])]
    yield Finding(sentences, " ".join([*own_demand([scenario]), _ONE_RUN]))
    yield tiles({figure: Estimate(summary[figure]) for figure in key_figures([scenario], summary.get)}, scenario)
    yield Notes(result.notes)
    yield Heading("The scheme in charts")
    found = list(_charts(result, exact_places))
    charts = [each for each in found if isinstance(each, Chart)]
    yield from charts[:MOST]
    yield from (each for each in found if isinstance(each, str))
    yield from assumptions([scenario])
    yield Fold("More charts")
    yield from charts[MOST:]
    yield from gains.of_run(result)
    yield Fold("All figures")
    yield all_figures(result)
    if "trips" in result.tables and len(reasons := result.trips["reason"].value_counts()):
        rows = [
            {"Reason": reason, "Trips": count, "Share of the trips announced (%)": 100 * count / len(result.trips)}
            for reason, count in reasons.items()
        ]
        yield Table("Reasons for refusals", rows, digits=1)
    yield Fold("The scenario, to repeat this run")
    text = plain_toml(scenario)
    yield "Save this as scenario.toml, and run “ridelab run scenario.toml”. Times given as numbers are in minutes." + (
        f" Put a file's path where it says “{GIVEN_IN_PYTHON}”." * (GIVEN_IN_PYTHON in text)
    )
    yield Code("scenario.toml", text, in_columns=True)
    yield from [FILES_BY_NAME] * bool(result.inputs)
    yield from input_parts([scenario], [result.inputs])


def all_figures(result: Result) -> Table:
    """Return the whole summary, with no decimals where there are hundreds."""
    summary = {name: round(each) if each and abs(each) >= 100 else each for name, each in result.summary.items()}
    rows = [dict(zip(("Figure", "Value", "Unit"), each, strict=True)) for each in readable(summary, result.scenario)]
    return Table("The summary", rows, numbers=["Value"])


def _charts(result: Result, exact_places: bool) -> Iterator[Chart | str]:
    """Yield the charts, those that say most of this kind of scheme first; and why any is missing."""
    scenario, sketch = result.scenario, sketch_of(result, most=1_200, most_streets=60_000)
    daily: list[Chart] = list(_days(result)) if len(result.days) > 1 else []
    first = 4 if "adoption" in scenario else 2
    if has_choice(scenario):
        first, daily = 4, [_modes(result), *daily]
    homes = people_map(sketch, scenario, exact_places) if result.summary["trips"] else []
    places = trips_map(sketch, scenario, exact_places)
    yield from daily[:first]
    yield from homes or places
    if has_choice(scenario) and not result.summary["trips"]:
        yield "Nobody asked for a ride, so there are no charts of the scheme's trips."
    elif "trips" not in result.tables:
        yield "This run kept no trips (record.trips = false), so there is no map of them and no reasons for refusals."
    elif result.trips.empty:
        yield "There are no trips to draw."
    else:
        yield _reasons(result.trips)
        yield _over_the_day(result.trips, len(result.days))
        yield _by_length(result.trips, plural_unit(scenario["city"]["unit"]))
        if not places:
            yield "There is no map, since the city's places have no coordinates."
    yield from daily[first:]
    if homes:
        yield from places
        yield _rings(result)


def _reasons(trips: pd.DataFrame) -> Bars | str:
    if not len(reasons := trips["reason"].value_counts()):
        return "Every trip was served."
    if len(reasons) == 1:
        return f"Every trip that was not served had the same reason: {reasons.index[0]}."
    rest = reasons.iloc[_MOST_BARS:]
    others = {f"all other reasons ({len(rest):,})": rest.sum()} if len(rest) else {}
    return Bars("Why trips were not served", "Trips", reasons.head(_MOST_BARS).to_dict() | others)


def _over_the_day(trips: pd.DataFrame, days: int) -> Lines:
    leaving = trips["earliest"].to_numpy(np.float64)
    span = np.ptp(leaving)
    width = next((width for width in (1, 2, 5, 10, 15, 30, 60) if span <= 30 * width), 60 * int(span // 1800 + 1))
    first = leaving.min() // width
    slot = (leaving // width - first).astype(np.int64)
    times = ((first + np.arange(slot.max() + 1) + 0.5) * width).tolist()
    served = trips["served"].to_numpy(np.float64)
    series = {
        name: dict(zip(times, (np.bincount(slot, weights) / days).tolist(), strict=True))
        for name, weights in (("served", served), ("not served", 1 - served))
    }
    amount = f"Trips in {width} min" + ", mean of the days" * (days > 1)
    return Lines("Trips through the day", "Earliest departure", amount, series, clock=True, from_zero=True)


def _by_length(trips: pd.DataFrame, unit: str) -> Lines:
    trips = trips.dropna(subset="direct_distance")
    curves = {"": _shares(trips["direct_distance"], trips["served"])}
    note = "Each point is a group of trips of like length."
    return Lines(
        "Share served, by length of trip",
        f"Direct distance ({unit})",
        "Share served (%)",
        curves,
        note=note,
        from_zero=True,
    )


def _modes(result: Result) -> Lines | Bars:
    taken = {mode: name for mode, name in town.share_figures(result.summary).items() if result.summary[name]}
    if len(days := result.days.set_index("day")) > 1:
        return town.shares_chart({mode: days[name].to_dict() for mode, name in taken.items()})
    shares = {town.way(mode): result.summary[name] for mode, name in taken.items()}
    return Bars("How everybody travels", "Share of all trips (%)", shares)


def _days(result: Result) -> Iterator[Lines]:
    days = result.days.set_index("day")

    def daily(figure: str) -> Lines:
        title = titled(figure, [result.scenario], plain=True)
        return Lines(f"Daily: {title}", "Day", "", {"": days[figure].to_dict()}, from_zero=True)

    def moves(figure: str) -> bool:
        return bool((days[figure].astype(float).abs() > 1e-6).any())

    if has_choice(result.scenario):
        charts = list(map(daily, filter(moves, daily_figures([result.scenario]))))
        adoption = [_adoption(days)] if "adoption" in result.scenario and result.summary["trips"] else []
        yield from (*charts[:2], *adoption, *charts[2:])
        return
    if "adoption" in result.scenario:
        yield _adoption(days)
    served, saved, *others = daily_figures([result.scenario])
    for figure in (served, saved, "centre_balance", *others):
        if result.summary["trips"] and (figure != "centre_balance" or moves(figure)):
            yield daily(figure)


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
        east, north, unit = KM_A_DEGREE * east * np.cos(np.radians(people["home_y"])), KM_A_DEGREE * north, "km"
    return Lines(
        "Members by distance from the middle",
        f"From home to the median home ({unit})",
        "Share who remain members (%)",
        {"": _shares(np.hypot(east, north), people["state"] == "member")},
        note="Each point is a group of people who live about as far out.",
        from_zero=True,
    )


def _shares(along: Any, is_counted: "pd.Series[Any]") -> dict[float, float]:
    """The percentage that is counted in each of a few groups of like size, at the group's mean."""
    group = np.ceil(along.rank(pct=True) * np.clip(len(along) // FEWEST_PEOPLE, 1, _RINGS))
    return dict(zip(along.groupby(group).mean(), 100 * is_counted.groupby(group).mean(), strict=True))
