"""The report of a fit, an optimisation or a sensitivity analysis. Each opens with its answer."""

import math
import pprint
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..experiments.decisions.files import SCENARIO_FILES
from ..experiments.decisions.goals import Requirement, requirement
from ..experiments.decisions.result import Decision, Fit, Optimum, Sensitivity, short
from ..experiments.sweeps.design import in_words
from ..experiments.sweeps.intervals import Estimate
from ..simulation.results.labels import FIGURES, counted, label
from ..simulation.scenario.text import plain_toml
from .assumptions import assumptions
from .decision_findings import WHAT, finding, scenarios_of, town_figures
from .overview import titled
from .parts import Bars, Code, Fold, Heading, Lines, Notes, Part, Report, Table
from .recipe import FILES_BY_NAME, failed_runs

_BINS = 12
_MOST_CHARTS = 6


def report(result: Decision) -> Report:
    scenarios, what = scenarios_of(result), WHAT[result.command]
    title = scenarios[0].get("title") if scenarios else None
    subtitle = f"{what}, from {counted(len(result.runs), 'simulated run')}."
    sources = [result.scenario, list(result.inputs), result.question]
    shown = (_in_plain_words(part, result, scenarios) for part in parts(result))
    return Report(title or "A ride-sharing scheme", subtitle, shown, sources)


def parts(result: Decision) -> Iterator[Part]:
    yield finding(result)
    yield from town_figures(result)
    yield from main_tables(result)
    yield Notes(result.notes)
    if len(result.failures):
        yield failed_runs(result.failures)
    match result:
        case Fit():
            yield from _fit(result)
        case Optimum():
            yield from _optimum(result)
        case Sensitivity():
            yield from _sensitivity(result)
    yield from assumptions(scenarios_of(result))
    yield Fold("The scenario, to repeat this work")
    yield Code(f"The {counted(len(result.runs), 'run')}, in Python", _recipe(result))
    if result.scenario is not None:
        yield Code(SCENARIO_FILES[result.command], plain_toml(result.scenario), folded=True, in_columns=True)
    if result.inputs:
        yield FILES_BY_NAME
        yield Table("Inputs", [{"Input": name, "SHA-256": each} for name, each in result.inputs.items()])


def _in_plain_words(part: Part, result: Decision, scenarios: list[dict[str, Any]]) -> Part:
    """Return a chart or a table with each figure's label in place of its name, which the terminal keeps."""

    def words(name: Any) -> Any:
        is_figure = name in FIGURES and name not in result.question["free"]
        return titled(name, scenarios or [{}], plain=not isinstance(result, Fit)) if is_figure else name

    if isinstance(part, Lines):
        return replace(part, x=words(part.x), y=words(part.y))
    if isinstance(part, Table) and isinstance(part.rows, list):
        rows = [
            {words(name): words(each) if name == "Figure" else each for name, each in row.items()} for row in part.rows
        ]
        return replace(part, rows=rows, digits="by column")
    return part


def main_tables(result: Decision) -> Iterator[Table]:
    """Yield the tables that the terminal shows too."""
    match result:
        case Fit() if len(result.posterior):
            unknown = result.findings["undetermined"]
            rows = [
                {"Key": key, "Range": _values(result, key), "Mean": short(each.mean), "95% interval": _interval(each)}
                | ({"": "undetermined" * (key in unknown)} if unknown else {})
                for key, each in result.parameters.items()
            ]
            title = "Fitted values" if result.fits else "Nearest values, which do not fit"
            yield Table(title, rows)
            if forecast := result.findings.get("forecast"):
                last = result.bands[result.bands["day"] == forecast["day"]]
                rows = [
                    {"Figure": figure, "Mean": short(each.mean), "95% of runs": _interval(each)}
                    for figure in forecast["figures"]
                    for each in _by("day", last[last["figure"] == figure]).values()
                ]
                yield Table(f"Forecast for day {forecast['day']}", rows)
        case Optimum() if len(result.finalists):
            keys = list(result.question["free"])
            table: list[dict[str, Any]] = [
                {key: _word(each[key].iloc[0]) for key in keys}
                | {figure: value for figure, value in _by("figure", each).items() if figure not in keys}
                | ({"Requirements": "met" if each["feasible"].iloc[0] else "missed"} if _required(result) else {})
                for _, each in result.finalists.groupby("rank")
            ]
            seeds = result.findings["fresh_seeds"]
            yield Table(f"The finalists, on {seeds} fresh seeds", table, "The best is first. ± gives the 95% interval.")
        case Sensitivity() if result.findings["chance"]:
            first, total = _shares(result, "first"), _shares(result, "total")
            table = [
                {
                    "Key": key,
                    "Range": _values(result, key),
                    "First order": _percent(first[key]),
                    "Total": _percent(each),
                }
                for key, each in total.items()
            ]
            table.append({"Key": "chance", "Range": "", "First order": "", "Total": _percent(_chance(result))})
            yield Table(
                f"Shares of the variance of {result.question['figure']} (%), with 95% intervals",
                table,
                "First order: what knowing that key alone would remove. Total: what it has any part in, with other "
                "keys or with chance, so totals can add up to more than 100. Chance: what is left if all are known.",
            )


def _fit(result: Fit) -> Iterator[Part]:
    if result.bands.empty:
        return
    bands, seen = result.bands, result.bands.dropna(subset="observed")
    last_seen, has_forecast = int(seen["day"].max()), result.fits and bool(result.question["forecast"])
    yield Heading("The fit and the forecast" if has_forecast else "The fit")
    yield (
        f"Each band holds 95% of the runs of a scheme like the pilot, and is from {bands['n'].max():,} runs at values "
        "drawn from the fit. It covers chance and the doubt about the free keys, and not faults of the model or of "
        "the keys that were fixed. Those runs begin on day 1 with luck of their own."
        + " The forecast also allows for how the pilot itself stood at its end, so it can be narrower."
        * has_forecast
    )
    for figure in dict.fromkeys([*seen["figure"], *(["regulars_pct"] if has_forecast else [])]):
        if curve := _by("day", bands[bands["figure"] == figure]):
            series: dict[str, dict[Any, Any]] = {"fitted": {day: v for day, v in curve.items() if day <= last_seen}}
            if has_forecast:
                series["forecast"] = {day: value for day, value in curve.items() if day > last_seen}
            if len(own := seen[seen["figure"] == figure]):
                series["observed"] = dict(zip(own["day"], own["observed"], strict=True))
            yield Lines(label(figure).removesuffix(" on the last day"), "Day", figure, series, dots=["observed"])
    yield Heading("What the observations say of each key")
    yield "Before the fit, all values in a range count as equally likely. posterior.csv has the keys' joint sample."
    for key, ends in list(result.question["free"].items())[: 2 * _MOST_CHARTS]:
        values = result.posterior[key].to_numpy(np.float64)
        is_whole = result.posterior[key].dtype.kind == "i"
        span = (ends["low"] - is_whole / 2, ends["high"] + is_whole / 2)
        counts, edges = np.histogram(values, min(_BINS, round(span[1] - span[0])) if is_whole else _BINS, span)
        middles = ((edges[:-1] + edges[1:]) / 2).tolist()
        after = dict(zip(middles, (100 * counts / len(values)).tolist(), strict=True))
        before = dict.fromkeys((middles[0], middles[-1]), 100 / len(middles))
        yield Lines(key, key, "Probability (%)", {"after the fit": after, "before": before})


def _optimum(result: Optimum) -> Iterator[Part]:
    searched, upwards = result.searched, "maximise" in result.question
    goal = result.question["maximise" if upwards else "minimise"]
    seeds = counted(result.findings["common_seeds"], "seed")
    yield Heading("The search")
    yield (
        f"It tried {counted(len(searched), 'setting')}, each on the same {seeds}. The "
        "charts show their means, which have that luck in them: take figures from the finalists."
    )
    for each in _required(result):
        if each.figure != goal and len(known := searched.dropna(subset=[goal, each.figure])):
            yield _trade_off(known, goal, upwards, each, [other for other in _required(result) if other != each])
    keys = [key for key in result.question["free"] if pd.api.types.is_numeric_dtype(searched[key])]
    for key in (key for key in keys[:_MOST_CHARTS] if key != goal):
        known = searched.dropna(subset=[goal]).sort_values(goal, ascending=upwards)
        names = {True: "met the requirements" if _required(result) else "tried", False: "missed them"}
        series = {
            name: dict(zip(rows[key], rows[goal], strict=True))
            for met, name in names.items()
            if len(rows := known[known["feasible"] == met])
        }
        if series:
            yield Lines(f"The goal, by {key}", key, goal, series, dots=list(series))
    shown = searched.sort_values(["feasible", goal], ascending=[False, not upwards], kind="stable").head(200)
    shown = shown.assign(**{key: shown[key].map(_word) for key in result.question["free"]})
    yield Table("Settings tried", shown, "searched.csv has all.", "by column", folded=True)


def _trade_off(searched: pd.DataFrame, goal: str, upwards: bool, need: Requirement, others: list[Requirement]) -> Lines:
    """Return the best goal that was reached at each level of one requirement, with the others kept."""
    for other in others:
        searched = searched[other.excess(searched[other.figure].to_numpy(np.float64)) <= 0]
    rows = searched.sort_values([need.figure, goal], ascending=[not need.is_floor, not upwards])
    best = rows[goal].cummax() if upwards else rows[goal].cummin()
    front = rows[best != best.shift()]
    series = {"best reached": dict(zip(front[need.figure], front[goal], strict=True))}
    series["tried"] = dict(zip(rows[need.figure][::-1], rows[goal][::-1], strict=True))
    note = f"The requirement is {need}." + " Only settings that meet the other requirements are shown." * bool(others)
    return Lines(f"Trade-off: the goal against {need.figure}", need.figure, goal, series, note=note, dots=["tried"])


def _sensitivity(result: Sensitivity) -> Iterator[Part]:
    if not result.findings["chance"]:
        return
    figure, measure = result.question["figure"], "Share of the variance (%)"
    yield Heading("Which keys matter")
    yield Bars("Total index", measure, _shares(result, "total") | {"chance": _chance(result)})
    yield Bars("First-order index", measure, _shares(result, "first"))
    yield Heading("Which way each key acts")
    yield "Every value in a range counts as equally likely, and the keys as independent."
    for key in list(_shares(result, "total"))[:_MOST_CHARTS]:
        runs = result.runs.dropna(subset=[figure])
        if runs[key].nunique() > 6 and pd.api.types.is_numeric_dtype(runs[key]):
            curve = runs.groupby(pd.qcut(runs[key], 5, duplicates="drop"))[[key, figure]].mean().set_index(key)[figure]
        else:
            curve = runs.groupby(key)[figure].mean()
        yield Lines(f"The mean, by {key}", key, figure, {"": curve.to_dict()})


def _recipe(result: Decision) -> str:
    arguments = dict(result.question)
    arguments["free"] = {
        key: (each["low"], each["high"]) if isinstance(each, dict) else each for key, each in arguments["free"].items()
    }
    scenario = pprint.pformat(arguments.pop("scenario"), width=110, sort_dicts=False)
    lines = [f"    {name}={value!r}," for name, value in arguments.items()]
    return "\n".join(
        [f"import ridelab\n\nscenario = {scenario}", f"ridelab.{result.command}(", "    scenario,", *lines, ")"]
    )


def _required(result: Optimum) -> list[Requirement]:
    return list(map(requirement, result.question["require"]))


def _by(column: str, table: pd.DataFrame) -> dict[Any, Estimate]:
    return {name: Estimate(*ends) for name, *ends in table[[column, "mean", "low", "high", "n"]].to_numpy(object)}


def _shares(result: Sensitivity, index: str) -> dict[str, Estimate]:
    """Return one index of each key as a percentage, the key with the greatest total first."""
    table = 100 * result.indices.sort_values("total", ascending=False, kind="stable")
    return {str(key): Estimate(row[index], row[f"{index}_low"], row[f"{index}_high"]) for key, row in table.iterrows()}


def _chance(result: Sensitivity) -> Estimate:
    return Estimate(100 * result.chance.mean, 100 * result.chance.low, 100 * result.chance.high)


def _percent(share: Estimate) -> str:
    return f"{share.mean:.0f} ({share.low:.0f} to {share.high:.0f})"


def _interval(found: Estimate) -> str:
    return "–" if math.isnan(found.low) else f"{short(found.low)} to {short(found.high)}"


def _values(result: Decision, key: str) -> str:
    values = result.question["free"][key]
    return " to ".join(map(in_words, values.values())) if isinstance(values, dict) else ", ".join(map(in_words, values))


def _word(value: Any) -> str:
    return in_words(None if pd.isna(value) else value.item() if isinstance(value, np.generic) else value)
