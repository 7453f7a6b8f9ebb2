"""From a scenario's settings to a road network. A file's content decides its format."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from ...arrays import Points
from ...errors import InputError, warn
from ...tables import read_bytes, read_text
from ...units import KILOMETRES
from . import geojson, tables, tntp
from .graphml import read_graphml
from .graphs import ATTRIBUTES, from_networkx, list_graph
from .keys import NetworkKeys
from .network import LinkList, Network, Positions, check_size
from .units import MINUTES, length_factor, looks_like_degrees, warn_of_implausible_units

_HEAD_BYTES = 20_000


def read_network(settings: NetworkKeys) -> Network:
    columns = cast(Mapping[str, str], settings.columns)
    link_list = _read_links(settings, columns)
    positions = link_list.positions if settings.nodes is None else _read_positions(settings.nodes, columns)
    is_open = ~(np.isinf(link_list.length) | np.isinf(link_list.time))
    if not is_open.any():
        raise InputError(f"{link_list.source}: the network has no links")

    # In a fixed order, so that a seed gives the same demand however the rows are arranged.
    linked = {*link_list.tail, *link_list.head}
    known = linked.union(link_list.other_nodes, positions.nodes[~np.isnan(positions.points)] if positions else ())
    check_size(link_list.source, len(known), len(link_list.tail))
    names = pd.Index(sorted(sorted(known), key=len), dtype=object)

    length_unit = settings.length_unit or link_list.length_unit or settings.unit
    time_unit = settings.time_unit or link_list.time_unit or "min"
    length = link_list.length[is_open] * length_factor(link_list.source, length_unit, settings.unit)
    time = link_list.time[is_open] * MINUTES[time_unit]
    if link_list.kmh is not None and settings.unit in KILOMETRES:
        time = np.where(np.isnan(time), length * KILOMETRES[settings.unit] * 60 / link_list.kmh[is_open], time)
    network = Network(
        source=link_list.source,
        names=names.to_numpy(),
        points=_points(names, positions, linked),
        lonlat=positions is not None and bool(positions.lonlat),
        through=~names.isin(link_list.ends_only + (positions.ends_only if positions else [])),
        tail=names.get_indexer(pd.Index(link_list.tail[is_open], dtype=object)),
        head=names.get_indexer(pd.Index(link_list.head[is_open], dtype=object)),
        length=length,
        time=np.where(np.isnan(time), length * (60 / settings.speed), time),
        timed=~np.isnan(time),
        shapes=None if link_list.shapes is None else link_list.shapes[is_open],
    )
    if positions is not None and positions.lonlat is None and settings.unit in KILOMETRES:
        network = replace(network, lonlat=looks_like_degrees(network))
    if network.lonlat and settings.unit not in KILOMETRES:
        raise InputError(f'{link_list.source}: longitude and latitude need city.unit = "km" or "mi"')
    if settings.length_unit is None or (settings.time_unit is None and network.timed.any()):
        warn_of_implausible_units(network, settings.unit, length_unit, time_unit)
    return network


def _read_links(settings: NetworkKeys, columns: Mapping[str, str]) -> LinkList:
    source = settings.network
    if source is None:
        raise InputError("city.network: a city of roads needs a network")
    if hasattr(type(source), "is_directed"):
        # OSMnx gives every graph a coordinate system.
        return list_graph(from_networkx(source, "city.network"), columns, metres_and_seconds="crs" in source.graph)
    head = _head(source)
    if re.search(r"^\s{0,20}<(NUMBER OF|FIRST THRU|END OF METADATA)", head, re.MULTILINE | re.IGNORECASE):
        _warn_of_header_units(settings, head)
        return tntp.read_net(read_text(source), source)
    if re.match(r"<[?!\w]", head):
        graph = read_graphml(read_text(source), source, ATTRIBUTES.union(columns.values()))
        return list_graph(graph, columns, metres_and_seconds=True)
    if head.startswith("{"):
        raise InputError(f"{source}: links cannot be read from JSON; give GraphML, a TNTP net file or a table")
    return tables.read_links(source, columns)


def _warn_of_header_units(settings: NetworkKeys, head: str) -> None:
    length, time = tntp.units_in_header(head)
    for key, named, assumed, units in (
        ("length_unit", length, settings.unit, KILOMETRES),
        ("time_unit", time, "min", MINUTES),
    ):
        if getattr(settings, key) is None and named in units and named != assumed:
            warn(
                f'{settings.network}: the header gives the unit "{named}", but "{assumed}" is assumed; '
                f'set city.{key} = "{named}"'
            )


def _read_positions(source: Any, columns: Mapping[str, str]) -> Positions:
    head = _head(source)
    if head.startswith("{"):
        return geojson.read_points(read_text(source), source, columns.get("node"))
    # With tabs and no semicolons it is an ordinary table, whose columns may come in any order.
    if tntp.is_node_file(head) and (";" in head or not re.search(r"(?im)^node\t", head)):
        return tntp.read_nodes(read_text(source), source)
    return tables.read_nodes(source, columns)


def _head(source: Any) -> str:
    """The ASCII at the start of a text file, whatever its encoding."""
    if not isinstance(source, str) or (start := read_bytes(source)[:_HEAD_BYTES]).startswith((b"PAR1", b"PK\x03\x04")):
        return ""
    return start.replace(b"\0", b"").replace(b"\r", b"\n").decode("ascii", "ignore").lstrip()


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
