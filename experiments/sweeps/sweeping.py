"""Running a sweep to its end."""

import os
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...runtime.errors import InputError, warn
from ...runtime.storage.locks import locked
from ...simulation.scenario.files import ScenarioLike
from . import files
from .baselines import Against, Within, baselines
from .batch import Batch, Progress
from .design import Design, Vary, design
from .result import SweepResult
from .store import Store
from .tables import gather
from .workers import Workers


def sweep(
    scenario: ScenarioLike = "city",
    vary: Vary | None = None,
    *,
    reps: int = 10,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    tables: bool = False,
    overwrite: bool = False,
    against: Against = None,
    within: Within = None,
) -> SweepResult:
    """Run every combination of some settings, several times, on the same seeds.

    Args:
        scenario: A ready scenario's name, a file's path, a dict of tables, or a `Scenario`.
        vary: The values of each key, such as `{"centre.interval": [1, 5]}`; or a list of settings, each a dict.
        reps: The number of replications of each setting.
        seed: Replaces the scenario's seed.
        set: Dotted keys to change, such as `{"centre.interval": 5}`. None unsets a key.
        out: A folder in which runs are stored as they finish. The same call again does only what is missing.
        workers: The number of local processes. Unset: one for each core.
        scheduler: A Dask cluster's address, in place of local workers.
        tables: Whether to keep every run's trips, legs and payments in `out`.
        overwrite: Whether to replace a different sweep that `out` holds.
        against: The baseline of `differences`, as for `SweepResult.compared`. Default: the first setting.
        within: Varied keys, each of whose levels has a baseline of its own.

    Returns:
        The runs' figures, with intervals. A run that fails is listed in its `failures`.
    """
    chosen, pool = design(scenario, vary, reps, set, seed), Workers(workers, scheduler)
    if out is not None:
        result = run_sweep(chosen, Path(out), pool, tables, overwrite, None, against, within)[0]
    elif tables:
        raise InputError("tables=True needs a folder to keep them in; give out")
    else:
        with tempfile.TemporaryDirectory(prefix="ridelab-") as folder:
            result = replace(run_sweep(chosen, Path(folder), pool, against=against, within=within)[0], folder=None)
    if len(failed := result.failures):
        warn(f"{len(failed):,} of {len(result.runs):,} runs failed, the first with {failed['error'].iloc[0]}")
    return result


def run_sweep(
    chosen: Design,
    folder: Path,
    workers: Workers,
    tables: bool = False,
    overwrite: bool = False,
    on_progress: Progress | None = None,
    against: Against = None,
    within: Within = None,
) -> tuple[SweepResult, int]:
    """The result, saved in the folder, and how many runs had to be done."""
    compared = baselines([setting.varied for setting in chosen.settings], against, within)
    with locked(folder):
        files.check_destination(folder, chosen, overwrite)
        batch = Batch(chosen, Store(folder), tables, maps=True)
        with workers:
            batch.check(workers)
            files.begin(folder, chosen)
            batch.run(workers, on_progress)
        result = gather(batch, compared)
        files.save_sweep(folder, result, batch)
    return result, batch.missing
