from typing import Annotated

import typer

from .options import ScenarioName


def command(
    scenario: ScenarioName = "town",
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="Default: 8765, or the next that is free.")
    ] = None,
    host: Annotated[str, typer.Option(metavar="H", help="The address to listen on.")] = "127.0.0.1",
    no_open: Annotated[bool, typer.Option("--no-open", help="Do not open a browser.")] = False,
    tiles: Annotated[
        str, typer.Option(metavar="URL", help="Background tiles for real places: https://HOST/{z}/{x}/{y}.png.")
    ] = "",
    tiles_credit: Annotated[str, typer.Option(metavar="TEXT", help="The credit that their licence asks for.")] = "",
) -> None:
    """Watch a scenario live in the browser."""
    from ..simulation.scenario.files import load_scenario
    from ..simulation.scenario.fingerprints import fingerprints

    fingerprints(load_scenario(scenario))  # a bad key or a missing file is told at once

    from ..dashboard.serving import serve

    serve(scenario, host, port, not no_open, tiles, tiles_credit)
