from ..simulation.scenario.assignments import parse_changes
from .options import Changes, ScenarioName


def command(scenario: ScenarioName, changes: Changes = None) -> None:
    """Print a scenario in full, as commented TOML to start your own from."""
    from ..simulation.scenario.files import load_scenario
    from ..simulation.scenario.text import as_toml

    print(as_toml(load_scenario(scenario, parse_changes(changes))), end="")
