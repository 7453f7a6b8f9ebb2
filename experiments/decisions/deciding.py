"""`ridelab.fit`, `ridelab.optimise` and `ridelab.sensitivity`: a question answered, and its report written."""

import os
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any, cast

from ...simulation.scenario.files import ScenarioLike
from ..sweeps.workers import Workers
from .fitting import FitQuestion
from .free import Free
from .optimising import OptimiseQuestion
from .question import Asked, decide
from .result import Fit, Optimum, Sensitivity
from .sensitivity import SensitivityQuestion

Folder = str | os.PathLike[str]


def fit(
    scenario: ScenarioLike,
    observed: Any,
    free: Free,
    *,
    forecast: int = 0,
    runs: int | None = None,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    out: Folder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    on_progress: Callable[[float], None] | None = None,
    stop: threading.Event | None = None,
) -> Fit:
    """Find the values of some keys that agree with a pilot, by approximate Bayesian computation.

    Args:
        scenario: A ready scenario's name, a file's path, a dict of tables, or a `Scenario`.
        observed: A file or DataFrame with `day` and any columns of a run's `days` table. Cells may be empty.
        free: Each dotted key's range, as in `{"adoption.imitation": (0, 1)}`.
        forecast: How many days to forecast after the last observed one.
        runs: The budget. Default: 100 for each free key, and at least 200.
        seed: The seed from which all runs' seeds are drawn, in place of the scenario's.
        set: Dotted keys to change in every run.
        out: A folder for the runs, the answer and its report. The same call again does only what is missing.
        workers: How many local processes. Default: one for each core.
        scheduler: A Dask cluster's address, in place of local processes.
        overwrite: Whether to replace the answer to another question in `out`.
        on_progress: Called after each new run with the share of the budget that is done, and at the end with 1.
        stop: Once this is set, from any thread, the call raises `ridelab.Stopped` as soon as a run ends.

    Returns:
        Each key's distribution, and bands over the observed and the forecast days.
    """
    question = FitQuestion(Asked(scenario, free, runs, seed, set), observed, forecast)
    return cast(Fit, decide(question, out, Workers(workers, scheduler), overwrite, on_progress, stop)[0])


def optimise(
    scenario: ScenarioLike,
    free: Free,
    *,
    maximise: str | None = None,
    minimise: str | None = None,
    require: Sequence[str] | str = (),
    runs: int | None = None,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    out: Folder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    on_progress: Callable[[float], None] | None = None,
    stop: threading.Event | None = None,
) -> Optimum:
    """Search for the best setting on common seeds, and measure the best few again on fresh ones.

    Args:
        scenario: A ready scenario's name, a file's path, a dict of tables, or a `Scenario`.
        free: Each dotted key's range as a tuple, or its values as a list: `{"fleet.vehicles": (5, 40)}`.
        maximise: A figure of the summary, or a free key, to make as large as possible.
        minimise: One to make as small as possible. Give either this or `maximise`.
        require: Limits on the means of figures, such as `["success_pct>=95"]`.
        runs: The budget. Default: 100 for each free key.
        seed: The seed from which all runs' seeds are drawn, in place of the scenario's.
        set: Dotted keys to change in every run.
        out: A folder for the runs, the answer and its report. The same call again does only what is missing.
        workers: How many local processes. Default: one for each core.
        scheduler: A Dask cluster's address, in place of local processes.
        overwrite: Whether to replace the answer to another question in `out`.
        on_progress: Called after each new run with the share of the budget that is done, and at the end with 1.
        stop: Once this is set, from any thread, the call raises `ridelab.Stopped` as soon as a run ends.

    Returns:
        The best setting, its figures, and whether it met the requirements.
    """
    question = OptimiseQuestion(Asked(scenario, free, runs, seed, set), maximise, minimise, require)
    return cast(Optimum, decide(question, out, Workers(workers, scheduler), overwrite, on_progress, stop)[0])


def sensitivity(
    scenario: ScenarioLike,
    free: Free,
    figure: str,
    *,
    runs: int | None = None,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    out: Folder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    on_progress: Callable[[float], None] | None = None,
    stop: threading.Event | None = None,
) -> Sensitivity:
    """Find how much of a figure's variance is due to each of some uncertain keys, as Sobol indices.

    Args:
        scenario: A ready scenario's name, a file's path, a dict of tables, or a `Scenario`.
        free: Each dotted key's range as a tuple; or, for a key that is no number, its values as a list.
        figure: A figure of the summary.
        runs: The budget. Default: 64 × (the number of free keys + 3).
        seed: The seed from which all runs' seeds are drawn, in place of the scenario's.
        set: Dotted keys to change in every run.
        out: A folder for the runs, the answer and its report. The same call again does only what is missing.
        workers: How many local processes. Default: one for each core.
        scheduler: A Dask cluster's address, in place of local processes.
        overwrite: Whether to replace the answer to another question in `out`.
        on_progress: Called after each new run with the share of the budget that is done, and at the end with 1.
        stop: Once this is set, from any thread, the call raises `ridelab.Stopped` as soon as a run ends.

    Returns:
        Each key's first-order and total index, and the share that is only chance.
    """
    question = SensitivityQuestion(Asked(scenario, free, runs, seed, set), figure)
    return cast(Sensitivity, decide(question, out, Workers(workers, scheduler), overwrite, on_progress, stop)[0])
