"""The ways of an OpenStreetMap file that a car may drive on, read by osmium."""

import os
from array import array
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ....runtime.arrays import Flags, Floats, Ints, Points
from ....runtime.errors import InputError
from ....runtime.limits import MOST_WAY_NODES
from .osm_tags import USUAL_KMH, closed_to_cars, directions, speed_limit
from .pbf import check_unpacked_size

Bounds = tuple[float, float, float, float]

_A_DEGREE = 10_000_000
_UNKNOWN = 2**31 - 1


class Ways(NamedTuple):
    """The nodes of all ways, one way after another."""

    sizes: Ints
    node: Ints
    point: Points  # NaN for a node that the extract lacks
    kmh: Floats  # [way, along or against]; 0 where cars may not go that way
    has_limit: Flags
    closed: int  # how many other highways there are


def read_ways(file: Path, is_pbf: bool, source: str, bounds: Bounds | None) -> Ways:
    import osmium

    if is_pbf:
        check_unpacked_size(file, source)
    # osmium would download a path that begins like an address.
    data = osmium.io.File(os.path.abspath(file), "pbf" if is_pbf else "osm")
    try:
        return _collect(data, source, bounds)
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, OverflowError, osmium.InvalidLocationError) as error:
        if "entities" in str(error):
            raise InputError(f"{source}: the file has an XML entity, and entities are not expanded") from None
        raise InputError(f"{source}: the OpenStreetMap file is damaged or cut short ({str(error)[:200]!r})") from None


def _collect(data: Any, source: str, bounds: Bounds | None) -> Ways:
    import osmium

    # The nodes have a pass of their own, since Overpass writes them after the ways.
    locations = osmium.NodeLocationsForWays(store := osmium.index.create_map("sparse_mem_array"))
    locations.ignore_errors()
    with osmium.io.Reader(data, osmium.osm.NODE) as reader:
        osmium.apply(reader, locations)
    highways = osmium.FileProcessor(data, osmium.osm.WAY).with_filter(osmium.filter.KeyFilter("highway"))
    if store.used_memory():  # else the ways may carry their nodes' positions themselves
        highways = highways.with_filter(locations)
    west, south, east, north = (round(side * _A_DEGREE) for side in bounds or (0, 0, 0, 0))
    nodes, sizes, speeds, limits, closed = array("q"), array("q"), array("d"), array("b"), 0
    way: Any
    for way in highways:
        tag = dict(way.tags).get
        if way.deleted or tag("highway") not in USUAL_KMH or closed_to_cars(tag) or not any(goes := directions(tag)):
            closed += 1
            continue
        listed = [(node.ref, (at := node.location).x, at.y) for node in way.nodes]
        if bounds and not any(ref < 0 or (west <= x <= east and south <= y <= north) for ref, x, y in listed):
            continue
        sizes.append(len(listed))
        nodes.extend([figure for node in listed for figure in node])
        if len(nodes) > 3 * MOST_WAY_NODES:
            raise InputError(
                f"{source}: the roads have more than {MOST_WAY_NODES:,} points, which is the limit; set city.bounds"
            )
        given = [speed_limit(tag(key) or tag("maxspeed") or "") for key in ("maxspeed:forward", "maxspeed:backward")]
        usual = USUAL_KMH[str(tag("highway"))]
        speeds.extend([(kmh if kmh == kmh else usual) * is_open for kmh, is_open in zip(given, goes, strict=True)])
        limits.extend([kmh == kmh for kmh in given])
    rows = np.array(nodes).reshape(-1, 3)
    _locate_drafts(data, rows)
    node, x, y = rows.T
    on_earth = (np.abs(x) <= 180 * _A_DEGREE) & (np.abs(y) <= 90 * _A_DEGREE)
    point = np.where(on_earth, x / _A_DEGREE + 1j * (y / _A_DEGREE), np.nan)
    kmh, has_limit = np.array(speeds).reshape(-1, 2), np.array(limits, bool).reshape(-1, 2)
    return Ways(np.array(sizes), node, point, kmh, has_limit, closed)


def _locate_drafts(data: Any, rows: Ints) -> None:
    """Fill in the nodes that were drawn in an editor. Their ids are negative, and osmium's store drops those."""
    import osmium

    if len(drafts := np.flatnonzero(rows[:, 0] < 0)):
        wanted, found = set(rows[drafts, 0].tolist()), {}
        node: Any
        for node in osmium.FileProcessor(data, osmium.osm.NODE):
            if node.id in wanted:
                found[node.id] = node.location.x, node.location.y
        rows[drafts, 1:] = [found.get(ref, (_UNKNOWN, _UNKNOWN)) for ref in rows[drafts, 0].tolist()]
