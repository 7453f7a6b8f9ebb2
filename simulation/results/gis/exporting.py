"""Which layers a result can give a GIS."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ....runtime.errors import InputError, warn
from .geojson import Layer, Layers, layer_file, write_layers
from .saved_city import saved_city

_NEEDS = {"trips": "trips", "flows": "legs", "adoption": "people"}


def export(
    city_table: Mapping[str, Any],
    inputs: Mapping[str, str],
    tables: Mapping[str, pd.DataFrame],
    lonlat: bool,
    folder: Path,
    *,
    zones: str | None,
    zone_field: str | None,
    changes: Mapping[str, Any],
    overwrite: bool,
) -> list[Path]:
    """Write the layers of a result, given as its parts. `Result.save_geojson` explains the rest."""
    kept = [name for name, table in tables.items() if name != "people" or "joined" in table]
    if not (names := [name for name, table in _NEEDS.items() if table in kept]):
        raise InputError("this result has nothing to map; run the scenario with record.trips = true")
    if zones is not None and "adoption" not in names:
        raise InputError("zones are for counting adoption, and this run had no [adoption] table")
    if zone_field is not None and zones is None:
        raise InputError("the field that names zones needs a file of zones")
    for name in names:
        if layer_file(folder, name).exists() and not overwrite:
            raise InputError(
                f"{layer_file(folder, name)} exists; choose another folder, or replace it with --overwrite"
            )
    try:
        city = saved_city(city_table, inputs, changes)
    except InputError as error:
        if changes or not lonlat:
            raise
        city, names = None, [name for name in names if name != "flows" or city_table["kind"] != "roads"]
        warn(f"{error}; without it there are no flows by street and no polygons of zones")
    places = [table[column] for table in tables.values() for column in ("origin_x", "home_x") if column in table]
    if any(len(each) for each in places) and all(each.isna().all() for each in places):
        raise InputError("the city's places have no coordinates; run the scenario with city.nodes or city.zones")
    layers = Layers(tables, lonlat, city)
    made: dict[str, Layer] = {
        name: layers.adoption(zones, zone_field) if name == "adoption" else getattr(layers, name)() for name in names
    }
    if layers.crs is None:
        remedy = "assign their system in your GIS" if city_table["kind"] in ("grid", "plane") else "set city.crs"
        warn(f"x and y are written as they are, since their longitude and latitude are not known; {remedy}")
    return write_layers(made, folder)
