def command() -> None:
    """List the ready scenarios, the mechanisms and the studies."""
    from ..simulation.scenario.files import describe, shipped
    from ..simulation.scenario.tables import kinds, table_model
    from ..simulation.scenario.text import summary_line
    from ..studies.catalogue import studies

    sections = {
        "Scenarios": {name: describe(path) for name, path in shipped().items()},
        "Mechanisms": {kind: summary_line(table_model("mechanism", kind)) for kind in kinds("mechanism")},
        "Studies": studies(),
    }
    width = max(len(name) for entries in sections.values() for name in entries)
    for title, entries in sections.items():
        print(title, *(f"  {name:<{width}}  {about}" for name, about in entries.items()), "", sep="\n")
