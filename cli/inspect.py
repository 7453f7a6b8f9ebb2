from ..simulation.scenario.assignments import parse_changes
from .options import Changes, ScenarioName, Seed


def command(scenario: ScenarioName, changes: Changes = None, seed: Seed = None) -> None:
    """Say what was read from a scenario's city and demand, without running it."""
    from ..simulation.scenario.files import load_scenario

    settings = load_scenario(scenario, parse_changes(changes), seed)

    from ..simulation.scenario.inspection import inspection

    for title, facts in inspection(settings).items():
        width = max(len(label) for label, _ in facts)
        print(
            title, *(f"  {label:<{width}}  {text}" if width else f"  - {text}" for label, text in facts), "", sep="\n"
        )
