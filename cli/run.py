import json
import sys
import textwrap
from contextlib import nullcontext, suppress
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..runtime.errors import keeping
from ..simulation.scenario.assignments import parse_changes
from .options import AsJson, Changes, ScenarioName, Seed
from .progress import progress_bar
from .start_up import importing

if TYPE_CHECKING:
    from ..simulation.results.result import Result

_AGAINST_DRIVING_ALONE = (
    "Distance saved and CO2 saved suppose that all who asked would otherwise drive alone, and many would not. For "
    "what the scheme does to traffic, read the figures that are against usual modes."
)


class Format(StrEnum):
    parquet = "parquet"
    csv = "csv"


def command(
    scenario: ScenarioName,
    changes: Changes = None,
    seed: Seed = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save the result here. The same command resumes a stopped run.")
    ] = None,
    format: Annotated[Format, typer.Option(help="The format of the saved tables.")] = Format.parquet,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace a result that --out holds.")] = False,
    as_json: AsJson = False,
) -> None:
    """Run a scenario and print its summary."""
    with importing():
        from ..simulation.keeping_days import day_keeper
        from ..simulation.results.result import write_result
        from ..simulation.running import run_to_end
        from ..simulation.scenario.files import load_scenario

    with keeping(notes := list[str]()):
        settings = load_scenario(scenario, parse_changes(changes), seed)

    with nullcontext() if out is None else day_keeper(settings, out, overwrite) as keeper:
        with progress_bar("Running") as advance:
            result = run_to_end(settings, advance, notes=notes, keeper=keeper)
        summary = json.dumps(result.summary, indent=2, allow_nan=False) if as_json else _in_words(scenario, result)
        try:
            if out is not None:
                write_result(result, out, format)
        except Exception:
            with suppress(OSError):  # the figures are worth having, but the failure to save must be told
                print(summary)
            raise
    print(summary)
    if out is not None:
        print(f"Saved in {out}", file=sys.stderr)


def _in_words(name: str, result: "Result") -> str:
    from ..reports.town import of_prices
    from ..reports.willingness import best_case, has_choice, own_demand
    from ..simulation.results.labels import counted, label, readable, rules_of

    scenario, days = result.scenario, counted(len(result.days), "day")
    heading = f"{name}: {rules_of(scenario)}, {scenario['centre']['horizon']}, {days}, seed {scenario['seed']}"
    rows = readable(result.summary, scenario)
    width = max(len(words) for words, _, _ in rows)
    table = [f"  {words:<{width}} {number:>14} {unit}".rstrip() for words, number, unit in rows]
    if has_choice(scenario):
        first = [words for words, _, _ in rows].index(label("trips"))  # the town's figures come before it
        asked = (
            ["Those who asked for a ride", *table[first:]] if result.summary["trips"] else ["Nobody asked for a ride."]
        )
        table = ["Everybody who travelled", *table[:first], "", *asked]
    lines = [heading, "", *table]
    if "trips" in result.tables and len(reasons := result.trips["reason"].value_counts()):
        lines += ["", "Why trips were not served", *(f"  {count:>9,}  {reason}" for reason, count in reasons.items())]
    caveats = [*best_case([scenario]), *own_demand([scenario])]
    if has_choice(scenario):
        caveats += [" ".join(of_prices(result.summary, scenario, result.days))]
        caveats += [_AGAINST_DRIVING_ALONE] * bool(result.summary["served"])
    for caveat in filter(None, caveats):
        lines += ["", *textwrap.wrap(caveat, 100)]
    return "\n".join(lines)
