from .options import Changes, ScenarioName, parse_changes


def command(scenario: ScenarioName, changes: Changes = None) -> None:
    """Print a scenario in full, as commented TOML to start your own from."""
    from ..scenario_files import load_scenario
    from ..scenario_text import as_toml

    print(as_toml(load_scenario(scenario, parse_changes(changes))), end="")
