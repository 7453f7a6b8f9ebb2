"""The General Modeling Network Specification (github.com/zephyr-data-specs/GMNS): `link.csv` and its siblings."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ....runtime.arrays import Flags, Floats, Texts
from ....runtime.errors import warn
from ....runtime.limits import MOST_LINKS
from ...tables import Table, read_table
from ...units import KILOMETRES
from ..formats import companions
from .network import LARGEST_COST, LinkList
from .tables import read_flags, read_nodes

_LENGTHS = {
    "m": "m|met(er|re)s?",
    "km": "km|kilomet(er|re)s?",
    "ft": "ft|(us ?(survey )?)?(foot|feet)",
    "mi": "mi|miles?",
}
_SPEEDS = {
    1.0: "kph|kmh|kmph|km/hr?|kilomet(er|re)s? per hour",
    KILOMETRES["mi"]: "mph|mi/hr?|miles? per hour",
    3.6: "mps|m/s|met(er|re)s? per second",
}
_CARS = {"all", "auto", "car", "sov", "mv", "motor_vehicle", "drive"}
_OTHERS = r"walk|ped.*|foot|bike|bicycle|bus|transit|rail.*|tram|ferry|truck|hov\d?\+?|taxi|tnc|parking|shoulder|none"
_OPTIONAL = ["time", "directed", "free_speed", "allowed_uses", "geometry", "geometry_id"]


def read_gmns(source: Any, columns: Mapping[str, str], unit: str, with_nodes: bool) -> LinkList:
    """`unit` is the city's, which lengths and speeds are in unless `config.csv` names others."""
    beside = companions(source) if isinstance(source, str) else {}
    names = {"from": "from_node_id", "to": "to_node_id", **columns}
    table = read_table(source, ["from", "to", "length", *_OPTIONAL], names, label="city.network", most_rows=MOST_LINKS)
    length_unit, kmh_a_unit, crs = _config(beside.get("config"))
    if table.has("free_speed") and unit not in KILOMETRES:
        warn(f'{table.name}: free_speed has no effect with city.unit = "{unit}"')
    table.warn_of_near_misses(["length", "free_speed", "directed"])
    length = table.numbers("length", optional=True, low=0, high=LARGEST_COST)
    time = table.numbers("time", optional=True, low=0, high=LARGEST_COST)
    kmh = _speeds(table, time) * (kmh_a_unit or KILOMETRES.get(unit, 1.0))
    is_open = _open_to_cars(table, beside.get("use_group"))
    forth, back = np.flatnonzero(is_open), np.flatnonzero(is_open & ~read_flags(table, "directed", blank=True))
    rows, tail, head = np.append(forth, back), table.text("from"), table.text("to")
    positions = replace(read_nodes(str(beside["node"]), columns), crs=crs) if with_nodes and "node" in beside else None
    shapes = _shapes(table, beside.get("geometry"))
    return LinkList(
        table.name,
        np.append(tail[forth], head[back]),
        np.append(head[forth], tail[back]),
        length[rows],
        time[rows],
        kmh[rows],
        None if shapes is None else shapes[rows],
        positions,
        length_unit=length_unit,
        crs=crs,
        facts={"links_closed_to_cars": int((~is_open).sum())},
    )


def _config(file: Path | None) -> tuple[str | None, float | None, str | None]:
    """Return the unit of length, the km/h in a unit of speed, and the coordinate system."""
    if file is None or not len(table := read_table(str(file), ["long_length", "speed", "crs"])):
        return None, None, None
    found: list[Any] = []
    for column, units, usual in (("long_length", _LENGTHS, "km or mile"), ("speed", _SPEEDS, "kph or mph")):
        word = table.text(column, optional=True)[0].lower()
        found.append(next((unit for unit, pattern in units.items() if re.fullmatch(pattern, word)), None))
        if word not in ("", "nan") and found[-1] is None:
            raise table.error(0, column, f"is no unit that is known; write {usual}")
    return found[0], found[1], table.text("crs", optional=True)[0] or None


def _speeds(table: Table, time: Floats) -> Floats:
    speed = table.numbers("free_speed", optional=True, low=0, high=1e6)
    if table.has("free_speed") and (unknown := ~(speed >= 0.001) & np.isnan(time)).any():
        cell = table.error(int(unknown.argmax()), "free_speed", "is no speed")
        warn(f"{cell}; the {unknown.sum():,} links with no speed are driven at city.speed")
    return np.where(speed >= 0.001, speed, np.nan)


def _open_to_cars(table: Table, groups_file: Path | None) -> Flags:
    """A link that lists no uses is open to all."""
    cars, defined = set(_CARS), set[str]()
    if groups_file is not None:
        groups = read_table(str(groups_file), ["use_group", "uses"], most_rows=1000)
        members = dict(zip(map(str.lower, groups.text("use_group")), map(_uses, groups.text("uses")), strict=True))
        while more := {group for group, uses in members.items() if uses & cars} - cars:
            cars |= more
        defined = set(members)
    codes, cells = pd.factorize(table.text("allowed_uses", optional=True))
    lists = [_uses(cell) for cell in cells]
    is_open = np.array([not uses or bool(uses & cars) for uses in lists], bool)
    if len(lists) and not is_open.any():
        raise table.error(0, "allowed_uses", "does not allow cars, nor does any other link; write auto, sov or all")
    for code in np.flatnonzero(~is_open):
        if any(not re.fullmatch(_OTHERS, use) for use in lists[code] - defined):
            cell = table.error(int((codes == code).argmax()), "allowed_uses", "is not known to allow cars")
            warn(f"{cell}, so such links are left out; write auto, sov or all where it does")
            break
    return np.asarray(is_open[codes])


def _uses(cell: str) -> set[str]:
    return set(re.findall(r"[\w+]+", cell.lower())) - {"nan"}


def _shapes(table: Table, geometry_file: Path | None) -> Texts | None:
    shapes = table.text("geometry", optional=True)
    if geometry_file is not None and table.has("geometry_id"):
        listed = read_table(str(geometry_file), ["geometry_id", "geometry"], most_rows=MOST_LINKS)
        known = dict(zip(listed.text("geometry_id"), listed.text("geometry", optional=True), strict=True))
        ids = table.text("geometry_id", optional=True)
        shapes = np.array([own or known.get(key, "") for own, key in zip(shapes, ids, strict=True)], object)
    return np.where(shapes == "", np.array(None), shapes) if (shapes != "").any() else None
