"""Links from a graph with attributes, named as OSMnx names them: GraphML, or a networkx graph."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ....runtime.errors import InputError, suggest, warn
from ...units import KILOMETRES
from ..crs import LONLAT, recognised
from ..units import MINUTES
from .network import LinkList, Positions, check_size, cost, parse_number
from .osm_tags import DRIVING_KEYS, closed_to_cars, speed_limit

ATTRIBUTES = {"length", "time", "travel_time", "speed_kph", "maxspeed", "geometry", "x", "y", "lon", "lat"}
ATTRIBUTES |= {"oneway", "crs", "length_unit", "time_unit", "osmid", *DRIVING_KEYS}


class Graph(NamedTuple):
    """A line is 0 for what came from no file."""

    source: str
    attributes: dict[str, Any]
    nodes: dict[str, tuple[Mapping[str, Any], int]]  # attributes and line
    edges: list[tuple[str, str, bool, Mapping[str, Any], int]]  # tail, head, whether one-way, attributes and line


def from_networkx(graph: Any, source: str) -> Graph:
    check_size(source, len(graph), graph.number_of_edges())
    nodes = {str(node): (attributes, 0) for node, attributes in graph.nodes(data=True)}
    if len(nodes) < len(graph):
        raise InputError(f"{source}: two nodes have the same name when written as text, as 1 and '1' do")
    edges = [(str(tail), str(head), graph.is_directed(), values, 0) for tail, head, values in graph.edges(data=True)]
    return Graph(source, graph.graph, nodes, edges)


def list_graph(graph: Graph, columns: Mapping[str, str], metres_and_seconds: bool) -> LinkList:
    length = columns.get("length", "length")
    present = {name for edge in graph.edges for name in edge[3]}
    time = columns.get("time", "travel_time" if "travel_time" in present else "time")
    if "time" in columns and time not in present:
        raise InputError(f"{graph.source}: no edge has {time!r}; {suggest(time, sorted(map(str, present)))}")
    rows, closed = [], 0
    for tail, head, one_way, values, line in graph.edges:
        try:
            for end in (tail, head):
                if end not in graph.nodes:
                    raise ValueError(f"the graph has no node {end[:40]!r}")
            if "highway" in present and _is_closed(values):
                closed += 1
                continue
            if not _given(values, length):
                raise ValueError(f"there is no {length!r}")
            timing = (cost(values[time], time), np.nan) if _given(values, time) else (np.nan, _speed(values))
            row = cost(values[length], length), *timing, values.get("geometry")
        except ValueError as error:
            raise _error(graph, line, f"the edge from {tail[:40]!r} to {head[:40]!r}", error) from None
        rows += [(tail, head, *row)] if one_way else [(tail, head, *row), (head, tail, *row)]
    if any(not one_way and str(values.get("oneway")).lower() == "true" for _, _, one_way, values, _ in graph.edges):
        warn(f"{graph.source}: undirected edges are driven both ways, though some say oneway; give the directed graph")
    tails, heads, lengths, times, speeds, shapes = (np.fromiter((row[at] for row in rows), object) for at in range(6))
    units = [str(graph.attributes.get(key)) for key in ("length_unit", "time_unit")]
    return LinkList(
        graph.source,
        tails,
        heads,
        lengths.astype(float),
        times.astype(float),
        speeds.astype(float),
        shapes if "geometry" in present else None,
        _positions(graph, columns),
        list(graph.nodes),
        length_unit=units[0] if units[0] in (*KILOMETRES, "block") else "m" if metres_and_seconds else None,
        time_unit=units[1] if units[1] in MINUTES else "s" if metres_and_seconds else None,
        facts={"links_closed_to_cars": closed} if "highway" in present else {},
    )


def _is_closed(values: Mapping[str, Any]) -> bool:
    """Return whether an edge from OpenStreetMap is one that cars may not use. OSMnx includes those by default."""
    if not _given(values, "highway"):
        return _given(values, "osmid")  # a railway or a building, and not an edge that the user added
    return closed_to_cars(lambda key: str(values[key]) if _given(values, key) else None)


def _given(values: Mapping[str, Any], name: str) -> bool:
    return name in values and str(values[name]) not in ("", "nan", "None", "<NA>")


def _error(graph: Graph, line: int, what: str, cause: Exception) -> InputError:
    return InputError(f"{graph.source}{f', line {line}' if line else ''}, {what}: {cause}")


def _speed(values: Mapping[str, Any]) -> float:
    if _given(values, "speed_kph"):
        # An edge that OSMnx has merged from several lists their speeds.
        speeds = re.sub(r"np\.float\d+|[][()']", "", str(values["speed_kph"])).split(", ")
        return sum(parse_number(speed, "speed_kph", 0.001, 1e6) for speed in speeds) / len(speeds)
    return speed_limit(str(values["maxspeed"])) if "maxspeed" in values else np.nan


def _positions(graph: Graph, columns: Mapping[str, str]) -> Positions | None:
    """Longitude and latitude if the nodes have them, as those that OSMnx has projected may; else x and y."""
    pairs = [("x", "y"), ("lon", "lat")] if "x" in columns else [("lon", "lat"), ("x", "y")]
    for ours in pairs:
        east, north = (columns.get(axis, axis) for axis in ours)
        placed = {node: entry for node, entry in graph.nodes.items() if _given(entry[0], east)}
        if not placed and ours[0] in columns:
            raise InputError(f"{graph.source}: no node has {east!r}")
        if not placed:
            continue
        crs = None if "x" in columns or "crs" not in graph.attributes else recognised(graph.attributes["crs"])
        lonlat = True if ours[0] == "lon" or crs == LONLAT else None
        reach, points = (180, 90) if lonlat else (1e12, 1e12), []
        for node, (values, line) in placed.items():
            try:
                x = parse_number(values[east], east, -reach[0], reach[0])
                points.append(complex(x, parse_number(values.get(north, ""), north, -reach[1], reach[1])))
            except ValueError as error:
                raise _error(graph, line, f"the node {node[:40]!r}", error) from None
        return Positions(graph.source, np.array(list(placed), object), np.array(points), lonlat, crs=crs)
    return None
