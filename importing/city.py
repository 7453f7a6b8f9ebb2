"""A first `[city]` table for a file, for `ridelab init` and the dashboard's import."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..environment.cities.formats import GIS, NAMES, Format, detect, main_file, text_head
from ..environment.cities.roads import RoadsSettings
from ..environment.cities.roads.reader import read_network
from ..environment.cities.roads.tables import has_headers
from ..environment.cities.roads.tntp import units_in_header
from ..environment.cities.units import MINUTES, Typical
from ..environment.cities.zones import ZonesSettings
from ..environment.cities.zones.omx import matrix_names
from ..environment.tables import read_table
from ..environment.tables.headers import header_key
from ..environment.tables.matrices import is_square
from ..environment.units import KILOMETRES
from ..runtime.errors import InputError, noting

Guess = tuple[dict[str, Any], list[str]]

USUAL_CIRCUITY = 1.3
_UNIT = "(m|km|mi|ft|met(er|re)s|miles|feet|s|sec|secs|seconds|min|mins|minutes|h|hours)"
_LENGTH = f"(length|len|distance|dist){_UNIT}?|km|miles|met(er|re)s"
_TIME = f"(freeflowtime|traveltime|time|duration|fftt|tt){_UNIT}?|minutes|seconds"
_POSITIONS = {
    "x": "x|posx|xcoord|centroidx|easting",
    "y": "y|posy|ycoord|centroidy|northing",
    "lon": "(centroid)?lon",
    "lat": "(centroid)?lat",
}
_LINKS = {"from": "from(node)?(id)?|u|source|tail|a|anode|(init|start)node", "length": _LENGTH, "time": _TIME}
_LINKS["to"] = "to(node)?(id)?|v|target|head|b|bnode|(term|end)node"
_NODES = {"node": "node(id|index)?|osmid|id", "stop_only": "(is)?stoponly", **_POSITIONS}
_MATRIX = {"origin": "(origin|orig|o)(zone|taz)?(id)?|from(zone|taz)(id)?|i", "distance": _LENGTH, "time": _TIME}
_MATRIX["destination"] = "(destination|dest|d)(zone|taz)?(id)?|to(zone|taz)(id)?|j"
_ZONES = {"zone": "(zone|taz|location)(id|name|code)?|id|code|name", **_POSITIONS}
_UNIT_ENDINGS = {
    "length_unit": {"km": "km", "mi": "mi|miles", "ft": "ft|feet", "m": "m|met(er|re)s"},
    "time_unit": {"min": "mins?|minutes", "h": "h|hours", "s": "s|secs?|seconds"},
}


def guess_city(path: str | Path, names: Collection[str] = ()) -> Guess:
    """Guess the `[city]` table for a road network, a matrix or a file of zones.

    Args:
        path: The file. Its path, and that of a file of nodes or zones beside it, are kept as given.
        names: What the trips call their places, if they name them. This shows which field names a GIS file's zones.

    Returns:
        The table's keys, and a line on each guess.
    """
    with noting(), main_file(path := str(path)) as source:
        found = detect(source)
        if found in GIS:
            return _from_gis(path, source, found, names)
        if found == "omx":
            city, remarks = _from_omx(path)
        elif found == "table":
            city, remarks = _from_table(path)
        else:
            city, remarks = {"kind": "roads", "network": path}, [f"{Path(path).name} is {NAMES[found]}."]
    if found in ("osm", "pbf"):
        return city, [*remarks, "To keep only part of it, set city.bounds = [west, south, east, north]."]
    if found == "tntp":
        _read_tntp_header(city, remarks)
    if found in ("tntp", "table"):
        _find_positions(city, remarks)
    with noting():
        _fit_units(city, remarks)
    return city, remarks


def _from_gis(path: str, source: str, found: Format, names: Collection[str]) -> Guess:
    from ..environment.cities.zones.features import naming_field, zone_shapes
    from ..environment.cities.zones.gis import read_gis

    features = read_gis(source, found, None)
    unique = [field for field, values in features.fields.items() if len(set(values) - {""}) == len(values)]
    field = naming_field(features, names) or next(iter(unique), None)
    zones, _ = zone_shapes(source, features, field, names)
    city = {"kind": "zones", "zones": path, "columns": {"zone": field}, "circuity": USUAL_CIRCUITY}
    return city, [
        f"{Path(path).name} is {NAMES[found]} of {len(zones):,} zones, named by its field {field!r}.",
        f"With no city.matrix, a drive is taken as {USUAL_CIRCUITY} times the straight line between two zones.",
    ]


def _from_omx(path: str) -> Guess:
    matrices, columns = matrix_names(path), {}
    for ours, word in (("distance", "dist"), ("time", "time")):
        if candidates := [name for name in matrices if word in name.lower()]:
            columns[ours] = min(candidates, key=_unlike_a_morning_drive)
    remarks = [f"{Path(path).name} is an OMX file of {len(matrices):,} matrices."]
    remarks += [f"The matrix {theirs!r} is taken for the {ours}." for ours, theirs in columns.items()]
    remarks.append('OMX states no units. If its distances are miles, set city.unit = "mi".')
    return {"kind": "zones", "matrix": path, "columns": columns}, remarks


def _unlike_a_morning_drive(name: str) -> tuple[bool, bool, int]:
    words = set(re.split(r"[\W_]+", name.lower()))
    return not words & {"sov", "auto", "car", "da"}, "am" not in words, len(name)


def _from_table(path: str) -> Guess:
    name, table = Path(path).name, read_table(path, ["origin", "destination", "distance", "from", "to", "length"])
    for kind, key, what, patterns, needed in (
        ("zones", "matrix", "a matrix between zones", _MATRIX, {"origin", "destination", "distance"}),
        ("roads", "network", "a table of one-way links", _LINKS, {"from", "to", "length"}),
    ):
        if needed <= (headers := _match(table.headers, patterns)).keys():
            city: dict[str, Any] = {"kind": kind, key: path}
            remarks = [f"{name} is taken for {what}."]
            _name_columns(city, remarks, headers)
            _read_units_in_headers(city, remarks, headers)
            return city, remarks
    if has_headers(table, "node_id", "x_coord"):
        raise InputError(f"{path}: these are the nodes of a GMNS network; give its link.csv")
    if is_square(table):
        return {"kind": "zones", "matrix": path}, [f"{name} is taken for a square matrix of distances between zones."]
    headers = _match(table.headers, _ZONES)
    if {"zone", "x", "y"} <= headers.keys() or {"zone", "lon", "lat"} <= headers.keys():
        city = {"kind": "zones", "zones": path, "circuity": USUAL_CIRCUITY}
        remarks = [f"{name} is taken for zones, and a drive for {USUAL_CIRCUITY} times the straight line between two."]
        _name_columns(city, remarks, headers)
        return city, remarks
    raise table.lacks("of a network (from, to, length), a matrix (origin, destination, distance) or zones (zone, x, y)")


def _match(headers: Sequence[str], patterns: dict[str, str]) -> dict[str, str]:
    """Return the header for each of our columns: its own name if that is there, or else the first that fits."""
    found = {}
    for ours, pattern in patterns.items():
        if fits := [header for header in headers if re.fullmatch(pattern, header_key(header))]:
            found[ours] = next((header for header in fits if header_key(header) == header_key(ours)), fits[0])
    if {"lon", "lat"} <= found.keys():
        return {ours: theirs for ours, theirs in found.items() if ours not in ("x", "y")}
    return found


def _name_columns(city: dict[str, Any], remarks: list[str], headers: dict[str, str]) -> None:
    if own := {ours: theirs for ours, theirs in headers.items() if header_key(ours) != header_key(theirs)}:
        city["columns"] = city.get("columns", {}) | own
        remarks.append("Columns: " + ", ".join(f"{theirs!r} is {ours}" for ours, theirs in own.items()) + ".")


def _read_units_in_headers(city: dict[str, Any], remarks: list[str], headers: dict[str, str]) -> None:
    for key, header in (
        ("length_unit", headers.get("length", headers.get("distance"))),
        ("time_unit", headers.get("time")),
    ):
        ending = re.sub(r"^(length|len|distance|dist|\w*time|duration|fftt|tt)", "", header_key(header or ""))
        if unit := next((unit for unit, words in _UNIT_ENDINGS[key].items() if re.fullmatch(words, ending)), None):
            city[key] = unit
            remarks.append(f'The header {header!r} gives city.{key} = "{unit}".')


def _read_tntp_header(city: dict[str, Any], remarks: list[str]) -> None:
    length, time = units_in_header(text_head(city["network"]))
    for key, unit, known in (("length_unit", length, KILOMETRES), ("time_unit", time, MINUTES)):
        if unit in known:
            city[key] = unit
            remarks.append(f'Its header gives city.{key} = "{unit}".')


def _find_positions(city: dict[str, Any], remarks: list[str]) -> None:
    """Look for the nodes beside a network, as `Anaheim_node.tntp` is beside `Anaheim_net.tntp`, or for the zones."""
    if (path := city.get("network", city.get("matrix"))) is None:
        return
    key, noun, patterns = ("nodes", "node", _NODES) if "network" in city else ("zones", "zone", _ZONES)
    start = re.sub(
        r"(network|net|links?|edges?|matrix|skims?|distances?)$", "", Path(path).name.partition(".")[0].lower()
    )
    for other in sorted(Path(path).parent.iterdir()):
        if re.fullmatch(rf"{re.escape(start)}{noun}s?\.(csv|txt|tsv|xlsx|parquet|tntp|geojson)", other.name.lower()):
            with suppress(InputError), noting():
                trial: dict[str, Any] = city | {key: str(other)}
                said = [f"{other.name}, beside it, is taken for the positions of the {noun}s."]
                if other.suffix.lower() not in (".tntp", ".geojson"):
                    _name_columns(trial, said, _match(read_table(str(other), [noun, *_POSITIONS]).headers, patterns))
                _typical(trial)
                city.update(trial)
                remarks += said
                return


def _typical(city: dict[str, Any]) -> Typical | None:
    if city["kind"] == "roads":
        return read_network(RoadsSettings(**city)).typical
    return ZonesSettings(**city).build().typical


def _fit_units(city: dict[str, Any], remarks: list[str]) -> None:
    if (found := _typical(city)) is None or (problem := found.problem()) is None:
        return
    if (fit := found.fitting_units()) is None:
        remarks.append(f"The units could not be settled: {problem}.")
        return
    for key, unit, assumed in zip(("length_unit", "time_unit"), fit, (found.length_unit, found.time_unit), strict=True):
        if unit != assumed:
            city[key] = unit
            remarks.append(f'city.{key} = "{unit}" is guessed, since the figures are implausible in "{assumed}".')
