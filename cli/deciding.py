"""What `fit`, `optimise` and `sensitivity` share: their arguments, and how an answer is printed."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..runtime.errors import InputError
from ..simulation.scenario.assignments import split_assignment
from .batches import parse_vary
from .progress import progress_bar

if TYPE_CHECKING:
    from ..experiments.decisions.question import Question

Ranges = Annotated[list[str], typer.Option("--free", metavar="KEY=LOW:HIGH", help="A key's range. May be repeated.")]
Runs = Annotated[int | None, typer.Option(metavar="N", help="The budget of runs. The default grows with the keys.")]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The folder; by default one in results/. The same command again goes on there."),
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the answer to another question in --out.")]


def parse_free(assignments: list[str]) -> dict[str, Any]:
    """Return each key's range as a tuple, or its values as a list."""
    free: dict[str, Any] = {}
    for assignment in assignments:
        key, text = split_assignment(assignment, "--free")
        if key in free:
            raise InputError(f"--free {key} is given twice")
        try:
            low, high = map(float, text.split(":"))
            free[key] = low, high
        except ValueError:
            wrong = InputError(f"--free {assignment}: should be a range, LOW:HIGH, or a list of values, A,B,C")
            try:
                free[key] = parse_vary([assignment])[key]
            except InputError:
                raise wrong from None
            if len(free[key]) < 2:
                raise wrong from None
    return free


def answer(
    question: "Question", out: Path | None, workers: int | None, scheduler: str | None, overwrite: bool, as_json: bool
) -> None:
    from ..experiments.decisions.files import SCENARIO_FILES
    from ..experiments.decisions.question import decide
    from ..experiments.sweeps.workers import Workers
    from ..reports.cells import as_markdown
    from ..reports.of_decision import main_tables
    from ..simulation.results.labels import counted

    command = question.result.command
    folder = out or Path("results", f"{command}-{question.identity[:8]}")
    with progress_bar(f"ridelab {command}") as advance:
        result, done = decide(question, folder, Workers(workers, scheduler), overwrite, advance)
    if as_json:
        print(json.dumps(result.findings, indent=2))
    else:
        print(result.answer, *map(as_markdown, main_tables(result)), sep="\n\n")
    total, failed = len(result.runs), len(result.failures)
    written = f"{folder / 'report.html'}" + (f" and {SCENARIO_FILES[command]}" if result.scenario is not None else "")
    print(f"Ran {done:,} of {counted(total, 'run')} and reused {total - done:,}. Wrote {written}", file=sys.stderr)
    if failed:
        print(f"error: {failed:,} of {total:,} runs failed; {folder / 'runs.csv'} has each error", file=sys.stderr)
        raise typer.Exit(1)
