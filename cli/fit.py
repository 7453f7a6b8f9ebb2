from pathlib import Path
from typing import Annotated

import typer

from ..simulation.scenario.assignments import parse_changes
from .batches import SchedulerAddress, WorkerCount
from .deciding import Out, Overwrite, Ranges, Runs, answer, parse_free
from .options import AsJson, Changes, ScenarioName, Seed


def command(
    scenario: ScenarioName,
    observed: Annotated[Path, typer.Option(metavar="FILE", help="A table with `day` and columns of the days table.")],
    free: Ranges,
    forecast: Annotated[int, typer.Option(metavar="DAYS", help="Days to forecast after the last observed one.")] = 0,
    runs: Runs = None,
    out: Out = None,
    as_json: AsJson = False,
    changes: Changes = None,
    seed: Seed = None,
    workers: WorkerCount = None,
    scheduler: SchedulerAddress = None,
    overwrite: Overwrite = False,
) -> None:
    """Find the values of some keys that agree with a pilot's daily figures, and forecast from them."""
    arguments = scenario, parse_free(free), runs, seed, parse_changes(changes)

    from ..experiments.decisions.fitting import FitQuestion
    from ..experiments.decisions.question import Asked

    question = FitQuestion(Asked(*arguments), observed, forecast)
    answer(question, out, workers, scheduler, overwrite, as_json)
