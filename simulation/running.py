"""Running a scenario to its end."""

from collections.abc import Callable, Mapping
from typing import Any

from .model import RideModel
from .result import Result
from .scenario_files import ScenarioLike, load_scenario


def run(scenario: ScenarioLike = "city", *, seed: int | None = None, set: Mapping[str, Any] | None = None) -> Result:
    """Run a scenario, given by name, path, dict or `Scenario`. `set` changes dotted keys: {"centre.interval": 5}."""
    return run_to_end(RideModel(load_scenario(scenario, set, seed)))


def run_to_end(model: RideModel, on_progress: Callable[[float], None] | None = None) -> Result:
    while model.running:
        model.step()
        if on_progress:
            on_progress(model.progress())
    return model.result()
