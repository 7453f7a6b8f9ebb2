"""The charts of a sweep, chosen to suit its shape."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..experiments.sweeps.design import describe, in_words
from ..experiments.sweeps.intervals import Estimate
from ..experiments.sweeps.result import SweepResult
from . import town
from .overview import daily_figures, estimates, titled
from .parts import Bars, Curve, HeatMap, Lines
from .willingness import has_choice

MOST_LINES = 8
MOST_DOTS = 30
_MEANINGS = {
    "regulars": "Regulars are members who were served in the last five days.",
    "joined": "Those who have joined are the members and those who have quit, at each day's end.",
    "active": "The active asked for a ride or offered one that day. Some may quit that evening.",
}

Plot = Lines | Bars | HeatMap


def _short(sweep: SweepResult, at: int, without: str = "") -> str:
    """A setting in few words. A word explains itself, and a number needs its key."""
    pairs = [(key, value) for key, value in sweep.settings[at].items() if key != without]
    words = (value if isinstance(value, str) else f"{key.rpartition('.')[2]} {in_words(value)}" for key, value in pairs)
    return ", ".join(words)


def setting_names(sweep: SweepResult, without: str = "") -> list[str]:
    full = [describe({key: value for key, value in each.items() if key != without}) for each in sweep.settings]
    short = [_short(sweep, at, without) or "the scenario" for at in range(len(full))]
    return short if len(set(short)) == len(set(full)) else full


def figure_chart(sweep: SweepResult, figure: str) -> Plot:
    """Lines along the numeric key with the most values; failing that, a heat map of two keys, or a dot a setting."""
    values, title, settings = estimates(sweep, figure), titled(figure, sweep.scenarios, plain=True), sweep.settings
    keys = list(dict.fromkeys(key for setting in settings for key in setting))
    spread = {key: len({setting.get(key) for setting in settings}) for key in keys}
    numeric = [key for key in keys if spread[key] > 1 and all(type(each.get(key)) in (int, float) for each in settings)]
    if numeric:
        along, series = max(numeric, key=spread.__getitem__), dict[str, dict[Any, Estimate]]()
        for name, setting, value in zip(setting_names(sweep, along), settings, values, strict=True):
            series.setdefault(name, {})[setting[along]] = value
        if len(series) <= MOST_LINES:
            ends = [setting[along] for setting in settings]
            return Lines(
                title, along, "", series, log_x=min(ends) > 0 and max(ends) >= 100 * min(ends) and spread[along] < 12
            )
    if len(moving := [key for key in keys if spread[key] > 1]) == 2 and len(settings) > MOST_DOTS:
        x, y = moving
        cells = {(setting.get(x), setting.get(y)): value for setting, value in zip(settings, values, strict=True)}
        return HeatMap(title, x, y, title, cells)
    return each_setting(title, "", setting_names(sweep), values, first=1)


def with_counts(chart: Plot, sweep: SweepResult) -> Plot:
    """Return the chart with a caption, if any of its means lacks some replications."""
    curves = chart.series.values() if isinstance(chart, Lines) else [_points(chart)]
    counts = [value.n for curve in curves for value in curve.values() if isinstance(value, Estimate) and value.n]
    if (fewest := min(counts, default=len(sweep.seeds))) == len(sweep.seeds):
        return chart
    note = f"Some points are means of as few as {fewest:,} of the {len(sweep.seeds):,} replications."
    return replace(chart, note=f"{chart.note} {note} The others failed, or have no such figure.".strip())


def _points(chart: Bars | HeatMap) -> Curve:
    return chart.values if isinstance(chart, Bars) else chart.cells


def each_setting(title: str, measure: str, names: list[str], values: list[Estimate], first: int) -> Plot:
    if len(values) <= MOST_DOTS:
        return Bars(title, measure, dict(zip(names, values, strict=True)), as_dots=True, zero_line=first > 1)
    return Lines(title, "Setting, in the order of the table", measure, {"": dict(enumerate(values, first))})


def daily_charts(sweep: SweepResult) -> Iterator[Plot]:
    names, scenarios = setting_names(sweep)[:MOST_LINES], sweep.scenarios
    titles = {figure: titled(figure, scenarios, plain=True) for figure in daily_figures(scenarios)}
    if any("adoption" in scenario for scenario in scenarios):
        first = {"regulars": "Regulars", "members": "Members"}
        titles = first | titles | {"joined": "People who have joined", "quit": "People who have quit"}
        titles["active"] = "People active"
    if has_choice(*scenarios):
        shares = {mode: name for mode, name in town.share_figures(sweep.days.columns).items() if sweep.days[name].any()}
        if len(scenarios) == 1:
            yield town.shares_chart({mode: sweep.by_day(name, 0) for mode, name in shares.items()})
        leading = [*daily_figures(scenarios), *(shares.values() if len(scenarios) > 1 else ())]
        titles = {figure: titled(figure, scenarios, plain=True) for figure in leading} | titles
        titles = {
            figure: title for figure, title in titles.items() if figure in sweep.days and sweep.days[figure].any()
        }
    for figure, title in titles.items():
        if figure in sweep.days:
            series = {name: sweep.by_day(figure, at) for at, name in enumerate(names)}
            notes = [_MEANINGS.get(figure, ""), f"The first {len(names)} settings." * (len(names) < len(scenarios))]
            yield with_counts(Lines(f"Daily: {title}", "Day", "", series, note=" ".join(notes).strip()), sweep)
