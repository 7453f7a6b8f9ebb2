from typing import Annotated

import typer

from ..simulation.scenario.assignments import parse_changes
from .batches import SchedulerAddress, WorkerCount
from .deciding import Out, Overwrite, Ranges, Runs, answer, parse_free
from .options import AsJson, Changes, ScenarioName, Seed


def command(
    scenario: ScenarioName,
    free: Ranges,
    figure: Annotated[str, typer.Option("--figure", metavar="FIGURE", help="A figure of the summary.")],
    runs: Runs = None,
    out: Out = None,
    as_json: AsJson = False,
    changes: Changes = None,
    seed: Seed = None,
    workers: WorkerCount = None,
    scheduler: SchedulerAddress = None,
    overwrite: Overwrite = False,
) -> None:
    """Find which of some uncertain keys a figure hangs on, and how much of it is only chance."""
    arguments = scenario, parse_free(free), runs, seed, parse_changes(changes)

    from ..experiments.decisions.question import Asked
    from ..experiments.decisions.sensitivity import SensitivityQuestion

    question = SensitivityQuestion(Asked(*arguments), figure)
    answer(question, out, workers, scheduler, overwrite, as_json)
