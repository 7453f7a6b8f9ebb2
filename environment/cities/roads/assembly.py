"""From the links that a file lists to a network in the city's units."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ....runtime.arrays import Flags, Floats, Points
from ....runtime.errors import InputError, warn
from ...units import KILOMETRES
from ..crs import LONLAT, could_be_degrees, resolve, transform
from ..units import MINUTES, great_circle_km, length_factor, typical, warn_of_units
from .keys import NetworkKeys
from .network import LARGEST_COST, LinkList, Network, Positions, check_size
from .osm import within
from .shapes import polyline
from .units import looks_like_degrees


def assemble(source: str, links: LinkList, positions: Positions | None, keys: NetworkKeys) -> Network:
    is_open = ~(np.isinf(links.length) | np.isinf(links.time))
    if not is_open.any():
        cause = " that a car may drive on" if links.facts.get("links_closed_to_cars") else ""
        raise InputError(f"{source}: the network has no links{cause}")

    # In a fixed order, so that a seed gives the same demand however the rows are arranged.
    linked = {*links.tail, *links.head}
    known = linked.union(links.other_nodes, positions.nodes[~np.isnan(positions.points)] if positions else ())
    check_size(source, len(known), len(links.tail))
    names = pd.Index(sorted(sorted(known), key=len), dtype=object)

    units = keys.length_unit or links.length_unit or keys.unit, keys.time_unit or links.time_unit or "min"
    own_time = links.time[is_open] * MINUTES[units[1]]
    network = Network(
        source=source,
        names=names.to_numpy(),
        points=_points(names, positions, linked),
        lonlat=False,
        through=~names.isin(links.ends_only + (positions.ends_only if positions else [])),
        tail=names.get_indexer(pd.Index(links.tail[is_open], dtype=object)),
        head=names.get_indexer(pd.Index(links.head[is_open], dtype=object)),
        length=links.length[is_open] * length_factor(source, units[0], keys.unit),
        time=own_time,
        timed=~np.isnan(own_time),
        shapes=None if links.shapes is None else links.shapes[is_open],
        facts=links.facts,
    )
    network = _placed(network, positions, links.crs, keys)
    lonlats = _lonlats(network)
    if keys.unit in KILOMETRES:
        km = network.length * KILOMETRES[keys.unit]
        straight = great_circle_km(lonlats[network.tail], lonlats[network.head])
        network = replace(network, typical=typical("link", units, km, own_time, straight))
        warn_of_units(source, network.typical, keys.length_unit, keys.time_unit)
    length, time = _measured(network, lonlats, keys.unit), own_time
    if links.kmh is not None and keys.unit in KILOMETRES:
        kmh = np.maximum(links.kmh[is_open], 1 / LARGEST_COST)
        time = np.where(np.isnan(time), length * KILOMETRES[keys.unit] * 60 / kmh, time)
    timed = ~np.isnan(time)
    network = replace(network, length=length, time=np.where(timed, time, length * (60 / keys.speed)), timed=timed)
    if keys.bounds is None:
        return network
    if np.isnan(lonlats).all():
        raise InputError("city.bounds: the nodes have no longitude and latitude; give city.nodes or city.crs")
    return _clipped(network, within(lonlats, keys.bounds))


def _points(names: "pd.Index[Any]", positions: Positions | None, linked: set[str]) -> Points:
    if positions is None:
        return np.full(len(names), np.nan + 0j)
    points = np.append(positions.points, np.nan)[pd.Index(positions.nodes, dtype=object).get_indexer(names)]
    unplaced = names[np.isnan(points) & names.isin(linked)]
    if len(unplaced) == len(linked):
        raise InputError(f"{positions.source}: no node of the network, such as {unplaced[0]!r}, has a position here")
    if len(unplaced):
        warn(
            f"{positions.source}: no position is given for {len(unplaced):,} of the nodes, such as {unplaced[0]!r}; "
            "they are not drawn, and no trip snaps to them"
        )
    return points


def _placed(network: Network, positions: Positions | None, own_crs: str | None, keys: NetworkKeys) -> Network:
    """Return the network with its coordinate system."""
    if positions is None:
        if keys.crs is not None:
            warn("city.crs has no effect, since the nodes have no coordinates; give city.nodes")
        return network
    crs = resolve(positions.source, network.points, positions.crs or own_crs, keys.crs)
    lonlat = bool(positions.lonlat) or crs == LONLAT
    if not lonlat and positions.lonlat is None and keys.unit in KILOMETRES:
        unmeasured = crs is None and np.isnan(network.length).all()
        lonlat = could_be_degrees(network.points) if unmeasured else looks_like_degrees(network)
    if lonlat and keys.unit not in KILOMETRES:
        raise InputError(f'{network.source}: longitude and latitude need city.unit = "km" or "mi"')
    return replace(network, lonlat=lonlat, crs=None if crs == LONLAT else crs)


def _lonlats(network: Network) -> Points:
    if network.lonlat:
        return network.points
    return transform(network.points, network.crs, LONLAT) if network.crs else np.full_like(network.points, np.nan)


def _measured(network: Network, lonlats: Points, unit: str) -> Floats:
    """Return the links' lengths. One that has none, as GMNS allows, is measured on the map."""
    if not len(unknown := np.flatnonzero(np.isnan(network.length))):
        return network.length
    tail, head = network.tail[unknown], network.head[unknown]
    first = f"from {network.names[tail[0]][:40]!r} to {network.names[head[0]][:40]!r}"
    if unit not in KILOMETRES or np.isnan(lonlats[tail] + lonlats[head]).any():
        raise InputError(
            f"{network.source}: {len(unknown):,} links, such as the one {first}, have no length; "
            "give it, or give nodes with a known coordinate system"
        )
    lines = [polyline(network, link) for link in unknown.tolist()]
    corners, ends = np.concatenate(lines), np.cumsum([len(line) for line in lines])
    corners = transform(corners, network.crs, LONLAT) if network.crs and not network.lonlat else corners
    km = np.append(np.nan_to_num(great_circle_km(corners[:-1], corners[1:])), 0.0)
    km[ends - 1] = 0.0
    length = network.length.copy()
    length[unknown] = np.add.reduceat(km, np.append(0, ends[:-1])) / KILOMETRES[unit]
    warn(f"{network.source}: {len(unknown):,} links, such as the one {first}, have no length; it is measured")
    return length


def _clipped(network: Network, inside: Flags) -> Network:
    if not (kept := inside[network.tail] & inside[network.head]).any():
        raise InputError(f"{network.source}: no link lies within city.bounds, which is [west, south, east, north]")
    number = np.cumsum(inside) - 1
    return replace(
        network,
        names=network.names[inside],
        points=network.points[inside],
        through=network.through[inside],
        tail=number[network.tail[kept]],
        head=number[network.head[kept]],
        length=network.length[kept],
        time=network.time[kept],
        timed=network.timed[kept],
        shapes=None if network.shapes is None else network.shapes[kept],
    )
