"""From a scenario's keys to a road network. A file's content decides its format."""

import re
from collections.abc import Mapping
from typing import Any, cast

from ....runtime.errors import InputError, warn
from ...tables import read_text
from ...units import KILOMETRES
from ..formats import GIS, LINES_ADVICE, NAMES, detect, main_file, text_head
from ..units import MINUTES
from . import geojson, tables, tntp
from .assembly import assemble
from .gmns import read_gmns
from .graphml import read_graphml
from .graphs import ATTRIBUTES, from_networkx, list_graph
from .keys import NetworkKeys
from .matsim import read_matsim
from .network import LinkList, Network, Positions
from .osm import read_osm


def read_network(keys: NetworkKeys) -> Network:
    if keys.network is None:
        raise InputError("city.network: a city of roads needs a network")
    columns = cast(Mapping[str, str], keys.columns)
    with main_file(keys.network) as source:
        links, keys = _read_links(source, keys, columns)
        positions = links.positions if keys.nodes is None else _read_positions(keys, columns)
        return assemble(keys.network if isinstance(keys.network, str) else links.source, links, positions, keys)


def _read_links(source: Any, keys: NetworkKeys, columns: Mapping[str, str]) -> tuple[LinkList, NetworkKeys]:
    """Return the links, and the keys without those that their format has no use for."""
    if hasattr(type(source), "is_directed"):
        # OSMnx gives every graph a coordinate system.
        graph = from_networkx(source, "city.network")
        return list_graph(graph, columns, metres_and_seconds="crs" in source.graph), keys
    found = detect(source)
    if found == "tntp":
        _warn_of_header_units(keys, text_head(source))
        return tntp.read_net(read_text(source), source), keys
    if found == "graphml":
        graph = read_graphml(read_text(source), source, ATTRIBUTES.union(columns.values()))
        return list_graph(graph, columns, metres_and_seconds=True), keys
    if found == "matsim":
        return read_matsim(read_text(source), source), _without(keys, NAMES[found], "time_unit", "speed")
    if found in ("osm", "pbf"):
        keys = _without(keys, NAMES[found], "length_unit", "time_unit", "speed", "columns", "nodes")
        return read_osm(source, found == "pbf", keys.bounds), keys.model_copy(update={"bounds": None})
    if found in GIS:
        raise InputError(
            f"{source}: links cannot be read from {'JSON' if found == 'json' else NAMES[found]}, since {LINES_ADVICE}. "
            'If it holds zones, set city.kind = "zones" and give it as city.zones'
        )
    if found == "omx":
        raise InputError(f'{source}: this is {NAMES[found]}; set city.kind = "zones", and give it as city.matrix')
    if found == "gmns" and "from" not in columns:
        return read_gmns(source, columns, keys.unit, with_nodes=keys.nodes is None), keys
    if found == "gmns":
        warn(f"{source}: since city.columns names `from`, this is read as one-way links; remove it to read GMNS")
    table = tables.open_links(source, columns)
    if not table.has("from") and tables.has_headers(table, "from_node_id", "to_node_id"):
        return read_gmns(source, columns, keys.unit, with_nodes=False), keys
    return tables.list_links(table), keys


def _without(keys: NetworkKeys, what: str, *unused: str) -> NetworkKeys:
    defaults = {key: type(keys).model_fields[key].get_default(call_default_factory=True) for key in unused}
    for key, default in defaults.items():
        if getattr(keys, key) is not None and (default is None or getattr(keys, key) != default):
            warn(f"city.{key} has no effect on {what}")
    return keys.model_copy(update=defaults)


def _warn_of_header_units(keys: NetworkKeys, head: str) -> None:
    length, time = tntp.units_in_header(head)
    for key, named, assumed, units in (
        ("length_unit", length, keys.unit, KILOMETRES),
        ("time_unit", time, "min", MINUTES),
    ):
        if getattr(keys, key) is None and named in units and named != assumed:
            warn(
                f'{keys.network}: the header gives the unit "{named}", but "{assumed}" is assumed; '
                f'set city.{key} = "{named}"'
            )


def _read_positions(keys: NetworkKeys, columns: Mapping[str, str]) -> Positions:
    source = keys.nodes
    found, head = detect(source), text_head(source)
    if found == "json":
        return geojson.read_points(read_text(source), source, columns.get("node"), keys.crs is not None)
    # With tabs and no semicolons it is an ordinary table, whose columns may come in any order.
    if tntp.is_node_file(head) and (";" in head or not re.search(r"(?im)^node\t", head)):
        return tntp.read_nodes(read_text(source), source)
    if found not in ("table", "gmns", "tntp"):
        raise InputError(f"{source}: nodes cannot be read from {NAMES[found]}; convert it to GeoJSON points or a table")
    return tables.read_nodes(source, columns)
