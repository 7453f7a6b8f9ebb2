import json
from typing import Annotated

import typer

from ..simulation.scenario.assignments import parse_changes
from .options import AsJson, Changes, ScenarioName, Seed
from .progress import progress_bar


def command(
    scenario: ScenarioName,
    changes: Changes = None,
    seed: Seed = None,
    agents: Annotated[
        int | None, typer.Option(help="How many people to try. Default: all in a small scenario, fewer in a large one.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Look for people who gain by lying, and check that nobody pays too much."""
    from ..experiments.audit.auditing import audit

    with progress_bar("Auditing") as advance:
        found = audit(scenario, seed=seed, set=parse_changes(changes), agents=agents, progress=advance)
    print(json.dumps(found.summary, indent=2, allow_nan=False) if as_json else found)
