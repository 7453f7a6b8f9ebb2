"""Sweeps: the gain from a second core, and memory over many runs."""

import hashlib
import itertools
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import psutil

import ridelab

from ..simulation.scenario.text import as_flags
from .start_up import COMMAND
from .workload import Baseline, Workload

_BUSY = {"demand.people": 12_750, "demand.returns": False}
_SMALL = {"demand.people": 200, "demand.zones": 50, "demand.returns": False}
_INTERVALS = (2, 5, 10, 30)
_BUSY_RUNS, _SMALL_RUNS = 200, 1000


def _reps(runs: float) -> int:
    return round(runs / len(_INTERVALS))


def _command(workers: int, scale: float) -> Callable[[], str]:
    """The whole command is timed, start-up included."""
    ridelab.run("commuters", set=_SMALL)  # compiles

    def work() -> str:
        with tempfile.TemporaryDirectory() as folder:
            words = ["sweep", "commuters", "--out", folder, f"--reps={_reps(_BUSY_RUNS * scale)}"]
            words += as_flags("--set", _BUSY)
            words += [f"--vary=centre.interval={','.join(map(str, _INTERVALS))}", f"--workers={workers}"]
            subprocess.run([*COMMAND, *words], check=True, capture_output=True)
            return f"runs.csv has the hash {hashlib.sha256(Path(folder, 'runs.csv').read_bytes()).hexdigest()[:8]}"

    return work


def _mesa_batch(changes: Mapping[str, Any], runs: int, scale: float) -> Callable[[], str]:
    import mesa

    ridelab.run("commuters", set=_SMALL)
    parameters = {"scenario": "commuters", **changes, "centre.interval": _INTERVALS, "seed": range(_reps(runs * scale))}

    def work() -> str:
        rows = mesa.batch_run(ridelab.RideModel, parameters, 2, max_steps=10**9, display_progress=False)
        return f"{sum(row['finished'] for row in rows):,} runs, none stored"

    return work


def _many_runs(scale: float) -> Callable[[], str]:
    from ridelab.experiments.sweeps.design import design
    from ridelab.experiments.sweeps.sweeping import run_sweep
    from ridelab.experiments.sweeps.workers import Workers

    ridelab.run("commuters", set=_SMALL)
    runs = round(_SMALL_RUNS * scale)

    def work() -> str:
        count, readings, here = itertools.count(1), [], psutil.Process()

        def read(_: float) -> None:
            if next(count) in (runs // 10, runs // 2, runs):
                readings.append(sum(each.memory_info().rss for each in (here, *here.children())) / 2**20)

        chosen = design("commuters", {"centre.interval": _INTERVALS}, _reps(runs), _SMALL, None)
        with tempfile.TemporaryDirectory() as folder:
            result, _ = run_sweep(chosen, Path(folder), Workers(2), on_progress=read)
        megabytes = ", ".join(f"{reading:,.0f}" for reading in readings)
        return f"with the caller: {megabytes} MB after a tenth, half and all of the runs; {len(result.failures)} failed"

    return work


_MESA = "Mesa's batch_run, two processes"
WORKLOADS = [
    Workload(
        "sweep-speed",
        lambda scale: f"{_BUSY_RUNS * scale:,.0f} runs of 12,750 commuters",
        "two workers 1.7 times as fast as one",
        partial(_command, 2),
        [Baseline("one worker", partial(_command, 1)), Baseline(_MESA, partial(_mesa_batch, _BUSY, _BUSY_RUNS))],
        scales=(1.0, 0.1),
    ),
    Workload(
        "sweep-memory",
        lambda scale: f"{_SMALL_RUNS * scale:,.0f} runs of 200 commuters",
        "flat memory",
        _many_runs,
        [Baseline(_MESA, partial(_mesa_batch, _SMALL, _SMALL_RUNS))],
        scales=(1.0, 0.1),
    ),
]
