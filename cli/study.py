import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from ..simulation.scenario.assignments import parse_changes, parse_value, split_assignment
from .batches import SchedulerAddress, WorkerCount
from .options import AsJson, Changes
from .progress import progress_bar


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="One of the studies that `ridelab list` shows.")],
    quick: Annotated[bool, typer.Option("--quick", help="A smaller study, done within a minute.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The folder. Default: results/NAME.")] = None,
    reps: Annotated[int | None, typer.Option(metavar="N", help="Replications. Default: the study's own.")] = None,
    workers: WorkerCount = None,
    scheduler: SchedulerAddress = None,
    scenario: Annotated[str | None, typer.Option(metavar="FILE", help="For a study that takes any scenario.")] = None,
    changes: Changes = None,
    options: Annotated[
        list[str] | None, typer.Option("--option", metavar="KEY=VALUE", help="One of the study's own. May be repeated.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Run a study: print its tables beside the paper's, and write its report."""
    from ..experiments.sweeps.workers import Workers
    from ..reports.cells import as_markdown
    from ..reports.parts import Comparison, Heading, Part, Table
    from ..studies.conduct import conduct
    from ..studies.lab import RunsFailed

    def show(part: Part) -> None:
        if isinstance(part, Table | Comparison):
            print(as_markdown(part), end="\n\n", flush=True)
        elif isinstance(part, str | Heading):
            print(part if isinstance(part, str) else f"## {part.text}", end="\n\n", flush=True)

    folder = out or Path("results", name)
    pairs = [split_assignment(option, "--option") for option in options or ()]
    try:
        conduct(
            name,
            folder,
            Workers(workers, scheduler),
            quick=quick,
            reps=reps,
            scenario=scenario,
            changes=parse_changes(changes),
            options={key: parse_value(value) for key, value in pairs},
            progress_bar=progress_bar,
            on_part=None if as_json else show,
            on_findings=(lambda findings: print(json.dumps(findings, indent=2))) if as_json else None,
        )
    except RunsFailed as error:
        print(f"error: {error}", file=sys.stderr)
        raise typer.Exit(1) from None
    print(f"Wrote {folder / 'report.html'}", file=sys.stderr)
