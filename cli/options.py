"""Arguments that several commands take."""

from typing import Annotated

import typer

ScenarioName = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A TOML file, or the name of a ready scenario (see `ridelab list`).")
]
Changes = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, such as mechanism.kind=auction. May be repeated."),
]
Seed = Annotated[int | None, typer.Option(help="Use this seed in place of the scenario's.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]
