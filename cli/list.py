from typing import Any


def command() -> None:
    """List the ready scenarios, the mechanisms, the studies, and other plug-ins that are installed."""
    from ..simulation.scenario.files import describe, shipped
    from ..simulation.scenario.tables import REGISTRIES, kinds, table_model
    from ..simulation.scenario.text import summary_line
    from ..studies.catalogue import studies

    def about(model: Any) -> str:
        return summary_line(model) if model.__doc__ else ""  # a base class's docstring says nothing of a plug-in

    sections = {
        "Scenarios": {name: describe(path) for name, path in shipped().items()},
        "Mechanisms": {kind: summary_line(table_model("mechanism", kind)) for kind in kinds("mechanism")},
        "Studies": studies(),
    }
    titles = {"city": "Cities", "demand": "Demands", "behaviours": "Behaviours", "adoption": "Adoption rules"}
    for table, title in titles.items():
        registry = REGISTRIES[table]
        if own := [kind for kind in registry.kinds() if not registry.is_built_in(kind)]:
            sections[f"{title} from plug-ins"] = {kind: about(registry.settings(kind)) for kind in own}
    width = max(len(name) for entries in sections.values() for name in entries)
    for title, entries in sections.items():
        print(title, *(f"  {name:<{width}}  {line}".rstrip() for name, line in entries.items()), "", sep="\n")
