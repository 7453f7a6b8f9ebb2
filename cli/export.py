from pathlib import Path
from typing import Annotated

import typer

from ..simulation.scenario.assignments import parse_changes


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Write the files in this folder.")],
    zones: Annotated[Path | None, typer.Option(metavar="FILE", help="Count adoption in this file's polygons.")] = None,
    zone_field: Annotated[str | None, typer.Option(metavar="NAME", help="The field that names those zones.")] = None,
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Give city.crs, or the path of a city's file that has moved."),
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the files that --out holds.")] = False,
) -> None:
    """Write a run's trips, flows by street and adoption by zone as GeoJSON, for a GIS."""
    from ..simulation.results.result import load_result

    result, keys = load_result(folder), parse_changes(changes)
    print(*result.save_geojson(out, zones=zones, zone_field=zone_field, changes=keys, overwrite=overwrite), sep="\n")
