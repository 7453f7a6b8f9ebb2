"""Links and nodes from tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ....runtime.arrays import Flags
from ....runtime.errors import InputError, warn
from ....runtime.limits import MOST_LINKS, MOST_NODES
from ...tables import Table, read_table
from ...tables.headers import header_key
from .network import LARGEST_COST, LinkList, Positions

_YES, _NO = ["true", "yes", "1"], ["false", "no", "0"]


def open_links(source: Any, columns: Mapping[str, str]) -> Table:
    return read_table(source, ["from", "to", "length", "time"], columns, label="city.network", most_rows=MOST_LINKS)


def list_links(table: Table) -> LinkList:
    if not table.has("from") and has_headers(table, "node_id", "x_coord"):
        raise InputError(f"{table.name}: these are the nodes of a GMNS network; give its link.csv as city.network")
    table.require("from", "to", "length")
    table.warn_of_near_misses(["time"])
    length = table.numbers("length", low=0, infinite=True)
    time = table.numbers("time", optional=True, low=0, infinite=True)
    for column, costs in (("length", length), ("time", time)):
        table.refuse(np.isfinite(costs) & (costs > LARGEST_COST), column, "is too large; write inf for a closed link")
    if (blank := np.isnan(time)).any() and not blank.all():
        warn(f"{table.error(int(blank.argmax()), 'time', 'is no time')}; links with no time are driven at city.speed")
    return LinkList(table.name, table.text("from"), table.text("to"), length, time)


def read_nodes(source: Any, columns: Mapping[str, str]) -> Positions:
    wanted = ["node", "x", "y", "lon", "lat", "stop_only"]
    table = read_table(source, wanted, columns, label="city.nodes", most_rows=MOST_NODES)
    is_gmns = not table.has("node") and has_headers(table, "node_id")
    if is_gmns:
        axes = {"x": "x_coord", "y": "y_coord"} if has_headers(table, "x_coord") else {}
        names = {"node": "node_id", **axes, **columns}
        table = read_table(source, [*wanted, "node_type"], names, label="city.nodes", most_rows=MOST_NODES)
    nodes = table.text("node")
    table.refuse_repeats([nodes], "node", "is already on")
    table.warn_of_near_misses(["stop_only"])
    stop_only = read_flags(table, "stop_only", blank=False)
    if is_gmns:
        stop_only |= np.array([kind.lower() == "centroid" for kind in table.text("node_type", optional=True)], bool)
    ends_only = nodes[stop_only].tolist()
    if table.has("lon", "lat") and "x" not in columns:
        return Positions(table.name, nodes, table.points("lon", "lat", lonlat=True, optional=True), True, ends_only)
    if not table.has("x", "y"):
        raise table.lacks("for positions: give x and y, or lon and lat")
    return Positions(table.name, nodes, table.points("x", "y", optional=True), None, ends_only)


def read_flags(table: Table, column: str, blank: bool) -> Flags:
    """Return a column of true and false, in which an empty cell is `blank`."""
    answers = np.array([answer.lower().removesuffix(".0") for answer in table.text(column, optional=True)], object)
    is_blank = table.blank(column)
    table.refuse(~np.isin(answers, _YES + _NO) & ~is_blank, column, "is neither true nor false")
    return np.where(is_blank, blank, np.isin(answers, _YES))


def has_headers(table: Table, *headers: str) -> bool:
    return set(map(header_key, headers)) <= set(map(header_key, table.headers))
