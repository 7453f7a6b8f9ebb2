from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of any saved result.")],
    exact_places: Annotated[
        bool, typer.Option("--exact-places", help="Map single trips, which can show where a person lives.")
    ] = False,
) -> None:
    """Write DIR/report.html, one file that needs no network, and its charts as SVG in DIR/figures."""
    from ..reports.reporting import report

    print(report(folder, exact_places))
