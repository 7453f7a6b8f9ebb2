"""The process that does one experiment in its working folder, and writes there how far it has got."""

import json
import os
import pickle
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from ..runtime.errors import InputError, noting

JOB, STATUS, LOG = "+job", "+status", "+log"  # no upload has such a name
OUT = Path("+results", "experiment")

Tell = Callable[..., None]


@dataclass(frozen=True, slots=True)
class Job:
    kind: str
    arguments: dict[str, Any]
    scenario: str
    in_python: dict[str, Any]
    """The DataFrames and graphs, which the scenario's file cannot hold."""
    plug_ins: list[type[Any]]
    server: int


def _sweep(job: Job, workers: int, tell: Tell) -> str:
    from ..experiments.sweeps.design import design
    from ..experiments.sweeps.sweeping import run_sweep
    from ..experiments.sweeps.workers import Workers
    from ..reports.reporting import report

    chosen = design(job.scenario, job.arguments["vary"], job.arguments["reps"], job.in_python, None)
    result, _ = run_sweep(chosen, OUT, Workers(workers), on_progress=lambda share: tell(stage="Running", share=share))
    tell(stage="Writing the report")
    report(OUT)
    failed = f" {len(result.failures):,} failed; the report says why." if len(result.failures) else ""
    return f"{len(chosen.settings):,} settings were run {len(chosen.seeds):,} times each, on the same people.{failed}"


def _critical_mass(job: Job, workers: int, tell: Tell) -> str:
    from ..experiments.sweeps.workers import Workers
    from ..studies.conduct import conduct
    from ..studies.lab import RunsFailed

    @contextmanager
    def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
        stage = f"Searching: step {title.split()[-1]}"
        tell(stage=stage, share=0)
        yield lambda share: tell(stage=stage, share=share)

    found: dict[str, Any] = {}
    given = {"scenario": job.scenario, "changes": job.in_python, **job.arguments}
    try:
        conduct(job.kind, OUT, Workers(workers), progress_bar=progress_bar, on_findings=found.update, **given)
    except RunsFailed as error:
        raise InputError(str(error)) from None
    return str(found.get("why", ""))


def _optimise(job: Job, workers: int, tell: Tell) -> str:
    from ..experiments.decisions.deciding import optimise

    def on_progress(share: float) -> None:
        tell(stage="Searching", share=share)

    given = {"set": job.in_python, "out": OUT, "workers": workers, "on_progress": on_progress, **job.arguments}
    return optimise(job.scenario, **given).answer


def _die_with(server: int) -> None:
    with suppress(psutil.NoSuchProcess):
        watched = psutil.Process(server)
        while watched.is_running() and watched.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def _main() -> None:
    from dask.system import CPU_COUNT

    from ..simulation.scenario.plug_ins import register

    def tell(**status: Any) -> None:
        with Path(STATUS).open("a", encoding="utf-8") as file:
            file.write(json.dumps(status) + "\n")

    if hasattr(os, "nice"):
        os.nice(5)
    try:
        job: Job = pickle.loads(Path(JOB).read_bytes())
        threading.Thread(target=_die_with, args=(job.server,), daemon=True).start()
        for plug_in in job.plug_ins:
            register(plug_in)
        do = {"sweep": _sweep, "critical-mass": _critical_mass, "optimise": _optimise}[job.kind]
        with noting():  # the report has the notes
            tell(answer=do(job, max(CPU_COUNT - 1, 1), tell))  # one core is left for the map
    except InputError as error:
        tell(problem=str(error))
    except Exception as error:
        traceback.print_exc()
        tell(problem=f"something went wrong inside ridelab: {error!r}")


if __name__ == "__main__":
    _main()
