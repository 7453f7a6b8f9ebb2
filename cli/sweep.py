import sys
from pathlib import Path
from typing import Annotated

import typer

from ..runtime.errors import InputError
from ..simulation.scenario.assignments import parse_changes
from .batches import SchedulerAddress, WorkerCount, parse_vary
from .options import Changes, ScenarioName, Seed
from .progress import progress_bar


def command(
    scenario: ScenarioName,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder. The same command again does what is missing.")],
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B,C", help="A key's values, or a range FIRST:LAST:COUNT. May be repeated."),
    ] = None,
    changes: Changes = None,
    reps: Annotated[int, typer.Option(metavar="N", help="Replications of each setting.")] = 10,
    seed: Seed = None,
    workers: WorkerCount = None,
    scheduler: SchedulerAddress = None,
    tables: Annotated[bool, typer.Option("--tables", help="Keep every run's trips, legs and payments.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace another result that --out holds.")] = False,
    against: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="Give differences from this setting, not the first. May be repeated."),
    ] = None,
    within: Annotated[
        list[str] | None, typer.Option(metavar="KEY", help="Give differences within each level of this key.")
    ] = None,
) -> None:
    """Run every combination of some keys' values, many times, and give each figure with its 95% interval."""
    varied, fixed = parse_vary(vary), parse_changes(changes)
    for key in varied.keys() & fixed.keys():
        raise InputError(f"{key} is given to both --vary and --set")

    from ..experiments.sweeps.design import describe, design
    from ..experiments.sweeps.sweeping import run_sweep
    from ..experiments.sweeps.workers import Workers
    from ..reports.overview import baseline_in_words, overview_in_words
    from ..simulation.results.labels import counted

    chosen = design(scenario, varied, reps, fixed, seed)
    pool, baseline = Workers(workers, scheduler), parse_changes(against, "--against")
    with progress_bar("Sweeping") as advance:
        result, done = run_sweep(chosen, out, pool, tables, overwrite, advance, baseline, within)
    print(overview_in_words(result))
    if (against or within) and len(result.differences):
        print(f"\nEach setting less {baseline_in_words(result)}:\n\n{overview_in_words(result, differences=True)}")
    total, failed = len(result.runs), result.failures
    print(f"Ran {done:,} of {counted(total, 'run')} and reused {total - done:,}. Saved in {out}", file=sys.stderr)
    if len(failed):
        first = failed.iloc[0]
        print(
            f"error: {len(failed):,} of {total:,} runs failed; {out / 'runs.csv'} has each error. The first, in "
            f"{describe(result.settings[failed.index[0] // reps])} with seed {first['seed']}: {first['error']}",
            file=sys.stderr,
        )
        raise typer.Exit(1)
