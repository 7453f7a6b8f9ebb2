"""Fitting, optimising and sensitivity: what the machinery adds to the runs, and a search against a full grid."""

import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

import ridelab

from ..simulation.running import run_to_end
from .workload import Baseline, Workload

_SCHEME = {"days": 15, "demand.pool": 400, "record.trips": False}
_FREE = {"adoption.imitation": (0.0, 0.5), "costs.hassle": (0.0, 1.5)}
_RUNS = 400
_FLEET = {"days": 1, "adoption": False, "fallback": False, "mechanism.kind": "insertion", "fleet.cost_per_day": 30}
_FLEET |= {"demand.driver_share": 0}  # a fleet refuses drivers, so the share served would sit at a ceiling of 50%
_REPS = 3


def _call(command: str, runs: int, out: str | None = None) -> Any:
    common = {"free": _FREE, "runs": runs, "set": _SCHEME, "workers": 1, "out": out}
    if command == "fit":
        pilot = ridelab.run("launch", set=_SCHEME).days[["day", "joined", "served"]]
        return ridelab.fit("launch", pilot, **common)
    if command == "optimise":
        return ridelab.optimise("launch", minimise="launch_cost", require="regulars_pct>=15", **common)
    return ridelab.sensitivity("launch", figure="regulars_pct", **common)


def _warm_up() -> None:
    warnings.simplefilter("ignore", ridelab.InputWarning)
    ridelab.run("launch", set=_SCHEME)


def _whole(command: str, scale: float) -> Callable[[], str]:
    """The runs are timed within the same call, since the machine's speed drifts by more than the overhead."""
    _warm_up()

    def work() -> str:
        spent: list[float] = []

        def timed(*arguments: Any, **keywords: Any) -> ridelab.Result:
            began = time.process_time()
            result = run_to_end(*arguments, **keywords)
            spent.extend([time.process_time() - began] * (len(result.days) > 1))  # a trial day is overhead
            return result

        began = time.process_time()
        with tempfile.TemporaryDirectory() as folder, patch("ridelab.simulation.running.run_to_end", timed):
            found = _call(command, round(_RUNS * scale), folder)
        added = (time.process_time() - began) / sum(spent) - 1
        return f"{len(found.runs)} runs; all else, with the report, adds {added:.1%} to their CPU time"

    return work


def _bare(scale: float) -> Callable[[], str]:
    _warm_up()
    low, high = np.transpose(list(_FREE.values()))
    points = np.random.default_rng(0).uniform(low, high, (round(_RUNS * scale), len(_FREE))).tolist()

    def work() -> str:
        for seed, point in enumerate(points):
            ridelab.run("launch", seed=seed, set=_SCHEME | dict(zip(_FREE, point, strict=True)))
        return f"{len(points)} runs over the same ranges, none stored"

    return work


def _fleet_values(scale: float) -> dict[str, list[Any]]:
    """Return a grid of 300 settings at scale 1."""
    vehicles = np.linspace(40, 98, round(30 * scale**0.5)).round().astype(int).tolist()
    return {
        "fleet.vehicles": vehicles,
        "fleet.max_detour": np.linspace(0.1, 1, round(10 * scale**0.5)).round(2).tolist(),
    }


def _grid(scale: float) -> pd.DataFrame:
    values = _fleet_values(scale)
    return ridelab.sweep("city", values, set=_FLEET, reps=_REPS, workers=1).runs.groupby(list(values)).mean(True)


def _requirements(grid: pd.DataFrame) -> list[str]:
    """Return limits that both bind: half the settings meet the first, and half of those the second."""
    detour = grid["mean_detour"].median()
    served = grid.loc[grid["mean_detour"] <= detour, "success_pct"].median()
    return [f"mean_detour <= {detour:.3f}", f"success_pct >= {served:.1f}"]


def _least_cost(grid: pd.DataFrame) -> float:
    return float(grid.query(" and ".join(_requirements(grid)))["fleet_cost"].min())


def _full_grid(scale: float) -> Callable[[], str]:
    ridelab.run("city", set=_FLEET)
    return lambda: f"the least cost is {_least_cost(grid := _grid(scale)):,.0f}, in {_REPS * len(grid)} runs"


def _search(scale: float) -> Callable[[], str]:
    """The setting that it picks is priced on the grid's own seeds, so that the two costs differ by no luck."""
    warnings.simplefilter("ignore", ridelab.InputWarning)
    grid, values = _grid(scale), _fleet_values(scale)

    def work() -> str:
        asked = {"minimise": "fleet_cost", "require": _requirements(grid), "set": _FLEET}
        found = ridelab.optimise("city", values, runs=max(20, _REPS * len(grid) // 5), workers=1, **asked)
        gap = grid["fleet_cost"][tuple(found.best.values())] / _least_cost(grid) - 1
        return f"{gap:+.1%} from the grid's best, in {len(found.runs)} runs" + "; not feasible" * (not found.feasible)

    return work


WORKLOADS = [
    *(
        Workload(
            f"{command}-overhead",
            lambda scale: f"{_RUNS * scale:,.0f} runs of 400 people for 15 days",
            "adds at most 10%",
            partial(_whole, command),
            [Baseline("a plain loop", _bare)],
        )
        for command in ("fit", "optimise", "sensitivity")
    ),
    Workload(
        "optimise-grid",
        lambda scale: f"{np.prod(list(map(len, _fleet_values(scale).values())))} settings of a fleet",
        "within 2% of the grid's best, with a fifth of its runs",
        _search,
        [Baseline("the full grid", _full_grid)],
        scales=(1.0, 0.1),
    ),
]
