"""The opening of a fit's, an optimisation's or a sensitivity analysis's report."""

import re
from contextlib import suppress
from typing import Any

import pandas as pd

from ..agents.adoption.membership import REGULAR_WITHIN
from ..environment.choice.prices import is_price
from ..experiments.decisions.result import Decision, Fit, Optimum, short
from ..experiments.sweeps.intervals import Estimate, cut, estimate
from ..runtime.errors import InputError
from ..simulation.results.labels import FIGURES
from ..simulation.results.ranges import possible_range
from ..simulation.scenario.changes import changed
from . import findings, town
from .digits import percent
from .key_figures import key_figures, tiles
from .parts import Finding, Tiles
from .willingness import best_case, has_choice, own_demand

WHAT = {
    "fit": "A fit to observations",
    "optimise": "A search for the best setting",
    "sensitivity": "A sensitivity analysis",
}
_CAVEATS = {
    "fit": "The intervals cover chance and the doubt about these keys, and not faults of the model.",
    "optimise": "Brackets are 95% intervals, which cover chance only. A search can miss a better setting.",
    "sensitivity": "Brackets are 95% intervals. The shares hold only for the ranges that were tried.",
}
_WHOSE = {
    "fit": "means of the runs at fitted values",
    "optimise": "those of the best setting",
    "sensitivity": "means of all the runs",
}


def finding(result: Decision) -> Finding:
    named = [name for name in dict.fromkeys(re.findall(r"(?<![\w.])[a-z0-9]+_\w+", result.answer)) if name in FIGURES]
    meanings = [f"{name} means “{FIGURES[name][0]}”." for name in named]
    if "regulars" in result.answer and result.scenario and _ends_with_rewards(result.scenario):
        meanings.insert(0, "Rewards are still on offer when regulars are counted, and some may leave once they stop.")
    if isinstance(result, Fit):
        more = _forecast(result)
    else:
        more = _effects(result) if isinstance(result, Optimum) else _reach(result)
    if has_choice(*(scenarios := scenarios_of(result))) and len(runs := _typical_runs(result)):
        more += [
            f"The town's figures are {_WHOSE[result.command]}.",
            *town.sentences(findings.means_of(runs), scenarios[0]),
        ]
    caveats = [*own_demand(scenarios), _CAVEATS[result.command], *meanings]
    return Finding([result.answer, *more, *best_case(scenarios)], " ".join(caveats))


def town_figures(result: Decision) -> list[Tiles]:
    """Return the key figures of the whole town, if its people choose. Only a best setting has intervals."""
    if not has_choice(*(scenarios := scenarios_of(result))) or (runs := _typical_runs(result)).empty:
        return []
    means = findings.means_of(runs)
    figures = {
        name: cut(estimate(runs[name].to_numpy(float)), possible_range(name, *scenarios))
        if isinstance(result, Optimum)
        else Estimate(means[name])
        for name in key_figures(scenarios, means.get)
    }
    return [tiles(figures, scenarios[0])]


def scenarios_of(result: Decision) -> list[dict[str, Any]]:
    """Return the scenario that was chosen; or else the one asked about, with each free key at its extremes."""
    if result.scenario is not None:
        return [result.scenario]
    found, question = [], result.question
    with suppress(InputError):  # its mechanism may be unknown here
        given = changed(question["scenario"], question["set"], note=False)
        for key, values in question["free"].items():
            ends = values.values() if isinstance(values, dict) else values
            is_doubt = has_choice(given) and is_price(key) and not isinstance(result, Optimum)  # so base moves too
            changes = ({key: value} | ({"choice.base": {key: value}} if is_doubt else {}) for value in ends)
            found += [changed(given, each, note=False) for each in changes]
    return found


def _forecast(result: Fit) -> list[str]:
    if not result.fits or not (forecast := result.findings.get("forecast")):
        return []
    last = result.bands[(result.bands["day"] == forecast["day"]) & (result.bands["figure"] == "regulars_pct")]
    return [
        f"By day {forecast['day']}, about {percent(mean)}% of people are forecast to be regular users, and 95% of runs "
        f"give {percent(low)}% to {percent(high)}%."
        for mean, low, high in last[["mean", "low", "high"]].dropna().to_numpy()
    ]


def _reach(result: Decision) -> list[str]:
    """Return how far the figure moves at all, without which a share of its variance says little."""
    if not result.findings["chance"]:
        return []
    values = result.runs[result.question["figure"]].dropna()
    low, high = (short(values.quantile(share)) for share in (0.025, 0.975))
    return [f"Over these ranges its mean is {short(values.mean())}, and 95% of runs lie from {low} to {high}."]


def _effects(result: Optimum) -> list[str]:
    """Return what the winner does to car travel and to the operator, which its goal may have left out."""
    if result.scenario is None or has_choice(result.scenario) or (runs := _typical_runs(result)).empty:
        return []
    figures, scenario = findings.means_of(runs), result.scenario
    sentences = findings.distance(figures, scenario), findings.cost(figures, scenario, scenario.get("days", 1))
    return list(filter(None, sentences))


def _typical_runs(result: Decision) -> pd.DataFrame:
    """Return the runs of the best setting, those at the fitted values, or all those of a sensitivity analysis."""
    runs = result.runs[result.runs["error"].isna()]
    if isinstance(result, Fit | Optimum) and result.scenario is None:
        return runs.iloc[:0]
    if isinstance(result, Fit):
        return runs[runs["stage"] == "band"]
    if isinstance(result, Optimum):
        runs = runs[runs["stage"] == "fresh"]
        for key in result.best:
            cell = result.finalists.loc[result.finalists["rank"] == 1, key].iloc[0]
            runs = runs[runs[key].isna() if pd.isna(cell) else runs[key] == cell]
    return runs


def _ends_with_rewards(scenario: dict[str, Any]) -> bool:
    """Return whether a reward is on offer in the days that decide who is a regular."""
    last = scenario.get("days", 1)
    late = [each for each in scenario.get("launch", ()) if each.get("to_day", last) > last - REGULAR_WITHIN]
    tables = [scenario, *(changed({}, each.get("set", {})) for each in late)]
    return any(each.get("incentives", {}).get(whom) for each in tables for whom in ("rider", "driver"))
