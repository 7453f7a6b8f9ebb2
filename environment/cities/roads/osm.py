"""A road network from an OpenStreetMap extract. Ways are cut at junctions, and the nodes between shape a link."""

import numpy as np

from ....runtime.arrays import Flags, Points
from ....runtime.errors import InputError
from ...tables import unpacked
from ..units import great_circle_km
from .network import LinkList, Positions, check_size
from .osm_ways import Bounds, read_ways


def read_osm(source: str, is_pbf: bool, bounds: Bounds | None) -> LinkList:
    with unpacked(source) as (file,):
        ways = read_ways(file, is_pbf, source, bounds)
    way, node, point = np.repeat(np.arange(len(ways.sizes)), ways.sizes), ways.node, ways.point
    usable = within(point, bounds) if bounds else ~np.isnan(point)
    # A segment joins a point to the next. A way that leaves the extract and comes back has a gap.
    segment = (way[1:] == way[:-1]) & usable[1:] & usable[:-1]
    if not segment.any():
        where = " within city.bounds, which is [west, south, east, north]" if bounds else ""
        raise InputError(f"{source}: the extract has no road that a car may drive on{where}")
    leaves, arrives = np.append(segment, False), np.append(False, segment)
    _, which, uses = np.unique(node[leaves | arrives], return_inverse=True, return_counts=True)
    is_junction = leaves != arrives
    is_junction[leaves | arrives] |= uses[which] > 1
    first, last = np.flatnonzero(is_junction & leaves), np.flatnonzero(is_junction & arrives)
    check_size(source, links=len(first))

    metres = np.zeros(len(point))
    metres[leaves] = 1000 * great_circle_km(point[leaves], point[arrives])
    length = np.add.reduceat(metres, first)
    street, against = np.nonzero(ways.kmh[way[first]])
    tail, head = np.where(against, [last[street], first[street]], [first[street], last[street]])
    shapes = np.empty(len(street), object)
    for link in np.flatnonzero(np.abs(head - tail) > 1).tolist():
        corners = point[first[street[link]] : last[street[link]] + 1]
        shapes[link] = corners[::-1] if against[link] else corners
    ids, at, numbers = np.unique(node[np.append(tail, head)], return_index=True, return_inverse=True)
    names = ids.astype(str).astype(object)
    return LinkList(
        source,
        tail=names[numbers[: len(tail)]],
        head=names[numbers[len(tail) :]],
        length=length[street],
        time=np.full(len(street), np.nan),
        kmh=ways.kmh[way[tail], against],
        shapes=shapes,
        positions=Positions(source, names, point[np.append(tail, head)[at]], True),
        length_unit="m",
        facts={
            "links_with_no_speed_limit": int((~ways.has_limit[way[tail], against]).sum()),
            "ways_closed_to_cars": ways.closed,
        },
    )


def within(points: Points, bounds: Bounds) -> Flags:
    west, south, east, north = bounds
    return (west <= points.real) & (points.real <= east) & (south <= points.imag) & (points.imag <= north)
