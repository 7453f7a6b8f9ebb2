from typing import Annotated

import typer

from ..simulation.scenario.assignments import parse_changes
from .batches import SchedulerAddress, WorkerCount
from .deciding import Out, Overwrite, Runs, answer, parse_free
from .options import AsJson, Changes, ScenarioName, Seed


def command(
    scenario: ScenarioName,
    free: Annotated[
        list[str], typer.Option(metavar="KEY=LOW:HIGH|A,B,C", help="A key's range, or its values. May be repeated.")
    ],
    maximise: Annotated[
        str | None, typer.Option(metavar="FIGURE", help="The figure or free key to make large.")
    ] = None,
    minimise: Annotated[
        str | None, typer.Option(metavar="FIGURE", help="The figure or free key to make small.")
    ] = None,
    require: Annotated[
        list[str] | None, typer.Option(metavar="'FIGURE>=X'", help="A limit on a mean, with >= or <=. May be repeated.")
    ] = None,
    runs: Runs = None,
    out: Out = None,
    as_json: AsJson = False,
    changes: Changes = None,
    seed: Seed = None,
    workers: WorkerCount = None,
    scheduler: SchedulerAddress = None,
    overwrite: Overwrite = False,
) -> None:
    """Find the setting with the best value of one figure, among those that meet your requirements."""
    arguments = scenario, parse_free(free), runs, seed, parse_changes(changes)

    from ..experiments.decisions.optimising import OptimiseQuestion
    from ..experiments.decisions.question import Asked

    question = OptimiseQuestion(Asked(*arguments), maximise, minimise, require or ())
    answer(question, out, workers, scheduler, overwrite, as_json)
