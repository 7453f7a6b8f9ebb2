"""How a result was made: the scenario and commands that reproduce it, its inputs, and the runs that failed."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ..experiments.sweeps.result import SweepResult
from .parts import Table

FAILED_RUNS = "Failed runs"
FILES_BY_NAME = "Input files are named without their folders, so put them beside the scenario."


def failed_runs(failures: pd.DataFrame) -> Table:
    rows = [{"Error": error, "Runs": count} for error, count in failures["error"].value_counts().head(20).items()]
    return Table(FAILED_RUNS, rows, "runs.csv has each run's keys and error.")


def sweep_recipe(sweep: SweepResult) -> str:
    """Python that runs the sweep again, from the keys that all its settings share and those in which they differ."""
    flat = [_dotted(scenario) for scenario in sweep.scenarios]
    shared = {key: value for key, value in flat[0].items() if all(key in each and each[key] == value for each in flat)}
    own = [{key: value for key, value in each.items() if key not in shared} for each in flat]
    scenario: dict[str, Any] = {}
    for key, value in shared.items():
        table, dot, inner = key.partition(".")
        scenario[table] = scenario.get(table, {}) | {inner: value} if dot else value
    return "\n".join(
        [
            "import ridelab\n\nscenario = {",
            *(f"    {key!r}: {value!r}," for key, value in scenario.items()),
            "}\nsettings = [",
            *(f"    {each!r}," for each in own),
            f"]\nsweep = ridelab.sweep(scenario, settings, reps={len(sweep.seeds)})",
        ]
    )


def input_parts(scenarios: Sequence[Mapping[str, Any]], inputs: Sequence[Mapping[str, str]]) -> list[Table]:
    """A table of the input files and their hashes, if there were any."""
    rows = {
        (key, fingerprint): {"Key": key, "Input": _dotted(scenario).get(key), "SHA-256": fingerprint}
        for scenario, fingerprints in zip(scenarios, inputs, strict=True)
        for key, fingerprint in fingerprints.items()
    }
    return [Table("Inputs", list(rows.values()))] if rows else []


def _dotted(scenario: Mapping[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, table in scenario.items():
        flat |= {f"{name}.{key}": each for key, each in table.items()} if isinstance(table, dict) else {name: table}
    return flat
