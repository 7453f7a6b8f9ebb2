"""Running a scenario to its end."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import mesa

from ..environment.demand import Demand
from ..runtime.errors import keeping
from ..runtime.interrupts import interruptible
from .garbage_collection import cycle_search_seldom
from .keeping_days import DayKeeper, day_keeper
from .model import PreparedModel, RideModel
from .results.result import Result, write_result
from .scenario.files import ScenarioLike, load_scenario
from .scenario.scenario import Scenario


def run(
    scenario: ScenarioLike = "city",
    *,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
) -> Result:
    """Run a scenario to its end.

    Args:
        scenario: A ready scenario's name, a file's path, a dict of tables, or a `Scenario`.
        seed: Replaces the scenario's seed.
        set: Dotted keys to change, such as `{"centre.interval": 5}`. None unsets a key.
        out: A folder to save the result in. Finished days are kept there, and after any interruption the same call
            goes on from them.
        overwrite: Whether to replace a result that `out` holds.

    Returns:
        Its summary and tables.
    """
    with keeping(notes := list[str]()):
        settings = load_scenario(scenario, set, seed)
    if out is None:
        return run_to_end(settings, notes=notes)
    with day_keeper(settings, Path(out), overwrite) as keeper:
        result = run_to_end(settings, notes=notes, keeper=keeper)
        write_result(result, Path(out), "parquet")
    return result


def run_to_end(
    scenario: Scenario,
    on_progress: Callable[[float], None] | None = None,
    demand: Demand | None = None,
    notes: Sequence[str] = (),
    keeper: DayKeeper | None = None,
) -> Result:
    """Return a scenario's result. The model's memory is free again on return.

    `demand` saves building it again, as for a `PreparedModel`. `notes` are those made in reading the scenario.
    A `keeper` saves finished days, and may have some already.
    """
    with interruptible() as stop_if_interrupted, cycle_search_seldom() as search_if_due:
        model: RideModel
        if keeper:
            model = keeper.begin(notes)
        else:
            model = RideModel(scenario) if demand is None else PreparedModel(scenario, demand)
            model.notes[:0] = notes
        model.datacollector = mesa.DataCollector()  # nobody could read what it collects
        while model.running:
            model.step()
            stop_if_interrupted()
            if keeper:
                keeper.after_step()
            search_if_due()
            if on_progress:
                on_progress(model.progress())
        result = model.result()
        del model
    return result
