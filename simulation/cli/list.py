def command() -> None:
    """List the ready scenarios, the mechanisms and the studies."""
    from ..catalogue import studies
    from ..scenario import kinds, table_model
    from ..scenario_files import describe, shipped
    from ..scenario_text import summary_line

    sections = {
        "Scenarios": {name: describe(path) for name, path in shipped().items()},
        "Mechanisms": {kind: summary_line(table_model("mechanism", kind)) for kind in kinds("mechanism")},
        "Studies": studies(),
    }
    width = max(len(name) for entries in sections.values() for name in entries)
    for title, entries in sections.items():
        print(title, *(f"  {name:<{width}}  {about}" for name, about in entries.items()), "", sep="\n")
