"""The report of a sweep."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..experiments.sweeps.design import describe, in_words
from ..experiments.sweeps.files import read_manifest
from ..experiments.sweeps.intervals import Estimate, cut
from ..experiments.sweeps.result import SweepResult
from ..experiments.sweeps.store import Store
from ..simulation.results.labels import counted
from ..simulation.results.ranges import NOT_NEGATIVE
from ..simulation.scenario.text import plain_toml
from . import gains
from .overview import (
    baseline_in_words,
    comparisons,
    daily_figures,
    estimates,
    main_figures,
    overview,
    rows_by_setting,
    titled,
)
from .parts import Bars, Code, Curve, Heading, HeatMap, Lines, Notes, Part, Table
from .recipe import input_parts, sweep_recipe
from .sketches import people_map, trips_map

_MOST_LINES = 8
_MOST_DOTS = 30
_MOST_ROWS = 200
_MOST_COLUMNS = 8

Plot = Lines | Bars | HeatMap


def subtitle(sweep: SweepResult) -> str:
    settings, reps = len(sweep.settings), len(sweep.seeds)
    size = f"A sweep of {counted(settings, 'setting')} with {counted(reps, 'replication')}"
    if reps == 1:
        return f"{size}, which gives no intervals."
    return f"{size}. Bands, whiskers and ± are 95% intervals of the mean."


def parts(sweep: SweepResult, folder: Path | None) -> Iterator[Part]:
    manifest = read_manifest(folder) if folder else {}
    yield Notes(sweep.notes)
    if len(failed := sweep.failures):
        yield f"{len(failed):,} of {len(sweep.runs):,} runs failed. Every figure here is from the others."
        rows = [{"Error": error, "Runs": count} for error, count in failed["error"].value_counts().head(20).items()]
        yield Table("Failed runs", rows, "runs.csv has each run's error.")
    if figures := main_figures(sweep):
        yield _table(sweep, "Key figures", overview(sweep, figures), "summary.csv")
        yield from (_counted(_chart(sweep, figure), sweep) for figure in figures[:4])
        yield _all_figures(sweep)
        if len(sweep.settings) > 1:
            yield from _differences(sweep, figures)
        if sweep.days["day"].max() > 1:
            yield from _days(sweep)
        if rows := gains.rows_of_sweep(sweep, _names(sweep)):
            yield from (Heading(gains.TITLE), gains.MEANING, _table(sweep, "Served trips in a run", rows, "gains.csv"))
        yield from _reasons(sweep)
        if folder:
            yield from _maps(sweep, Store(folder), manifest["first_runs"])
    yield Heading("To reproduce")
    yield Code("The whole sweep, in Python", sweep_recipe(sweep), folded=len(sweep.settings) > _MOST_DOTS)
    yield Code(
        "The first run's scenario, for “ridelab run”", plain_toml(sweep.scenarios[0]), folded=True, in_columns=True
    )
    if folder:
        yield from input_parts(sweep.scenarios, manifest["inputs"])


def _table(sweep: SweepResult, title: str, rows: Sequence[dict[str, Any]], file: str, folded: bool = False) -> Table:
    note = f"The first {_MOST_ROWS} of {len(rows):,} rows; {file} has all." if len(rows) > _MOST_ROWS else ""
    return Table(title, rows[:_MOST_ROWS], note, folded=folded or len(rows) > 2 * _MOST_DOTS, reps=len(sweep.seeds))


def _short(sweep: SweepResult, at: int, without: str = "") -> str:
    """A setting in few words. A word explains itself, and a number needs its key."""
    pairs = [(key, value) for key, value in sweep.settings[at].items() if key != without]
    words = (value if isinstance(value, str) else f"{key.rpartition('.')[2]} {in_words(value)}" for key, value in pairs)
    return ", ".join(words)


def _names(sweep: SweepResult, without: str = "") -> list[str]:
    full = [describe({key: value for key, value in each.items() if key != without}) for each in sweep.settings]
    short = [_short(sweep, at, without) or "the scenario" for at in range(len(full))]
    return short if len(set(short)) == len(set(full)) else full


def _chart(sweep: SweepResult, figure: str) -> Plot:
    """Lines along the numeric key with the most values; failing that, a heat map of two keys, or a dot a setting."""
    values, title, settings = estimates(sweep, figure), titled(figure, sweep.scenarios), sweep.settings
    keys = list(dict.fromkeys(key for setting in settings for key in setting))
    spread = {key: len({setting.get(key) for setting in settings}) for key in keys}
    numeric = [key for key in keys if spread[key] > 1 and all(type(each.get(key)) in (int, float) for each in settings)]
    if numeric:
        along, series = max(numeric, key=spread.__getitem__), dict[str, dict[Any, Estimate]]()
        for name, setting, value in zip(_names(sweep, along), settings, values, strict=True):
            series.setdefault(name, {})[setting[along]] = value
        if len(series) <= _MOST_LINES:
            ends = [setting[along] for setting in settings]
            return Lines(
                title, along, title, series, log_x=min(ends) > 0 and max(ends) >= 100 * min(ends) and spread[along] < 12
            )
    if len(moving := [key for key in keys if spread[key] > 1]) == 2 and len(settings) > _MOST_DOTS:
        x, y = moving
        cells = {(setting.get(x), setting.get(y)): value for setting, value in zip(settings, values, strict=True)}
        return HeatMap(title, x, y, title, cells)
    return _each_setting(title, title, _names(sweep), values, first=1)


def _counted(chart: Plot, sweep: SweepResult) -> Plot:
    """Return the chart with a caption, if any of its means lacks some replications."""
    curves = chart.series.values() if isinstance(chart, Lines) else [_points(chart)]
    counts = [value.n for curve in curves for value in curve.values() if isinstance(value, Estimate) and value.n]
    if (fewest := min(counts, default=len(sweep.seeds))) == len(sweep.seeds):
        return chart
    note = f"Some points are means of as few as {fewest:,} of the {len(sweep.seeds):,} replications."
    return replace(chart, note=f"{note} The others failed, or have no such figure.")


def _points(chart: Bars | HeatMap) -> Curve:
    return chart.values if isinstance(chart, Bars) else chart.cells


def _each_setting(title: str, measure: str, names: list[str], values: list[Estimate], first: int) -> Plot:
    if len(values) <= _MOST_DOTS:
        return Bars(title, measure, dict(zip(names, values, strict=True)), as_dots=True, zero_line=first > 1)
    return Lines(title, "Setting, in the order of the table", measure, {"": dict(enumerate(values, first))})


def _all_figures(sweep: SweepResult) -> Table:
    figures = list(dict.fromkeys(sweep.summary.dropna(subset="mean")["figure"]))
    if len(sweep.settings) > _MOST_LINES:
        return _table(sweep, "All figures", overview(sweep, figures), "summary.csv", folded=True)
    rows = [
        {"": titled(figure, sweep.scenarios), **dict(zip(_names(sweep), estimates(sweep, figure), strict=True))}
        for figure in figures
    ]
    return Table("All figures", rows, folded=True, reps=len(sweep.seeds))


def _differences(sweep: SweepResult, figures: list[str]) -> Iterator[Part]:
    yield Heading("Differences")
    yield (
        f"Each setting less {baseline_in_words(sweep)}, replication by replication, on the same seeds. "
        "An interval that leaves out 0 is evidence of a real difference, though 1 in 20 does so by chance where there "
        "is none. Differences of shares are in percentage points."
    )
    yield _table(sweep, "Paired differences", overview(sweep, figures, differences=True), "differences.csv")
    names, measure = _names(sweep), "Less its baseline" if sweep.baselines else "Less the first setting"
    for figure in figures[:2]:
        title, values = titled(figure, sweep.scenarios), estimates(sweep, figure, differences=True)
        chart = _each_setting(
            f"Difference: {title}", measure, [names[at] for at, _ in comparisons(sweep)], values, first=2
        )
        yield _counted(chart, sweep)


def _days(sweep: SweepResult) -> Iterator[Part]:
    yield Heading("Day by day")
    names = _names(sweep)[:_MOST_LINES]
    if len(names) < len(sweep.settings):
        yield f"The first {len(names)} settings; days.csv has all."
    titles = {figure: titled(figure, sweep.scenarios) for figure in daily_figures(sweep.scenarios)}
    if any("adoption" in scenario for scenario in sweep.scenarios):
        yield (
            "Those who have joined are the members and those who have quit, at each day's end. The active are those "
            "who asked for a ride or offered one that day: some may quit that evening, and some members may stay at "
            "home."
        )
        titles = {
            "joined": "People who have joined",
            "members": "Members",
            "regulars": "Regulars",
            "quit": "People who have quit",
            "active": "People active",
        } | titles
    for figure, title in titles.items():
        if figure in sweep.days:
            series = {name: sweep.by_day(figure, at) for at, name in enumerate(names)}
            yield _counted(Lines(f"Daily: {title}", "Day", title, series), sweep)


def _reasons(sweep: SweepResult) -> Iterator[Part]:
    yield Heading("Why trips were not served")
    reasons = sweep.reasons
    if reasons.empty:
        kept = all(scenario["record"]["trips"] for scenario in sweep.scenarios)
        yield "Every trip was served." if kept else "Runs that keep no trips (record.trips = false) give no reasons."
        return
    counts = _refusals(sweep)
    names = _names(sweep)
    ranked = list(reasons.groupby("reason")["mean"].sum().sort_values(ascending=False, kind="stable").index)
    if len(names) <= _MOST_LINES:
        rows = [
            {"Reason": reason, **{name: counts[at].get(reason) for at, name in enumerate(names)}} for reason in ranked
        ]
    else:
        largest = {max(own, key=lambda reason: own[reason].mean) for own in counts if own}
        shown = [reason for at, reason in enumerate(ranked) if at < _MOST_COLUMNS or reason in largest]
        rows = [{"Setting": name, **_with_others(own, shown, ranked)} for name, own in zip(names, counts, strict=True)]
    yield _table(sweep, "Trips refused in a run", rows, "reasons.csv")


def _with_others(counts: dict[str, Estimate], shown: list[str], every: list[str]) -> dict[str, Any]:
    row: dict[str, Any] = {reason: counts.get(reason) for reason in shown}
    if hidden := len(every) - len(shown):
        row[f"all other reasons ({hidden:,})"] = sum(
            (each.mean for name, each in counts.items() if name not in row), 0.0
        )
    return row


def _refusals(sweep: SweepResult) -> list[dict[str, Estimate]]:
    found: list[dict[str, Estimate]] = [{} for _ in sweep.settings]
    for at, (reason, *interval) in rows_by_setting(sweep, sweep.reasons):
        found[at][reason] = cut(Estimate(*interval), NOT_NEGATIVE)
    return found


def _maps(sweep: SweepResult, store: Store, first_runs: list[str]) -> Iterator[Part]:
    chosen = dict.fromkeys((0, len(sweep.settings) - 1))
    names = _names(sweep) if len(chosen) > 1 else [""]
    sketches = {at: store.get(first_runs[at]).get("sketch", {}) for at in chosen}
    maps = [
        each
        for draw in (trips_map, people_map)
        for at, sketch in sketches.items()
        for each in draw(sketch, sweep.scenarios[at], names[at])
    ]
    if maps:
        yield Heading("Maps")
        yield "From the first replication" + " of the first and last settings" * (len(chosen) > 1) + "."
        yield from maps
