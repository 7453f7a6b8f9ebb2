"""Sweeps: the gain from a second core, and memory over many runs."""

import itertools
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import psutil

import ridelab

from .workload import Baseline, Workload

_BUSY = {"demand.people": 12_750, "demand.returns": False}
_INTERVALS = (2, 5, 10, 30)
_REPS = 25
_SMALL = {"demand.people": 200, "demand.zones": 50, "demand.returns": False}


def _command(workers: int, reps: int) -> tuple[float, bytes]:
    """The seconds that the whole command takes, start-up included, and its table of runs."""
    with tempfile.TemporaryDirectory() as folder:
        words = ["sweep", "commuters", "--out", folder, f"--reps={reps}", f"--workers={workers}"]
        words += [f"--set={key}={str(value).lower()}" for key, value in _BUSY.items()]
        words += [f"--vary=centre.interval={','.join(map(str, _INTERVALS))}"]
        began = time.perf_counter()
        program = "from ridelab.simulation.cli import main; main()"
        subprocess.run([sys.executable, "-c", program, *words], check=True, capture_output=True)
        return time.perf_counter() - began, Path(folder, "runs.csv").read_bytes()


def two_workers(scale: float) -> Callable[[], str]:
    _command(1, 1)  # compiles
    alone, expected = _command(1, round(_REPS * scale))

    def work() -> str:
        together, table = _command(2, round(_REPS * scale))
        tables = "identical" if table == expected else "DIFFERENT"
        return f"{alone / together:.2f} times the speed of one worker ({alone:.0f} s); tables {tables}"

    return work


def mesa_batch(scale: float) -> Callable[[], str]:
    import mesa

    ridelab.run("commuters", set=_BUSY)
    parameters = {"scenario": "commuters", **_BUSY, "centre.interval": _INTERVALS, "seed": range(round(_REPS * scale))}

    def work() -> str:
        rows = mesa.batch_run(ridelab.RideModel, parameters, 2, max_steps=10**9, display_progress=False)
        return f"{sum(row['finished'] for row in rows)} runs, none stored"

    return work


def many_runs(scale: float) -> Callable[[], str]:
    from ridelab.simulation.sweeps.design import design
    from ridelab.simulation.sweeps.sweeping import run_sweep
    from ridelab.simulation.sweeps.workers import Workers

    ridelab.run("commuters", set=_SMALL)
    runs = round(1000 * scale)

    def work() -> str:
        count, readings, here = itertools.count(1), [], psutil.Process()

        def read(_: float) -> None:
            if next(count) in (runs // 10, runs // 2, runs):
                readings.append(sum(each.memory_info().rss for each in (here, *here.children())) / 2**20)

        chosen = design("commuters", {"centre.interval": _INTERVALS}, runs // len(_INTERVALS), _SMALL, None)
        with tempfile.TemporaryDirectory() as folder:
            result, _ = run_sweep(chosen, Path(folder), Workers(2), on_progress=read)
        megabytes = ", ".join(f"{reading:,.0f}" for reading in readings)
        return f"all processes: {megabytes} MB after a tenth, half and all of the runs; {len(result.failures)} failed"

    return work


WORKLOADS = [
    Workload(
        "sweep-speed",
        lambda scale: f"{len(_INTERVALS) * round(_REPS * scale)} runs of 12,750 commuters, two workers",
        "1.7 times one worker",
        two_workers,
        Baseline("Mesa's batch_run, two processes", mesa_batch),
        scales=(1.0,),
    ),
    Workload("sweep-memory", lambda scale: f"{round(1000 * scale):,} runs, two workers", "flat memory", many_runs),
]
